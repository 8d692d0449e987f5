package service

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/store/storetest"
)

// signalledReplicas is replicas with agents.
func signalledReplicas(t *testing.T) (one, other *Service, url string) {
	t.Helper()
	url = storetest.URL(t)
	one, other = open(t, url), open(t, url)
	doc := line(8)
	doc.Signalling = model.SignallingAgents
	write(t, one, create("net", doc))
	return one, other, url
}

func connectAgent(t *testing.T, s *Service, node string) *Channel {
	t.Helper()
	c, err := s.Connect(t.Context(), Principal{ID: "tok-1", Name: "agent " + node, Role: RoleAgent, Network: "net", Node: node})
	check(t, err)
	limit := time.AfterFunc(patience, func() { c.Close(errors.New("waited in vain")) })
	t.Cleanup(func() { limit.Stop() })
	return c
}

func nextDesired(t *testing.T, c *Channel) *control.Desired {
	t.Helper()
	message, err := c.Next()
	check(t, err)
	return message.Desired
}

func awaitEvent(t *testing.T, s *Service, kind model.EventType) Event {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	for events, err := range s.Watch(ctx, "net", 0) {
		check(t, err)
		if i := slices.IndexFunc(events, func(e Event) bool { return e.Type == kind }); i >= 0 {
			return events[i]
		}
	}
	t.Fatalf("waited in vain for %s", kind)
	return Event{}
}

func statusOf(t *testing.T, s *Service, node string) AgentStatus {
	t.Helper()
	statuses, err := s.Agents(t.Context(), "net", []string{node})
	check(t, err)
	return statuses[node]
}

func darkness(links ...string) control.FromAgent {
	return control.FromAgent{Report: &control.Report{Node: &model.Condition{DarkLinks: links}}}
}

func TestSlowAgentHoldsUpNobodyAndMissesNothing(t *testing.T) {
	one, other, _ := signalledReplicas(t)
	slow, quick := connectAgent(t, one, "A"), connectAgent(t, one, "B")
	nextDesired(t, quick)
	for range 3 {
		write(t, other, book())
		write(t, other, bookRequest(model.Request{Source: "B", Destination: "A"}))
		same(t, "tunnels of the quick agent", len(nextDesired(t, quick).Tunnels), 1)
	}
	first, rest := nextDesired(t, slow), nextDesired(t, slow)
	same(t, "what the slow agent gets", []any{first.Full, len(first.Tunnels), rest.Full, len(rest.Tunnels)}, []any{true, 0, false, 3})
}

func TestQueuedMessagesKeepTheirOrderAndOutliveTheConnection(t *testing.T) {
	s, _, _ := signalledReplicas(t)
	c := connectAgent(t, s, "A")
	resume := occupy(t, s, "net")
	drift := control.FromAgent{Report: &control.Report{Generation: 7, Drift: []control.Drift{{Kind: control.DriftStray}}}}
	for _, message := range []control.FromAgent{darkness("A-B"), drift, drift, darkness(), {}, drift} {
		check(t, c.Receive(message, 1))
	}
	c.Close(errors.New("it has had its say"))
	resume()
	same(t, "the reason", awaitEvent(t, s, model.EventAgentDisconnected).Detail, "it has had its say")
	events, err := s.Events(t.Context(), "net", EventQuery{After: 2})
	check(t, err)
	var kinds []model.EventType
	for _, event := range events {
		kinds = append(kinds, event.Type)
	}
	same(t, "events", kinds, []model.EventType{"link.failed", "node.drift", "node.drift", "link.recovered", "node.drift", "agent.disconnected"})
	same(t, "the generation", statusOf(t, s, "A").Generation, 7)
}

func TestFullInboxMakesTheAgentWait(t *testing.T) {
	var in inbox
	in.put(t.Context(), darkness("a"), maxInboxBytes)
	if in.tryPut(darkness("b"), 1) {
		t.Fatal("a full inbox took another message")
	}
	go in.put(t.Context(), darkness("b"), 1)
	same(t, "the first taken", in.take(t.Context()), []control.FromAgent{darkness("a")})
	same(t, "the one that waited", in.take(t.Context()), []control.FromAgent{darkness("b")})
}

func TestDisplacedAgentIsNotHeard(t *testing.T) {
	one, other, _ := signalledReplicas(t)
	older := connectAgent(t, one, "A")
	connectAgent(t, other, "A")
	wantCode(t, older.commit([]control.FromAgent{darkness("A-B")}), CodeDisplaced)
	same(t, "the condition", read(t, other).Document.Nodes[0].Condition, &model.Condition{})
	receive(t, older.Done())
	one.Close()
	same(t, "the successor is connected", statusOf(t, other, "A").Connected, true)
}

func TestFailedWriteEndsTheChannel(t *testing.T) {
	s, _, url := signalledReplicas(t)
	c := connectAgent(t, s, "A")
	execute(t, connect(t, url), "ALTER TABLE events ADD CHECK (type <> 'link.failed')")
	_ = c.Receive(darkness("A-B"), 1) // it may have ended already
	receive(t, c.Done())
	wantCode(t, c.Err(), CodeInternal)
}

func TestNodeMadeAgainLosesItsAgent(t *testing.T) {
	s, _, _ := signalledReplicas(t)
	put := edit(func(tx *Tx) error { _, err := tx.Engine.PutNode(model.Node{ID: "C"}, tx.Origin); return err })
	write(t, s, put)
	c := connectAgent(t, s, "C")
	together(t, s, edit(func(tx *Tx) error { return tx.Engine.DeleteNode("C", tx.Origin) }), put)
	receive(t, c.Done())
	same(t, "connected", statusOf(t, s, "C").Connected, false)
}

func TestDeadReplicasAgentsTurnToDisconnected(t *testing.T) {
	one, other, url := signalledReplicas(t)
	conn := connect(t, url)
	connectAgent(t, one, "B")
	// A session that no replica holds is what a killed one leaves behind.
	write(t, one, edit(func(tx *Tx) error { return tx.beginSession("A", "orphan") }))
	same(t, "connected within its lease", statusOf(t, other, "A").Connected, true)

	execute(t, conn, "UPDATE agents SET lease_until = now() WHERE node_id = 'A'")
	same(t, "connected after it", statusOf(t, other, "A").Connected, false)
	event := awaitEvent(t, other, model.EventAgentDisconnected)
	same(t, "the event", []string{event.Origin.Actor, event.Subject}, []string{"pce", "A"})

	keeper := leaseKeeper{service: one}
	execute(t, conn, "UPDATE agents SET lease_until = now() + '5 s' WHERE node_id = 'B'")
	for count(t, conn, "agents WHERE node_id = 'B' AND lease_until > now() + '6 s'") == 0 { // the replica's own keeper may hold the row
		check(t, keeper.renew(t.Context(), one.channels.list()))
	}
	same(t, "the live replica's agent", statusOf(t, other, "B").Connected, true)
}

func TestStatusesRewriteNoHops(t *testing.T) {
	s, _, url := signalledReplicas(t)
	c, conn := connectAgent(t, s, "A"), connect(t, url)
	write(t, s, book())
	var writer uint32
	check(t, conn.QueryRow(t.Context(), "SELECT xmin FROM hops").Scan(&writer))
	check(t, c.Receive(control.FromAgent{Report: &control.Report{Tunnels: []control.TunnelStatus{
		{Lightpath: "lp-1", Active: 1, Routes: []control.RouteStatus{{Instance: 1, Status: model.RouteUp}}},
	}}}, 1))
	awaitEvent(t, s, model.EventLSPUp)
	same(t, "untouched hops", count(t, conn, "hops WHERE xmin = $1", writer), 1)
}
