package pcep_test

import (
	"errors"
	"strings"
	"testing"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// eitherWay runs a test with and without agents. lit puts the right state in place of "LIT".
func eitherWay(t *testing.T, doc model.Document, test func(p *pce, lit func(string) string)) {
	replicas(t)
	t.Parallel()
	for state, doc := range map[model.LSPState]model.Document{model.StateReserved: doc, model.StateUp: signalled(doc)} {
		t.Run(string(state), func(t *testing.T) {
			test(start(t, doc), strings.NewReplacer("LIT", string(state)).Replace)
		})
	}
}

func TestReportedLSPsHoldTheirSlots(t *testing.T) {
	eitherWay(t, sketch(2, "A-B", "B-C"), func(p *pce, lit func(string) string) {
		r := p.router("A", initiating)
		one, other := r.add("one", "C", p.route("ABC", 0)), r.add("other", "B", p.route("AB", 1))
		r.connect(p).reach(lit("lsp-1 LIT working ABC@0; lsp-2 LIT working AB@1"), "one ABC@0; other AB@1")

		// They are not the PCE's to preempt, move or delete.
		err := p.try(func(e *engine.Engine, origin model.Origin) error {
			_, err := e.Book(model.Request{Source: "A", Destination: "B", SetupPriority: new(0)}, origin)
			return err
		})
		same(p, "booking their slots", model.CodeOf(err), model.CodeNoSpectrum)
		err = p.try(func(e *engine.Engine, origin model.Origin) error { return e.Delete(1, origin) })
		same(p, "deleting one", model.CodeOf(err), model.CodeInUse)
		r.remove(0, other)
		r.reach(lit("lsp-1 LIT working ABC@0"), "one ABC@0")
		same(p, "moving one", model.CodeOf(p.move(1)), model.CodeMoveConflict)

		one.route = p.route("ABC", 1)
		r.report(0, one)
		r.reach(lit("lsp-1 LIT working ABC@1"), "one ABC@1")
		p.setLink("B-C", model.StatusDown)
		r.reach("lsp-1 down", "one ABC@1")
		p.setLink("B-C", model.StatusUp)
		r.reach(lit("lsp-1 LIT working ABC@1"), "one ABC@1")

		// They outlast the connection, and a synchronisation that breaks off.
		r.client.Abort()
		r.client = p.dialWith(r.dialer)
		partial := r.add("partial", "B", p.route("AB", 0))
		partial.Sync = true
		r.report(0, partial)
		r.flush()
		r.client.Close()
		p.eventually("it has gone", func() bool { return p.server.Stats().Connections["synchronising"] == 0 })
		same(p, "the inventory", p.replica().inventory(), lit("lsp-1 LIT working ABC@1"))
		r.connect(p).reach(lit("lsp-1 LIT working ABC@1; lsp-3 LIT working AB@0"), "one ABC@1; partial AB@0")

		// Two may swap their slots, and those that a synchronisation lacks go.
		r.client.Close()
		one.route, partial.route = p.route("ABC", 0), p.route("AB", 1)
		r.connect(p).reach(lit("lsp-1 LIT working ABC@0; lsp-3 LIT working AB@1"), "one ABC@0; partial AB@1")
		r.client.Close()
		delete(r.lsps, "one")
		r.connect(p).reach(lit("lsp-3 LIT working AB@1"), "partial AB@1")
		r.client.Close()
		p.eventually("it has gone", func() bool { return p.server.Stats().Connections["up"] == 0 })
		p.change(func(e *engine.Engine, origin model.Origin) error { return e.Abandon(3, origin) })
		same(p, "what force leaves", p.inventory(), "")
		same(p, "reports", len(p.reported()), 0)
	})
}

func TestClashIsRaisedAndNothingOverwritten(t *testing.T) {
	p := start(t, sketch(2, ring...))
	booked := p.book(aToC(model.ProtectNone))
	r := p.router("A", updating)
	r.add("rival", "B", p.route("AB", 0)).priority = 0
	r.connect(p).reach("lsp-1 reserved working ABC@0", "rival AB@0", "error 20/1 rival")
	same(t, "in the way", p.replica().reported()[0].InTheWay, []string{"lsp-1"})
	p.book(model.Request{Source: "D", Destination: "E"})
	p.delete(booked)
	r.reach("lsp-2 reserved working DE@0; lsp-3 reserved working AB@0", "rival AB@0")
	same(t, "clashes and their ends", []int{len(p.events(model.EventPCEPClash)), len(p.events(model.EventPCEPCleared))}, []int{1, 1})
}

func TestReportedRoutesAreReadInEveryForm(t *testing.T) {
	p := start(t, sketch(8, ring...))
	r := p.router("A", updating).connect(p)
	label := func(slot int, upstream bool) wire.Subobject { return wire.LabelSubobject(p.label(slot), upstream) }
	node := func(id string) wire.Subobject { return wire.IPv4Subobject(address(id)) }
	for _, c := range []struct {
		name     string
		ero, rro wire.Route
		want     string // the route, or a part of the clash
	}{
		{"by nodes", wire.Route{node("A"), node("B"), label(0, false), node("C")}, nil, "ABC@0"},
		{"by far ends", wire.Route{p.hop("B", "A"), label(1, false), label(1, true), p.hop("C", "B"), label(1, false)}, nil, "ABC@1"},
		{"by both ends", wire.Route{p.hop("A", "B"), label(2, false), p.hop("B", "A"), p.hop("B", "C"), node("C")}, nil, "ABC@2"},
		{"recorded", wire.Route{{Kind: wire.KindIPv4, Addr: address("C"), Loose: true}}, p.route("ADEC", 3), "ADEC@3"},
		{"recorded elsewhere", p.route("ABC", 4), p.route("ABC", 5), "ABC@5"},
		{"bytes \x00\xff", p.route("ABC", 6), nil, "ABC@6"},
		{"unlabelled", wire.Route{node("B"), node("C")}, nil, "no label"},
		{"no such link", wire.Route{node("C"), label(7, false)}, nil, "names 0 of"},
		{"short", p.route("AB", 7), nil, "its end point"},
		{"off the grid", wire.Route{node("B"), wire.LabelSubobject(wire.Label{Grid: wire.GridCWDM, Spacing: 1}, false), node("C")}, nil, "off the network's grid"},
		{"two colours", wire.Route{node("B"), label(7, false), label(6, true), node("C")}, nil, "two directions"},
		{"converted", append(p.route("AB", 7), p.route("BC", 4)...), nil, "conver"},
	} {
		lsp := r.add(c.name, "C", nil)
		check(t, r.client.Send(proto.NewMessage(proto.TypeReport, lsp.LSP, proto.ERO{Route: c.ero}, proto.RRO{Route: c.rro})))
		r.flush()
		got := ""
		for _, reported := range p.reported() {
			if reported.PLSP == lsp.PLSP {
				if got = reported.Clash; reported.LSP != 0 {
					got = tell(reported.Hops)
				}
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
	p.read(func(e *engine.Engine) {
		same(t, "bidirectional", []bool{e.State().LSP(1).Bidirectional, e.State().LSP(2).Bidirectional}, []bool{false, true})
	})
}

func TestDelegatedLSPIsRoutedAndRestored(t *testing.T) {
	eitherWay(t, sketch(4, ring...), func(p *pce, lit func(string) string) {
		r := p.router("A", updating)
		lsp := r.add("mine", "C", nil)
		lsp.Delegate, lsp.Status = true, proto.StatusDown
		r.connect(p).reach(lit("lsp-1 LIT working ABC@0"), "mine ABC@0", "update")
		p.setLink("A-B", model.StatusDown)
		r.reach(lit("lsp-1 LIT detour ADEC@0"), "mine ADEC@0", "update")
		p.setLink("A-B", model.StatusUp)
		r.reach(lit("lsp-1 LIT working ABC@0"), "mine ABC@0", "update")
		check(p, p.move(2))
		r.reach(lit("lsp-1 LIT working ABC@2"), "mine ABC@2", "update")

		lsp.route = p.route("ADEC", 3)
		r.report(0, lsp)
		r.reach(lit("lsp-1 LIT working ADEC@3"), "mine ADEC@3")
		lsp.Delegate = false
		r.report(0, lsp)
		r.flush()
		p.setLink("A-D", model.StatusDown)
		r.reach("lsp-1 down", "mine ADEC@3")
		lsp.Delegate = true
		r.report(0, lsp)
		r.reach(lit("lsp-1 LIT detour ABC@0"), "mine ABC@0", "update")

		// A delegation ends with its connection.
		r.client.Close()
		p.eventually("it is the client's again", func() bool { return !p.reported()[0].Delegated })
		same(p, "the inventory", p.inventory(), lit("lsp-1 LIT working ABC@0"))
	})
}

func TestDelegatedLSPIsPreemptedAndBroughtBack(t *testing.T) {
	eitherWay(t, sketch(1, "A-B"), func(p *pce, lit func(string) string) {
		r := p.router("A", initiating)
		r.add("mine", "B", p.route("AB", 0)).Delegate = true
		r.connect(p).until(p.hasWeakLSP)
		winner := p.book(model.Request{Source: "A", Destination: "B", SetupPriority: new(0)})
		if !p.topology().Signals() {
			r.reach("lsp-1 preempted; lsp-2 reserved working AB@0", "mine none dark", "update")
			p.delete(winner)
			r.reach("lsp-1 reserved working AB@0", "mine AB@0", "update")
			return
		}
		r.reach("lsp-1 preempted; lsp-2 up working AB@0", "mine none dark; pce-lp-2 AB@0", "update", "initiate")
		p.delete(winner)
		r.reach("lsp-1 up working AB@0", "mine AB@0", "remove", "update")
	})
}

func TestFaultyReportsDrawErrors(t *testing.T) {
	p := start(t, sketch(4, ring...))
	client := p.dial("A", proto.Open{Stateful: true})
	named := proto.LSP{PLSP: 1, Name: "x"}
	for want, bodies := range map[proto.Code][]proto.Body{
		proto.CodeMissingLSP:      {proto.SRP{}, proto.ERO{}},
		proto.CodeMissingERO:      {named},
		proto.CodeMissingName:     {proto.LSP{PLSP: 2}, proto.ERO{}},
		proto.CodeMalformedObject: {named, proto.Raw{Class: 7, Type: 1, Bytes: "\x04\x00\x00\x00"}},
		proto.CodeBadReport:       {proto.LSP{PLSP: 3, Name: strings.Repeat("x", 256)}, proto.ERO{}},
		proto.CodeNotDelegated:    {proto.LSP{PLSP: 4, Name: "y", Delegate: true}, proto.ERO{}},
	} {
		_, err := client.Request(p.context(), proto.NewMessage(proto.TypeReport, bodies...))
		same(t, "the answer", err, error(want))
	}
	for want, client := range map[proto.Code]*pcep.Client{proto.CodeSetupType: client, proto.CodeNotStateful: p.dial("B", proto.Open{})} {
		_, err := client.Request(p.context(), proto.NewMessage(proto.TypeReport, proto.SRP{SetupType: 1}, named, proto.ERO{}))
		same(t, "the answer", err, error(want))
		if _, err := client.Receive(p.context()); !errors.Is(err, proto.Close{Reason: proto.CloseUnexplained}) {
			t.Errorf("after %v came %v", want, err)
		}
	}
}

func TestTooManyLSPsEndTheConnection(t *testing.T) {
	p := start(t, sketch(4, ring...))
	client := p.dial("A", updating)
	report := proto.Message{Type: proto.TypeReport}
	for plsp := uint32(1); plsp <= 10_001; plsp++ {
		if report.Add(proto.LSP{PLSP: plsp, Sync: true, Name: model.LSPID(plsp).String()}, proto.ERO{}); plsp%1000 == 1 {
			check(t, client.Send(report))
			report.Objects = nil
		}
	}
	message, err := client.Receive(p.context())
	check(t, err)
	same(t, "the notice", proto.All[proto.Notification](message.Objects), []proto.Notification{proto.NoticeStateLimit})
	if _, err := client.Receive(p.context()); !errors.Is(err, proto.Close{Reason: proto.CloseUnexplained}) {
		t.Errorf("then came %v", err)
	}
}

// A client takes up the priorities of an update. Were they the inventory's, it would hold at 0
// from then on, or evict others with a priority that it never asked for.
func TestAnUpdateLeavesADelegatedLSPItsOwnAttributes(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	for node, attributes := range map[string][]proto.LSPA{"A": {{ExcludeAny: 2, Setup: 6, Hold: 4}}, "B": nil} {
		client := p.dial(node, updating)
		report := proto.NewMessage(proto.TypeReport, proto.LSP{PLSP: 1, Name: "mine", Delegate: true}, ends(node, "C"), proto.ERO{})
		for _, given := range attributes {
			report.Add(given)
		}
		report.Add(proto.LSP{}, proto.ERO{})
		check(t, client.Send(report))
		update, err := client.Receive(p.context())
		check(t, err)
		same(t, "the message", update.Type, proto.TypeUpdate)
		same(t, "its attributes", proto.All[proto.LSPA](update.Objects), attributes)
	}
}

func TestALongNameIsNotEchoedWhole(t *testing.T) {
	p := start(t, sketch(4, ring...))
	long := proto.LSP{PLSP: 1, Name: strings.Repeat("x", 65_480)}
	same(t, "the answer", p.outcome(p.dial("A", updating), request(proto.RP{ID: 1}, ends("A", "C"), long)), "ABC@0")
}

func TestAPreemptionOutlastsTheVictimsConnection(t *testing.T) {
	eitherWay(t, sketch(1, "A-B"), func(p *pce, lit func(string) string) {
		r := p.router("A", initiating)
		r.add("mine", "B", p.route("AB", 0)).Delegate = true
		r.connect(p).until(p.hasWeakLSP)
		p.book(model.Request{Source: "A", Destination: "B", SetupPriority: new(0)})
		r.client.Abort()
		p.eventually("it has gone", func() bool { return len(p.events(model.EventPCEPDisconnected)) > 0 })
		r.connect(p).until(func() bool {
			return p.inventory() == lit("lsp-1 preempted; lsp-2 LIT working AB@0") && !r.lsps["mine"].Status.Lit()
		})
		same(p, "clashes", len(p.events(model.EventPCEPClash)), 0)
	})
}

func TestARestorationOutlastsItsConnection(t *testing.T) {
	eitherWay(t, sketch(4, append([]string{"A-C 900"}, ring...)...), func(p *pce, lit func(string) string) {
		r := p.router("A", updating)
		r.add("mine", "C", p.route("AC", 0)).Delegate = true
		r.connect(p).reach(lit("lsp-1 LIT working AC@0"), "mine AC@0")
		p.setLink("A-C", model.StatusDown)
		r.reach(lit("lsp-1 LIT detour ABC@0"), "mine ABC@0", "update")
		p.setLink("B-C", model.StatusDown)
		r.client.Abort()
		p.eventually("it has gone", func() bool { return len(p.events(model.EventPCEPDisconnected)) > 0 })
		r.connect(p).reach(lit("lsp-1 LIT detour ADEC@0"), "mine ADEC@0", "update")
	})
}

func (p *pce) hasWeakLSP() (weak bool) {
	p.read(func(e *engine.Engine) { weak = e.State().AnyWeakerThan(6) })
	return weak
}
