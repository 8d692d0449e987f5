package service

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
	"pce/internal/store/storetest"
)

// Two replicas take turns at random batches. Whatever either holds in memory,
// the other's reader, an occasional reader and a fresh load must hold too.
func TestEveryCopyEqualsTheWriters(t *testing.T) {
	const seeds, batches = 5, 120
	seen := map[string]bool{}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			url, d := storetest.URL(t), dice{rand.New(rand.NewPCG(seed, 0))}
			writers, occasional := []*Service{open(t, url), open(t, url)}, open(t, url)
			doc := d.network(seed%2 == 1)
			if seed > 0 {
				doc.Restoration = &model.Restoration{WaitToRestoreS: new(20.5), HoldOffMs: new(0.25)}
			}
			if seed > 1 {
				d.addAgents(&doc)
			}
			write(t, writers[0], create("net", doc))
			for step := range batches {
				var commands []Command
				// Far in the future, so that only the commands make timers fall due.
				at := time.Date(2200, 1, 1, 0, 0, step, 1000*step, time.UTC)
				for range 1 + d.IntN(5) {
					commands = append(commands, randomCommand(d.Uint64(), at), randomSignalling(d.Uint64(), at))
				}
				var want contents
				commands = append(commands, edit(func(tx *Tx) error { want = contentsOf(tx.Engine.State(), tx.Version()); return nil }))
				for _, got := range together(t, pick(d, writers...), commands...) {
					if got == "error: internal" || got == "error: unavailable" {
						t.Fatalf("batch %d failed: %s", step, got)
					}
				}
				same(t, "faults", want.Faults, nil)
				same(t, "a writing replica's reader", read(t, pick(d, writers...)), want)
				if step%15 == 14 {
					same(t, "a reader far behind", read(t, occasional), want)
					fresh := open(t, url)
					same(t, "a fresh load", read(t, fresh), want)
					fresh.Close()
					want.note(seen)
				}
			}
		})
	}
	for _, feature := range []string{
		"preempted", "down", "active backup", "active detour", "active ", "one-way", "segments",
		"reversed", "victims", "ksp", "constraints", "down SRLG", "provisioning", "up", "releasing", "failed", "route broken",
		"teardown", "superseded", "overdue", "timer", "timer with agents", "no condition", "empty condition", "foreign", "dark", "interface",
	} {
		if !seen[feature] {
			t.Errorf("no fresh load met %q, so the test does not cover it", feature)
		}
	}
}

func (c contents) note(seen map[string]bool) {
	mark := func(feature string, present bool) { seen[feature] = seen[feature] || present }
	mark("down SRLG", len(c.Document.DownSRLGs) > 0)
	for _, node := range c.Document.Nodes {
		mark("no condition", c.Document.Signalling == model.SignallingAgents && node.Condition == nil)
		if node.Condition != nil {
			mark("empty condition", node.Condition.Equal(&model.Condition{}))
			mark("foreign", len(node.Condition.Foreign) > 0)
			mark("dark", len(node.Condition.DarkLinks) > 0)
		}
	}
	mark("interface", slices.ContainsFunc(c.Document.Links, func(l model.Link) bool { return l.AInterface != nil }))
	for _, teardown := range c.Teardowns {
		mark("teardown", true)
		mark("superseded", teardown.Superseded)
		mark("overdue", teardown.Due.IsZero())
	}
	for _, lightpath := range c.Lightpaths {
		mark("timer", !lightpath.Due.IsZero() && lightpath.TunnelID == 0)
		mark("timer with agents", !lightpath.Due.IsZero() && lightpath.TunnelID != 0)
		mark("route "+string(lightpath.Working.Status), true)
		mark("active "+string(lightpath.Active), true)
		mark("one-way", !lightpath.Bidirectional)
	}
	for _, lsp := range c.LSPs {
		mark(string(lsp.State), true)
		mark("segments", len(lsp.Segments) > 1)
		mark("reversed", slices.ContainsFunc(lsp.Segments, func(s model.Segment) bool { return s.Reversed }))
		mark("victims", len(lsp.Preempted) > 0)
		mark("ksp", lsp.KSP != nil)
		mark("constraints", lsp.Constraints != nil)
	}
}

type dice struct{ *rand.Rand }

func pick[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

var (
	awkwardNodes = []string{"A", "a", "Zürich", "x/y z", `it's "q"`, `back\slash`, "{NULL,}", "東京"}
	awkwardSRLGs = []string{"duct 7", "NULL", `a,"b"\`, " {é} "}
)

func (d dice) network(flex bool) model.Document {
	doc := model.Document{Grid: &model.GridSpec{Slots: new(4)}}
	if flex {
		doc.Grid = &model.GridSpec{Type: model.GridFlex, Slots: new(14), FirstTHz: new(192.1125)}
		doc.Modes = []model.ModeSpec{{Name: "far", Gbps: 100, Slots: new(3)}, {Name: "near", Gbps: 100.001, Slots: new(2), ReachKm: new(250.5)}}
	}
	for i, id := range awkwardNodes {
		doc.Nodes = append(doc.Nodes, d.node(id))
		for _, step := range []int{1, 3} {
			doc.Links = append(doc.Links, d.link("", id, awkwardNodes[(i+step)%len(awkwardNodes)]))
		}
	}
	return doc
}

func (d dice) addAgents(doc *model.Document) {
	doc.Signalling, doc.Crankback = model.SignallingAgents, &model.Crankback{At: model.CrankbackAtSource, Retries: new(0)}
	for i := range doc.Nodes {
		doc.Nodes[i].Address = fmt.Sprint("198.51.100.", i)
	}
	doc.Links[d.IntN(len(doc.Links))].AInterface = new(int64(1<<32 - 1))
	doc.Links[d.IntN(len(doc.Links))].ZInterface = new(int64(7))
}

func (d dice) node(id string) model.Node {
	node := model.Node{ID: id, Converts: d.oneIn(4)}
	if d.oneIn(2) {
		node.Lat, node.Lon, node.Address = new(d.Float64()), new(-d.Float64()), fmt.Sprintf("2001:db8::%x", d.IntN(1<<16))
	} else if d.oneIn(2) {
		node.X, node.Y, node.Address = new(d.NormFloat64()), new(0.0), fmt.Sprintf("192.0.2.%d", d.IntN(256))
	}
	return node
}

func (d dice) link(id, a, z string) model.Link {
	link := model.Link{ID: id, A: a, Z: z, LengthKm: new(50 + 100*d.Float64())}
	for d.oneIn(3) {
		link.SRLGs = append(link.SRLGs, pick(d, awkwardSRLGs...))
	}
	if d.oneIn(6) {
		link.BlockedSlots, link.Cost = []int{d.IntN(4), d.IntN(4)}, new(d.Float64())
	}
	return link
}

func (d dice) request() model.Request {
	r := model.Request{
		Source: pick(d, awkwardNodes...), Destination: pick(d, awkwardNodes...),
		Bidirectional: new(!d.oneIn(3)), SetupPriority: new(d.IntN(8)),
		Protection: pick(d, model.ProtectNone, model.ProtectRestorable, model.ProtectShared, model.ProtectShared, model.ProtectDedicated),
		Disjoint:   pick(d, model.DisjointLink, model.DisjointSRLG, model.DisjointNode),
		Preemption: pick(d, model.PreemptMCNIM, model.PreemptMCBIM, model.PreemptNever),
	}
	if d.oneIn(2) {
		r.Layer, r.BandwidthGbps = model.LayerPacket, new(pick(d, 0.001, 2.5, 10, 40))
	} else if d.oneIn(4) {
		r.Algorithm, r.KSP = model.AlgorithmKSPFF, &model.KSP{Order: model.OrderHops}
	}
	if d.oneIn(3) {
		r.Name, r.HoldPriority = fmt.Sprint("é'", d.IntN(20)), new(d.IntN(*r.SetupPriority+1))
	}
	if d.oneIn(5) {
		r.Constraints = pick(d, &model.Constraints{}, &model.Constraints{
			ExcludeNodes: []string{pick(d, awkwardNodes...)}, MaxKm: new(900 + d.Float64()), MaxHops: new(6),
		})
	}
	return r
}

// randomCommand draws inside Run, where the state is known, from a seed that makes a rerun the same.
func randomCommand(seed uint64, at time.Time) Command {
	return edit(func(tx *Tx) (err error) {
		tx.Origin.At = at
		d, e := dice{rand.New(rand.NewPCG(seed, 1))}, tx.Engine
		topology, lsps := e.State().Topology(), slices.Collect(e.State().LSPs(0))
		status := pick(d, model.StatusUp, model.StatusUp, model.StatusUp, model.StatusDown)
		switch roll := d.IntN(100); {
		case roll < 50 || len(lsps) == 0:
			_, err = e.Book(d.request(), tx.Origin)
		case roll < 53:
			err = e.Abandon(pick(d, lsps...).ID, tx.Origin)
		case roll < 65:
			err = e.Delete(pick(d, lsps...).ID, tx.Origin)
		case roll < 77:
			err = e.SetState(model.ElementLink, pick(d, topology.Links...).ID, status, tx.Origin)
		case roll < 80:
			err = e.SetState(model.ElementSRLG, pick(d, awkwardSRLGs...), status, tx.Origin)
		case roll < 82:
			err = e.SetState(model.ElementNode, pick(d, awkwardNodes...), status, tx.Origin)
		case roll < 86:
			_, err = e.PutLink(d.link(fmt.Sprint("extra ", d.IntN(4)), pick(d, awkwardNodes...), pick(d, awkwardNodes...)), tx.Origin)
		case roll < 89:
			err = e.DeleteLink(pick(d, topology.Links...).ID, tx.Origin)
		case roll < 92:
			_, err = e.PutNode(d.node(pick(d, "A", "spare 1", "spare 2")), tx.Origin)
		case roll < 94:
			err = e.DeleteNode(pick(d, "spare 1", "spare 2"), tx.Origin)
		default:
			err = e.PutNetwork(d.rearrange(topology.Document()), tx.Origin)
		}
		return err
	})
}

// randomSignalling is a tick, or a word from an agent that need not make sense.
func randomSignalling(seed uint64, at time.Time) Command {
	return edit(func(tx *Tx) error {
		d, e, origin := dice{rand.New(rand.NewPCG(seed, 2))}, tx.Engine, model.Origin{Actor: "agent", At: at}
		node := pick(d, awkwardNodes...)
		if d.oneIn(6) || e.Enrol(node, origin) != nil {
			e.Tick(origin)
			return nil
		}
		desired, err := provision.NewFeed(node).Next(e.State(), 1)
		if err != nil {
			return err
		}
		report := control.Report{Node: &model.Condition{}}
		for _, link := range desired.Config.Links {
			if d.oneIn(40) {
				report.Node.DarkLinks = append(report.Node.DarkLinks, link.ID)
			} else if d.oneIn(20) {
				report.Node.Foreign = append(report.Node.Foreign, model.SlotRun{Link: link.ID, Slot: d.IntN(4), Slots: 1})
			}
		}
		for _, tunnel := range desired.Tunnels {
			if route := pick(d, tunnel.Routes...); d.oneIn(3) {
				hop := pick(d, route.Hops...)
				e.Repair(hop.From, control.RepairRequest{Lightpath: tunnel.Lightpath, Instance: route.Instance, Failures: []control.Failure{
					{Node: hop.From, Interface: hop.Interface, Slot: &hop.Slot, Foreign: d.oneIn(2)},
				}}, origin)
			} else if !d.oneIn(4) {
				report.Tunnels = append(report.Tunnels, d.status(tunnel))
			}
		}
		return e.Report(node, report, origin)
	})
}

func (d dice) status(tunnel control.Tunnel) control.TunnelStatus {
	status := control.TunnelStatus{Lightpath: tunnel.Lightpath}
	for _, route := range tunnel.Routes {
		said := control.RouteStatus{Instance: route.Instance, Status: model.RouteUp}
		switch {
		case route.Release:
			said.Status = model.RouteReleased
		case route.Hold:
			said.Status = model.RoutePending
		case route.Role != model.RoleWorking && d.oneIn(2):
			said.Status = model.RouteFailed
		case d.oneIn(4):
			said.Status, said.Reason = pick(d, model.RouteBroken, model.RouteFailed), "nul\x00"
		case status.Active == 0 && !route.Unusable:
			status.Active = route.Instance
		}
		status.Routes = append(status.Routes, said)
	}
	return status
}

// rearrange renumbers a network without breaking its LSPs.
func (d dice) rearrange(doc model.Document) model.Document {
	link := &doc.Links[d.IntN(len(doc.Links))]
	link.A, link.Z = link.Z, link.A
	switch d.IntN(4) {
	case 0:
		d.Shuffle(len(doc.Links), func(i, j int) { doc.Links[i], doc.Links[j] = doc.Links[j], doc.Links[i] })
	case 1:
		slices.Reverse(doc.Nodes)
		slices.Reverse(doc.Modes)
	case 2:
		doc.Modes = slices.Insert(doc.Modes, 0, model.ModeSpec{Name: fmt.Sprint("mode ", d.IntN(3)), Gbps: 200, Slots: new(4)})
	default:
		doc.Grid.Slots, doc.Preemption = new(*doc.Grid.Slots+d.IntN(3)-1), pick(d, model.PreemptNever, model.PreemptMCBIM)
	}
	return doc
}
