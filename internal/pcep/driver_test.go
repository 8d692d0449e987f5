package pcep_test

import (
	"errors"
	"strings"
	"testing"

	"pce/internal/engine"
	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

func TestLSPIsInitiatedReroutedAndDeleted(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	other := p.replica()
	r := p.router("A", initiating).connect(p)
	id := other.book(aToC(model.ProtectRestorable))
	initiate, err := r.client.Receive(p.context())
	check(t, err)
	same(t, "before the client has answered", p.inventory(), "lsp-1 provisioning")
	r.obey(initiate)
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")

	other.setLink("B-C", model.StatusDown)
	r.reach("lsp-1 up detour ADEC@0", "pce-lp-1 ADEC@0", "update")

	// The server restarts, and the client loses its connection without a word.
	p.server.Close()
	r.client.Abort()
	r.connect(other)
	r.until(func() bool { return other.agentConnected("A") })
	other.book(model.Request{Source: "A", Destination: "B"})
	r.reach("lsp-1 up detour ADEC@0; lsp-2 up working AB@1", "pce-lp-1 ADEC@0; pce-lp-2 AB@1", "initiate")

	p.setLink("B-C", model.StatusUp)
	r.reach("lsp-1 up working ABC@0; lsp-2 up working AB@1", "pce-lp-1 ABC@0; pce-lp-2 AB@1", "update")
	p.delete(id)
	if got := p.inventory(); !strings.HasPrefix(got, "lsp-1 releasing") {
		t.Errorf("before the client has let go: %s", got)
	}
	r.reach("lsp-2 up working AB@1", "pce-lp-2 AB@1", "remove")
}

func TestReconnectMendsWhatHappenedMeanwhile(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	for _, to := range []string{"B", "D", "C", "E"} {
		p.book(model.Request{Source: "A", Destination: to, Protection: model.ProtectRestorable, Algorithm: model.AlgorithmShortest})
	}
	r.until(func() bool { return strings.Count(p.inventory(), " up ") == 4 })
	r.client.Close()
	r.heard = nil

	p.delete(1)
	p.change(func(e *engine.Engine, origin model.Origin) error { return e.Abandon(2, origin) })
	r.lsps["pce-lp-3"].Delegate = false // an orphan
	delete(r.lsps, "pce-lp-4")          // lost in a restart
	left := r.add("pce-lp-99", "B", p.route("AB", 3))
	left.Created, left.Delegate = true, true
	r.connect(p).reach("lsp-3 up working ABC@1; lsp-4 up working ADE@1", "pce-lp-3 ABC@1; pce-lp-4 ADE@1", "remove", "remove", "adopt", "initiate", "remove")

	// Its old name now stands for another lightpath.
	r.client.Close()
	p.create(signalled(sketch(4, ring...)))
	r.lsps["pce-lp-1"], r.lsps["pce-lp-3"].Name = r.lsps["pce-lp-3"], "pce-lp-1"
	delete(r.lsps, "pce-lp-3")
	p.book(model.Request{Source: "A", Destination: "D"})
	r.connect(p).reach("lsp-1 up working AD@0", "pce-lp-1 AD@0", "remove", "remove", "initiate")
}

func TestUnprotectedLSPGoesDarkAndComesBack(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	p.book(aToC(model.ProtectNone))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
	p.setLink("A-B", model.StatusDown)
	r.reach("lsp-1 down", "pce-lp-1 ABC@0 dark", "update")
	p.setLink("A-B", model.StatusUp)
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "update")
	r.remove(0, r.lsps["pce-lp-1"])
	r.reach("lsp-1 down", "")
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
}

func TestTheAnswerToOneCommandIsNotTakenForThatToTheNext(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	p.book(aToC(model.ProtectNone))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
	var commands []proto.Message
	for _, state := range []model.Status{model.StatusDown, model.StatusUp} {
		p.setLink("A-B", state)
		command, err := r.client.Receive(p.context())
		check(t, err)
		commands = append(commands, command)
	}
	r.obey(commands[0])
	r.flush()
	// The LSP is dark, as it now should be, but the client has yet to light it.
	p.setLink("A-B", model.StatusDown)
	putOut, err := r.client.Receive(p.context())
	check(t, err)
	r.obey(commands[1])
	r.obey(putOut)
	r.reach("lsp-1 down", "pce-lp-1 ABC@0 dark", "update", "update", "update")
}

func TestLossOfLightThatOnlyTheClientSeesIsRestored(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	p.book(aToC(model.ProtectRestorable))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
	r.lsps["pce-lp-1"].Status = proto.StatusDown
	r.report(0, r.lsps["pce-lp-1"])
	r.reach("lsp-1 up detour ADEC@0", "pce-lp-1 ADEC@0", "update")
}

func TestDedicatedProtection(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	p.book(aToC(model.ProtectDedicated))
	const both = "pce-lp-1 ABC@0; pce-lp-1-backup ADEC@0"
	r.reach("lsp-1 up working ABC@0", both, "initiate", "initiate")
	p.setLink("A-B", model.StatusDown)
	r.reach("lsp-1 up backup ADEC@0", "pce-lp-1 ABC@0 dark; pce-lp-1-backup ADEC@0", "update")
	p.setLink("A-B", model.StatusUp)
	r.reach("lsp-1 up working ABC@0", both, "update")
	r.lsps["pce-lp-1-backup"].Status = proto.StatusActive
	r.report(0, r.lsps["pce-lp-1-backup"])
	r.reach("lsp-1 up backup ADEC@0", both)
	p.delete(1)
	r.reach("", "", "remove", "remove")
}

func TestSharedBackupIsLitForOneAtATime(t *testing.T) {
	p := start(t, signalled(sketch(1, "A-B", "B-C", "A-F", "F-C", "A-D 500", "D-E 500", "E-C 500")))
	r := p.router("A", initiating).connect(p)
	for _, transit := range []string{"F", "B"} {
		request := aToC(model.ProtectShared)
		request.Constraints = &model.Constraints{ExcludeNodes: []string{transit}}
		p.book(request)
	}
	r.reach("lsp-1 up working ABC@0; lsp-2 up working AFC@0",
		"pce-lp-1 ABC@0; pce-lp-1-backup ADEC@0 dark; pce-lp-2 AFC@0; pce-lp-2-backup ADEC@0 dark", "initiate", "initiate", "initiate", "initiate")
	p.setLink("A-B", model.StatusDown)
	r.reach("lsp-1 up backup ADEC@0; lsp-2 up working AFC@0",
		"pce-lp-1 ABC@0 dark; pce-lp-1-backup ADEC@0; pce-lp-2 AFC@0; pce-lp-2-backup ADEC@0 dark", "update", "update")
	p.setLink("A-F", model.StatusDown)
	r.reach("lsp-1 up backup ADEC@0; lsp-2 down",
		"pce-lp-1 ABC@0 dark; pce-lp-1-backup ADEC@0; pce-lp-2 AFC@0 dark; pce-lp-2-backup ADEC@0 dark", "update")
	p.setLink("A-B", model.StatusUp)
	r.reach("lsp-1 up working ABC@0; lsp-2 up backup ADEC@0",
		"pce-lp-1 ABC@0; pce-lp-1-backup ADEC@0 dark; pce-lp-2 AFC@0 dark; pce-lp-2-backup ADEC@0", "update", "update", "update")
}

func TestSharersThatFailAtOnceAreNotBothLit(t *testing.T) {
	p := start(t, signalled(sketch(1, "A-B", "B-C", "F-C", "A-D 500", "F-D 900", "D-E 500", "E-C 500")))
	weak, strong := p.router("A", initiating).connect(p), p.router("F", initiating).connect(p.replica())
	p.book(aToC(model.ProtectShared))
	weak.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0; pce-lp-1-backup ADEC@0 dark", "initiate", "initiate")
	p.book(model.Request{Source: "F", Destination: "C", Protection: model.ProtectShared, SetupPriority: new(3)})
	strong.reach("lsp-1 up working ABC@0; lsp-2 up working FC@0", "pce-lp-2 FC@0; pce-lp-2-backup FDEC@0 dark", "initiate", "initiate")
	p.eventually("both are protected", func() (protected bool) {
		p.read(func(e *engine.Engine) {
			protected = e.State().View(e.State().LSP(1)).Protected && e.State().View(e.State().LSP(2)).Protected
		})
		return protected
	})
	p.change(func(e *engine.Engine, origin model.Origin) error {
		return errors.Join(e.SetState(model.ElementLink, "A-B", model.StatusDown, origin), e.SetState(model.ElementLink, "F-C", model.StatusDown, origin))
	})
	weak.reach("lsp-1 down; lsp-2 down", "pce-lp-1 ABC@0 dark; pce-lp-1-backup ADEC@0 dark", "update")
	strong.reach("lsp-1 down; lsp-2 up backup FDEC@0", "pce-lp-2 FC@0 dark; pce-lp-2-backup FDEC@0", "update", "update")
}

func TestWinnerWaitsForItsVictim(t *testing.T) {
	p := start(t, signalled(sketch(1, "A-B")))
	r := p.router("A", initiating).connect(p)
	p.book(model.Request{Source: "A", Destination: "B"})
	r.reach("lsp-1 up working AB@0", "pce-lp-1 AB@0", "initiate")
	p.book(model.Request{Source: "A", Destination: "B", SetupPriority: new(1)})
	r.reach("lsp-1 preempted; lsp-2 up working AB@0", "pce-lp-2 AB@0", "remove", "initiate")
}

func TestRefusalFailsTheLSP(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	r.refuses = func(string) bool { return true }
	p.book(aToC(model.ProtectNone))
	r.reach("lsp-1 failed", "", "refused ABC@0")
	if detail := p.events(model.EventLSPFailed)[0].Detail; !strings.Contains(detail, "24/3") {
		t.Errorf("the reason is %q", detail)
	}

	// Light on other slots than those booked is no confirmation.
	r.refuses = nil
	p.book(aToC(model.ProtectNone))
	initiate, err := r.client.Receive(p.context())
	check(t, err)
	for i, object := range initiate.Objects {
		if _, isRoute := object.Body.(proto.ERO); isRoute {
			initiate.Objects[i].Body = proto.ERO{Route: p.route("ABC", 3)}
		}
	}
	r.obey(initiate)
	r.reach("lsp-1 failed; lsp-2 failed", "", "initiate", "remove")
}

// move asks for the only lightpath to take another slot.
func (p *pce) move(slot int) error {
	return p.try(func(e *engine.Engine, origin model.Origin) error {
		for c := range e.State().Lightpaths(0) {
			t := e.State().Topology()
			move := model.Move{Lightpath: c.ID.String(), LSPs: c.RiderIDs(), From: t.PlacementOf(c.Lightpath), To: t.PlacementOf(c.Lightpath)}
			for i := range move.To.Working.Hops {
				move.To.Working.Hops[i].Slot = slot
			}
			return e.Move([]model.Move{move}, "a test", origin)
		}
		return errors.New("there is no lightpath")
	})
}

func TestMoveIsAnUpdate(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	p.book(aToC(model.ProtectNone))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
	check(t, p.move(2))
	r.reach("lsp-1 up working ABC@2", "pce-lp-1 ABC@2", "update")
	r.refuses = func(route string) bool { return route == "ABC@3" }
	check(t, p.move(3))
	r.reach("lsp-1 up working ABC@2", "pce-lp-1 ABC@2", "refused ABC@3")
	same(t, "outages", len(p.events(model.EventLSPDown)), 0)
}

func (p *pce) agent(node string) *service.Channel {
	// Only the service's own check of tokens is skipped, which an agent's tests cover.
	channel, err := p.service.ConnectPCEP(p.Context(), p.network, node, "agent")
	check(p, err)
	p.Cleanup(func() { channel.Close(errors.New("the test is over")) })
	return channel
}

func TestOnlyAClientThatInitiatesDisplacesAnAgent(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	agent := p.agent("A")
	stateless := p.dial("A", proto.Open{})
	_, err := stateless.Request(p.context(), request(proto.RP{ID: 1}, ends("A", "C")))
	check(t, err)
	stateless.Close()

	r := p.router("A", updating)
	r.add("own", "B", p.route("AB", 3))
	r.connect(p).reach("lsp-1 up working AB@3", "own AB@3")
	p.book(model.Request{Source: "A", Destination: "D"})
	for booked := false; !booked; {
		message, err := agent.Next()
		check(t, err)
		for _, tunnel := range message.Desired.Tunnels {
			same(t, "the end of a tunnel that the agent is given", tunnel.Destination, "D")
			booked = true
		}
	}
	r.client.Close()

	r.dialer.Open = initiating
	r.connect(p).reach("lsp-1 up working AB@3; lsp-2 up working AD@0", "own AB@3; pce-lp-2 AD@0", "initiate")
	<-agent.Done()

	// Displaced in its turn, the connection stays, and takes over when the agent has gone.
	agent = p.agent("A")
	r.until(func() bool {
		all := p.connections()
		return len(all) == 1 && !all[0].Drives && all[0].State == "up"
	})
	p.delete(2)
	check(t, agent.Err())
	agent.Close(errors.New("it has stopped"))
	r.reach("lsp-1 up working AB@3", "own AB@3", "remove")
}

func TestNewerConnectionOnAnotherReplicaTakesOver(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating)
	r.add("old", "B", p.route("AB", 3))
	r.connect(p).reach("lsp-1 up working AB@3", "old AB@3")
	older := r.client
	delete(r.lsps, "old")
	r.connect(p.replica()).flush()
	if _, err := older.Receive(p.context()); !errors.Is(err, proto.Close{Reason: proto.CloseUnexplained}) {
		t.Errorf("the older connection got %v", err)
	}
	p.eventually("it has had its last word", func() bool { return p.server.Stats().Connections["up"] == 0 })
	p.book(aToC(model.ProtectNone))
	r.reach("lsp-2 up working ABC@0", "pce-lp-2 ABC@0", "initiate")
}

func TestEachErrorReachesItsOwnCommand(t *testing.T) {
	p := start(t, signalled(sketch(4, ring...)))
	r := p.router("A", initiating).connect(p)
	for _, errorsFirst := range []bool{false, true} {
		answer, want := proto.Message{Type: proto.TypeError}, map[model.LSPID]proto.Code{}
		for _, code := range []proto.Code{proto.CodeParameters, proto.CodeSignalling} {
			want[p.book(aToC(model.ProtectNone))] = code
			initiate, err := r.client.Receive(p.context())
			check(t, err)
			if srp := initiate.Objects[0].Body; errorsFirst {
				answer.Add(proto.Error{Code: code}, srp)
			} else {
				answer.Add(srp, proto.Error{Code: code})
			}
		}
		check(t, r.client.Send(answer))
		for id, code := range want {
			p.eventually(id.String()+" has failed with "+code.Error(), func() (failed bool) {
				p.read(func(e *engine.Engine) { failed = strings.Contains(e.State().LSP(id).Reason, code.Error()) })
				return failed
			})
		}
	}
}
