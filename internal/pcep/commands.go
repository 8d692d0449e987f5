package pcep

import (
	"slices"
	"strings"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// command spells a command and sends it. It fails if the atlas does not know the route yet.
func (k *keeper) command(c command) (wire.Route, bool) {
	message, ero, err := spell(c, k.atlas, k.node, k.peer)
	if err != nil {
		k.outdated = true
		return nil, false
	}
	k.send(message)
	return ero.Route, true
}

// spell returns a PCInitiate that creates, removes or adopts an LSP (RFC 8281 §5, §6), or a
// PCUpd with all that it should be (RFC 8231 §6.2).
func spell(c command, a *atlas, node string, peer proto.Open) (message proto.Message, ero proto.ERO, err error) {
	srp, lsp, creating := proto.SRP{ID: c.srp, Remove: c.remove}, proto.LSP{Delegate: true}, c.lsp == nil
	kind, capability := proto.TypeInitiate, uint32(proto.GMPLSInitiates)
	if creating {
		lsp.Name = c.name
	} else {
		lsp.PLSP, kind, capability = c.lsp.plsp, proto.TypeUpdate, proto.GMPLSUpdates
	}
	if c.remove || c.adopt {
		return proto.NewMessage(proto.TypeInitiate, srp, lsp), ero, nil
	}
	t := c.tunnel
	if ero, err = a.explicit(c.route, t.Bidirectional, proto.GranularityLabel); err != nil {
		return message, ero, err
	}
	lsp.Admin, lsp.Bidirectional = c.lit, t.Bidirectional
	ends := proto.EndPoints{Source: proto.EndPoint{Addr: a.addressOf(node)}, Destination: proto.EndPoint{Addr: a.addressOf(t.Destination)}}
	if peer.GMPLSFlags&capability != 0 { // RFC 9504
		request := wire.LabelRequest{Encoding: wire.EncodingLambda, Switching: wire.SwitchingLambda}
		if a.Grid.Type == model.GridFlex {
			request.Switching = wire.SwitchingFlexiGrid
		}
		lsp.GMPLS, lsp.Granularity = true, proto.GranularityLabel
		ends.Generalized, ends.Source.Request, ends.Destination.Request = true, request, request
	}
	message = proto.NewMessage(kind, srp, lsp)
	if creating || ends.Generalized {
		message.Require(ends)
	}
	attributes, association := protectionOf(c, ends)
	switch { // an association follows the route of a new LSP, and precedes that of an update (RFC 8697 §6.3)
	case association.Protection == 0 || !slices.Contains(peer.Associations, proto.AssociationProtection):
		message.Add(ero)
	case creating:
		message.Add(ero, association)
	default:
		message.Add(association, ero)
	}
	if !peer.GMPLS {
		attributes.Protection = 0
	}
	// The inventory's priorities for a delegated LSP need not be the client's, which would take them up.
	if !t.delegated {
		message.Add(attributes)
	} else if c.lsp.attributes != nil {
		message.Add(*c.lsp.attributes)
	}
	message.Add(proto.BandwidthOf(t.Gbps))
	return message, ero, nil
}

// protectionOf says in both of PCEP's ways what part an LSP plays in its tunnel's protection.
func protectionOf(c command, ends proto.EndPoints) (proto.LSPA, proto.Association) {
	t := c.tunnel
	attributes := proto.LSPA{Setup: uint8(t.SetupPriority), Hold: uint8(t.HoldPriority)}
	association := proto.Association{Type: proto.AssociationProtection, ID: t.TunnelID, Source: ends.Source.Addr}
	switch {
	case !t.Protection.HasBackup():
		return attributes, association
	case t.Protection == model.ProtectShared:
		association.Protection = proto.ProtectionShared
	case t.Bidirectional:
		association.Protection = proto.ProtectionBothWays
	default:
		association.Protection = proto.ProtectionOneWay
	}
	attributes.Protection = uint32(association.Protection) << proto.ProtectionShift
	association.Protecting = strings.HasSuffix(c.name, backupSuffix)
	if association.Protecting {
		attributes.Protection |= proto.ProtectionProtecting
	}
	association.Secondary = association.Protecting && t.Protection == model.ProtectShared && !c.lit
	if association.Secondary {
		attributes.Protection |= proto.ProtectionSecondary
	}
	return attributes, association
}
