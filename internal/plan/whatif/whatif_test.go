package whatif

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
)

func TestMain(m *testing.M) { nettest.Main(m) }

var anyone = model.Origin{Actor: "tester", At: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func solve(t rapid.TB, state *inventory.State, request Request) *Result {
	t.Helper()
	result, err := Solve(context.Background(), state.Clone(), request, nil)
	must(t, err)
	return result
}

// loaded offers a network some requests of every class, one in five of them for a packet LSP.
func loaded(t testing.TB, doc model.Document, requests int) *engine.Engine {
	e := engine.New(inventory.New(nettest.Build(t, doc)))
	e.Quiet = true
	next := nettest.Traffic(e.State().Topology(), 1, nettest.AllClasses...)
	for i := range requests {
		request := next()
		if request.SetupPriority, request.Preemption = new(i%8), model.PreemptNever; i%5 == 0 {
			request.Layer, request.BandwidthGbps = model.LayerPacket, new(40.0)
		}
		_, _ = e.Book(request, anyone) // the network is meant to fill
	}
	e.State().DiscardChanges()
	return e
}

// outcome lists the switched, restored and lost LSPs.
type outcome [3][]string

func outcomeOf(f model.FailureForecast) outcome {
	return outcome{f.SwitchedLSPs, f.RestoredLSPs, f.LostLSPs}
}

func (o outcome) equal(other outcome) bool { return slices.EqualFunc(o[:], other[:], slices.Equal) }

// happens takes an element down for real, on a copy, and reads the last event of each LSP.
func happens(t rapid.TB, state *inventory.State, f model.FailureForecast) (o outcome) {
	e := engine.New(state.Clone())
	for element, ids := range map[model.Element][]string{model.ElementLink: f.Links, model.ElementNode: f.Nodes, model.ElementSRLG: f.SRLGs} {
		for _, id := range ids {
			must(t, e.SetState(element, id, model.StatusDown, anyone))
		}
	}
	told := map[string]fate{}
	for _, event := range e.State().TakeChanges().Events {
		if fate, tells := map[model.EventType]fate{model.EventLSPSwitched: switched, model.EventLSPRerouted: restored, model.EventLSPDown: lost}[event.Type]; tells {
			told[event.Subject] = fate
		}
	}
	for lsp := range state.LSPs(0) {
		if fate, hit := told[lsp.ID.String()]; hit && len(lsp.Segments) > 0 {
			o[fate] = append(o[fate], lsp.ID.String())
		}
	}
	return o
}

func TestEveryFailureOfCONUSIsAsPredicted(t *testing.T) {
	e := loaded(t, nettest.Read(t, nettest.CONUS), 900)
	result := solve(t, e.State(), Request{Workers: 2})
	var totals [3]int
	for i, f := range result.Failures {
		if seen := happens(t, e.State(), f); !seen.equal(outcomeOf(f)) {
			t.Errorf("%+v: predicted %v, and then %v", f.Elements, outcomeOf(f), seen)
		}
		if i > 0 && f.LostGbps > result.Failures[i-1].LostGbps {
			t.Errorf("%+v is worse than the one before", f.Elements)
		}
		if len(f.Links) > 0 {
			totals = [3]int{totals[switched] + f.Switched, totals[restored] + f.Restored, totals[lost] + f.Lost}
		}
	}
	lsps, _ := e.State().Size()
	t.Logf("%d failures, %d LSPs; switched, restored and lost over all links: %v", len(result.Failures), lsps, totals)
	if len(result.Failures) != 99+75 || slices.Contains(totals[:], 0) || !result.Complete {
		t.Error("the test does not cover every element and outcome")
	}
}

func TestPredictionsHoldOnRandomNetworks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := engine.New(inventory.New(nettest.Topology(t)))
		var ids []model.LSPID
		for range 10 {
			if view, err := e.Book(nettest.MixedRequest(t, e.State().Topology(), ids), anyone); err == nil {
				ids = append(ids, view.ID)
			}
		}
		state := e.State().Clone()
		result, err := Solve(context.Background(), state, Request{}, nil)
		must(t, err)
		for _, f := range result.Failures {
			if seen := happens(t, e.State(), f); !seen.equal(outcomeOf(f)) {
				t.Fatalf("%+v: predicted %v, and then %v", f.Elements, outcomeOf(f), seen)
			}
		}
		for lsp := range e.State().LSPs(0) {
			if !reflect.DeepEqual(state.View(state.LSP(lsp.ID)), e.State().View(lsp)) {
				t.Fatalf("a trial has left its mark on %s", lsp.ID)
			}
		}
	})
}

func TestWithDownIsWhatSetStateMakes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := nettest.Topology(t)
		e, quick, untouched := engine.New(inventory.New(whole)), whole, nettest.Build(t, whole.Document())
		for range 3 {
			risk := model.Risk(rapid.IntRange(0, whole.Risks()-1).Draw(t, "risk"))
			element, id := whole.RiskID(risk)
			must(t, e.SetState(element, id, model.StatusDown, anyone))
			if quick = quick.WithDown([]model.Risk{risk}); !reflect.DeepEqual(quick, e.State().Topology()) || !whole.Equal(untouched) {
				t.Fatalf("the topologies differ once %s is down", id)
			}
		}
	})
}

func TestASetFailsTogether(t *testing.T) {
	e := engine.New(inventory.New(nettest.Build(t, nettest.Sketch(4, "A-Z 100", "A-B 100 duct", "B-Z 100", "A-C 200", "C-Z 200"))))
	for _, class := range nettest.AllClasses {
		_, err := e.Book(model.Request{Source: "A", Destination: "Z", Protection: class, Algorithm: model.AlgorithmShortest}, anyone)
		must(t, err)
	}
	one, two := model.Elements{Links: []string{"A-Z"}}, model.Elements{Links: []string{"A-Z"}, SRLGs: []string{"duct"}}
	three := model.Elements{Links: []string{"A-Z"}, Nodes: []string{"B", "C"}}
	var got []string
	for _, f := range solve(t, e.State(), Request{Sets: []model.Elements{one, two, three}, Each: []model.Element{model.ElementSRLG}}).Failures {
		got = append(got, fmt.Sprint(f.Elements, outcomeOf(f), f.LostGbps))
	}
	if want := []string{
		"{[A-Z] [B C] []} [[] [] [lsp-1 lsp-2 lsp-3 lsp-4]] 400",
		"{[A-Z] [] [duct]} [[] [lsp-2 lsp-3 lsp-4] [lsp-1]] 100",
		"{[A-Z] [] []} [[lsp-3 lsp-4] [lsp-2] [lsp-1]] 100",
		"{[] [] [duct]} [[] [] []] 0",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	for _, bad := range []Request{{Sets: []model.Elements{{}}}, {Sets: []model.Elements{{Nodes: []string{"Y"}}}}, {Each: []model.Element{"duct"}}} {
		if _, err := Solve(t.Context(), e.State(), bad, nil); model.CodeOf(err) != model.CodeInvalid {
			t.Errorf("%+v gave %v", bad, err)
		}
	}
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if result, err := Solve(late, e.State(), Request{}, nil); err != nil || result.Complete || result.Scenarios != 10 {
		t.Errorf("past the deadline: %+v, %v", result, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	if _, err := Solve(cancelled, e.State(), Request{}, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled: %v", err)
	}
}

func TestLostLSPsAreListedFirstWhenRoomIsShort(t *testing.T) {
	many := slices.Repeat([]model.LSPID{1}, maxListedLSPs)
	failures := rank([]*scenario{{lsps: [3][]model.LSPID{lost: {1}}, lostRate: 1}, {lsps: [3][]model.LSPID{switched: many, lost: {1, 2}}, lostRate: 2}})
	if worst, next := failures[0], failures[1]; !worst.Truncated || worst.Switched != maxListedLSPs || len(worst.SwitchedLSPs) != maxListedLSPs-3 ||
		next.Truncated || len(next.LostLSPs) != 1 {
		t.Errorf("%d and %d ids are listed", len(worst.SwitchedLSPs), len(next.LostLSPs))
	}
}

// busyWorld has 20,000 LSPs of every class. So many fit only if they are regional: each ends where
// a random walk of 40 steps does.
func busyWorld(t testing.TB) *engine.Engine {
	e := engine.New(inventory.New(nettest.Build(t, nettest.Read(t, nettest.World))))
	e.Quiet = true
	topology, random := e.State().Topology(), rand.New(rand.NewPCG(1, 2))
	next := nettest.Traffic(topology, 1, nettest.AllClasses...)
	for lsps := 0; lsps < 20_000; lsps, _ = e.State().Size() {
		request := next()
		node, _ := topology.NodeIndex(request.Source)
		for range 40 {
			node = topology.To(topology.Out(node)[random.IntN(len(topology.Out(node)))])
		}
		request.Destination = topology.Nodes[node].ID
		_, _ = e.Book(request, anyone) // some pairs have no room, or no two disjoint routes
		e.State().DiscardChanges()
	}
	return e
}

func BenchmarkEveryFailureOfTheWorld(b *testing.B) {
	e := busyWorld(b)
	for b.Loop() {
		result := solve(b, e.State(), Request{Workers: runtime.GOMAXPROCS(0)})
		text, err := json.Marshal(result)
		must(b, err)
		b.ReportMetric(float64(len(result.Failures)), "failures")
		b.ReportMetric(float64(len(text))/1e6, "MB")
	}
}
