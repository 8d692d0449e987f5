package service

import (
	"context"

	"pce/internal/store"
)

// PCEPLease is how long a PCEP connection is listed without being put again.
const PCEPLease = store.Lease

// PCEPConnection describes an open PCEP connection.
type PCEPConnection = store.PCEPConnection

// PutPCEPConnections shows every replica some of this one's connections, and that others have ended.
func (s *Service) PutPCEPConnections(ctx context.Context, network string, open []PCEPConnection, ended []string) error {
	_, err := askAbout(ctx, s, network, "list the PCEP connections", func(ctx context.Context, head store.Head) (any, error) {
		return nil, s.store.PutPCEPConnections(ctx, head.ID, open, ended)
	})
	return err
}

// PCEPConnections returns a network's connections, whichever replicas hold them, in no order.
func (s *Service) PCEPConnections(ctx context.Context, network string) ([]PCEPConnection, error) {
	return askAbout(ctx, s, network, "read the PCEP connections", func(ctx context.Context, head store.Head) ([]PCEPConnection, error) {
		return s.store.PCEPConnections(ctx, head.ID)
	})
}

// ConnectPCEP is Connect for a PCEP connection that stands in for a node's agent. The caller has
// made sure that it is the node's.
func (s *Service) ConnectPCEP(ctx context.Context, network, node, actor string) (*Channel, error) {
	return s.connect(ctx, Principal{Name: actor, Role: RoleAgent, Network: network, Node: node}, true)
}
