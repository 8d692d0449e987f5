package engine

import (
	"fmt"
	"testing"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/control"
	"pce/internal/provision"
)

// signalled returns an engine whose node A has an agent.
func signalled(t *testing.T, doc model.Document) *Engine {
	doc.Signalling = model.SignallingAgents
	e := newEngine(t, doc)
	must(t, e.Enrol("A", anyone))
	return e
}

// say reports, from A, the instance in use and the status of the instances from 1 up.
func say(t *testing.T, e *Engine, lightpath string, active uint16, statuses ...model.RouteStatus) {
	t.Helper()
	status := control.TunnelStatus{Lightpath: lightpath, Active: active}
	for i, said := range statuses {
		status.Routes = append(status.Routes, control.RouteStatus{Instance: uint16(i + 1), Status: said})
	}
	must(t, e.Report("A", control.Report{Tunnels: []control.TunnelStatus{status}}, model.Origin{At: noon}))
	mustBeSound(t, e)
}

func orders(t *testing.T, e *Engine) (text string) {
	t.Helper()
	desired, err := provision.NewFeed("A").Next(e.State(), 1)
	must(t, err)
	for _, tunnel := range desired.Tunnels {
		for _, r := range tunnel.Routes {
			text += fmt.Sprintf("%s/%d", tunnel.Lightpath, r.Instance)
			for flag, set := range []bool{r.Hold, r.Unusable, r.Release} {
				if set {
					text += []string{":hold", ":unusable", ":release"}[flag]
				}
			}
			text += " "
		}
	}
	return text
}

var aToZ = model.Request{Source: "A", Destination: "Z", Algorithm: model.AlgorithmShortest}

func TestOnlyTheHeadEndsWordMakesAnLSPUpOrFreesItsSlots(t *testing.T) {
	e := signalled(t, nettest.Sketch(1, "A-Z"))
	lsp := mustBook(t, e, aToZ)
	expect(t, "the new LSP", fmt.Sprint(lsp.State, " ", lsp.Active()), "provisioning ")
	up := control.TunnelStatus{Lightpath: "lp-1", Active: 1, Routes: []control.RouteStatus{{Instance: 1, Status: model.RouteUp}}}
	must(t, e.Report("Z", control.Report{Tunnels: []control.TunnelStatus{up}}, anyone))
	expect(t, "after the tail's word", current(e, lsp).State, model.StateProvisioning)
	say(t, e, "lp-1", 1, model.RouteUp)
	expect(t, "after the head's", standing(e, lsp), "up AZ false")
	events(e)
	say(t, e, "lp-1", 1, model.RouteUp)
	expect(t, "a repeat changes nothing", e.State().TakeChanges().Empty(), true)

	must(t, e.Delete(lsp.ID, anyone))
	expect(t, "the orders", orders(t, e), "lp-1/1:release ")
	refusal(t, e, prioritised(aToZ, 0, ""), model.CodeNoSpectrum)
	say(t, e, "lp-1", 0, model.RouteReleased)
	expect(t, "the story", events(e), "lsp.releasing lsp-1, lsp.deleted lsp-1")
	mustBook(t, e, aToZ)
}

func TestAnLSPThatNoAgentHasSeenGoesAtOnce(t *testing.T) {
	e := signalled(t, nettest.Sketch(1, "A-Z"))
	must(t, e.Delete(mustBook(t, e, model.Request{Source: "Z", Destination: "A"}).ID, anyone))
	expect(t, "the LSPs", len(lspIDs(e)), 0)
	mustBook(t, e, aToZ)
}

func preemptSignalled(t *testing.T, doc model.Document) (*Engine, inventory.View) {
	e := signalled(t, doc)
	mustBook(t, e, aToZ)
	say(t, e, "lp-1", 1, model.RouteUp)
	request := prioritised(aToZ, 0, "")
	request.Constraints = &model.Constraints{MaxHops: new(1)}
	winner, err := e.Book(request, model.Origin{At: noon})
	must(t, err)
	expect(t, "the orders", orders(t, e), "lp-1/1:release lp-2/1:hold ")
	return e, winner
}

func TestAWinnerWaitsForItsVictimsTeardown(t *testing.T) {
	e, _ := preemptSignalled(t, nettest.Sketch(1, "A-Z"))
	say(t, e, "lp-1", 0, model.RouteReleased)
	expect(t, "the orders", orders(t, e), "lp-2/1 ")
}

func TestAWinnerThatWaitsInVainGoesElsewhereOrFails(t *testing.T) {
	e, winner := preemptSignalled(t, nettest.Sketch(1, "A-Z"))
	e.Tick(model.Origin{At: e.State().NextDeadline()})
	expect(t, "the winner without room", current(e, winner).State, model.StateFailed)

	e, winner = preemptSignalled(t, nettest.Sketch(1, "A-Z"))
	_, err := e.PutLink(model.Link{ID: "spare", A: "A", Z: "Z"}, model.Origin{At: noon})
	must(t, err)
	must(t, e.Abandon(1, model.Origin{At: noon}))
	say(t, e, "lp-3", 0, model.RouteReleased)
	e.Tick(model.Origin{At: e.State().NextDeadline()})
	expect(t, "the winner's link", current(e, winner).Lightpaths[0].Working.Hops[0].Arc.Link(), 1)
}

func TestAlarmsTakeAnLSPDownUntilItsHeadEndHasSwitched(t *testing.T) {
	e, request := signalled(t, threeWays(1)), aToZ
	request.Protection = model.ProtectShared
	lsp := mustBook(t, e, request)
	say(t, e, "lp-1", 1, model.RouteUp, model.RoutePending)
	expect(t, "before the backup is confirmed", standing(e, lsp), "provisioning ABZ false")
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	expect(t, "after", standing(e, lsp), "up ABZ true")
	must(t, e.Report("B", control.Report{Node: &model.Condition{DarkLinks: []string{"B-Z", "C-Z"}}}, anyone))
	expect(t, "the orders, with only B's own link believed", orders(t, e), "lp-1/1:unusable lp-1/2 ")
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	expect(t, "after a stale report", standing(e, lsp), "down  false")
	say(t, e, "lp-1", 2, model.RouteBroken, model.RouteUp)
	expect(t, "after the switchover", standing(e, lsp), "up ACZ false")
	say(t, e, "lp-1", 0, model.RouteBroken, model.RouteBroken)
	say(t, e, "lp-1", 3, model.RouteBroken, model.RouteBroken, model.RouteUp)
	expect(t, "with both routes lost", standing(e, lsp), "up ADEZ false")
}

func TestARefusedBackupIsTriedAgainLaterAndARefusedWorkingRouteFails(t *testing.T) {
	e, request := signalled(t, threeWays(2)), aToZ
	request.Protection = model.ProtectDedicated
	lsp := mustBook(t, e, request)
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteFailed)
	expect(t, "the LSP", standing(e, lsp), "up ABZ false")
	e.Tick(model.Origin{At: noon.Add(time.Minute)})
	expect(t, "the orders", orders(t, e), "lp-1/1 lp-1/3 lp-1/2:release ")

	e = signalled(t, threeWays(2))
	lsp = mustBook(t, e, request)
	say(t, e, "lp-1", 0, model.RouteFailed, model.RouteUp)
	expect(t, "the LSP", current(e, lsp).State, model.StateFailed)
	expect(t, "the orders", orders(t, e), "lp-1/1:release lp-1/2:release ")
}

func TestABackupRefusedAfterTheCutDoesNotDelayTheDetour(t *testing.T) {
	e, request := signalled(t, threeWays(1)), aToZ
	request.Protection = model.ProtectDedicated
	mustBook(t, e, request)
	say(t, e, "lp-1", 1, model.RouteUp, model.RoutePending)
	must(t, e.Report("B", control.Report{Node: &model.Condition{DarkLinks: []string{"B-Z"}}}, anyone))
	say(t, e, "lp-1", 0, model.RouteBroken, model.RouteFailed)
	expect(t, "the orders", orders(t, e), "lp-1/1:unusable lp-1/3 lp-1/2:release ")
}

func TestCrankbackKeepsTheUpstreamPartAndRemembersForeignLight(t *testing.T) {
	e, request := signalled(t, nettest.Sketch(2, "A-B 1", "B-Z 1", "B-C 3", "C-Z 3", "B-D 9", "D-Z 9", "A-C 4")), aToZ
	request.Protection = model.ProtectDedicated
	lsp := mustBook(t, e, request)
	repair := control.RepairRequest{ID: 7, Lightpath: "lp-1", Instance: 1, Failures: []control.Failure{
		{Node: "B", Interface: e.State().Topology().Interface(model.ArcOf(1)), Slot: new(0), Foreign: true},
	}}
	for range 2 {
		expect(t, "the tail", fmt.Sprint(len(e.Repair("B", repair, anyone).Hops)), "2")
		expect(t, "the route, clear of the backup through C", route(current(e, lsp), model.RoleWorking), "ABDZ")
		mustBeSound(t, e)
	}
	expect(t, "a stranger's request", e.Repair("C", repair, anyone).Refusal, "the route does not leave this node")
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	expect(t, "the next LSP's slot", mustBook(t, e, model.Request{Source: "B", Destination: "Z", Algorithm: model.AlgorithmShortest}).Lightpaths[0].Working.Hops[0].Slot, 1)
	expect(t, "the deadline of any teardown", e.State().NextDeadline(), time.Time{})
}

func TestAgentsCanBeBroughtInButNotTakenOutUnderLiveLSPs(t *testing.T) {
	e := newEngine(t, nettest.Sketch(1, "A-Z"))
	lsp := mustBook(t, e, aToZ)
	doc := e.State().Topology().Document()
	doc.Signalling = model.SignallingAgents
	must(t, e.PutNetwork(doc, anyone))
	expect(t, "the LSP", current(e, lsp).State, model.StateProvisioning)
	doc.Signalling = model.SignallingNone
	expect(t, "going back", model.CodeOf(e.PutNetwork(doc, anyone)), model.CodeWouldBreakLSP)
}

func TestALostBackupIsReplacedOnlyAfterTheSwitchovers(t *testing.T) {
	e, request := signalled(t, threeWays(1)), aToZ
	request.Protection = model.ProtectShared
	mustBook(t, e, request)
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	setLink(t, e, "C-Z", model.StatusDown, noon)
	expect(t, "the orders at first", orders(t, e), "lp-1/1 lp-1/2:unusable ")
	e.Tick(model.Origin{At: e.State().NextDeadline()})
	expect(t, "the orders later", orders(t, e), "lp-1/1 lp-1/3 lp-1/2:release ")
}

func TestMessagesThatWaitedAreTakenInOrder(t *testing.T) {
	e := signalled(t, nettest.Sketch(1, "A-Z", "A-B"))
	lsp := mustBook(t, e, aToZ)
	events(e)
	tunnel := func(active uint16, status model.RouteStatus) *control.Report {
		return &control.Report{Tunnels: []control.TunnelStatus{{Lightpath: "lp-1", Active: active, Routes: []control.RouteStatus{{Instance: 1, Status: status}}}}}
	}
	replies, err := e.Receive("A", []control.FromAgent{
		{Report: &control.Report{Drift: []control.Drift{{Kind: control.DriftStray}}}},
		{Report: tunnel(0, model.RouteBroken)}, // a PCEP client's word for a route that is not up yet
		{Report: &control.Report{Node: &model.Condition{DarkLinks: []string{"A-B"}}}, Repair: &control.RepairRequest{ID: 7}},
		{},
		{Report: tunnel(1, model.RouteUp)},
		{Report: tunnel(0, model.RouteBroken)},
	}, true, anyone)
	must(t, err)
	expect(t, "the story", events(e), "node.drift A, link.failed A-B, lsp.up lsp-1, lsp.down lsp-1")
	expect(t, "the LSP", current(e, lsp).State, model.StateDown)
	expect(t, "the repair is answered", len(replies) == 1 && replies[0].ID == 7, true)
}

func TestAVictimComesBackWhenASharedBackupFallsIdle(t *testing.T) {
	e, shared := signalled(t, nettest.Sketch(1, "A-Z 1", "A-Z 2", "A-Z 3")), aToZ
	shared.Protection = model.ProtectShared
	mustBook(t, e, prioritised(shared, 1, ""))
	victim := mustBook(t, e, shared)
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	winner := mustBook(t, e, prioritised(aToZ, 1, ""))
	say(t, e, "lp-2", 0, model.RouteReleased, model.RouteReleased)
	say(t, e, "lp-1", 2, model.RouteBroken, model.RouteUp)
	must(t, e.Delete(winner.ID, anyone))
	say(t, e, "lp-3", 0, model.RouteReleased)
	expect(t, "while the backup is in use", current(e, victim).State, model.StatePreempted)
	say(t, e, "lp-1", 1, model.RouteUp, model.RouteUp)
	expect(t, "once it is idle", current(e, victim).State, model.StateProvisioning)
}

func TestASetUpThatACutEndsIsRestoredLikeAnyOtherRoute(t *testing.T) {
	e, request := signalled(t, threeWays(1)), aToZ
	request.Protection = model.ProtectRestorable
	lsp := mustBook(t, e, request)
	must(t, e.Report("B", control.Report{Node: &model.Condition{DarkLinks: []string{"B-Z"}}}, anyone))
	say(t, e, "lp-1", 2, model.RouteFailed, model.RouteUp)
	expect(t, "the LSP", standing(e, lsp), "up ACZ false")
}
