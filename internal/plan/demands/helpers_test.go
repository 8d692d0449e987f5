package demands

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
)

func TestMain(m *testing.M) { nettest.Main(m) }

type (
	Request = model.PlanRequest
	Demand  = model.Demand
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect[T comparable](t rapid.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func newEngine(t rapid.TB, doc model.Document) *engine.Engine {
	t.Helper()
	return engine.New(inventory.New(nettest.Build(t, doc)))
}

// newEngineOn returns an engine for a copy of another's State.
func newEngineOn(e *engine.Engine) *engine.Engine { return engine.New(e.State().Clone()) }

func between(source, destination string, count int) Demand {
	return Demand{Request: model.Request{Source: source, Destination: destination}, Count: &count}
}

// solve plans with little patience, and checks the plan.
func solve(t rapid.TB, e *engine.Engine, request Request) *Result {
	t.Helper()
	return solveWith(context.Background(), t, e, request, Options{Patience: 100})
}

// solveWith returns the plan as it is after a trip through JSON.
func solveWith(ctx context.Context, t rapid.TB, e *engine.Engine, request Request, options Options) *Result {
	t.Helper()
	solved, err := Solve(ctx, e.State().Clone(), request, options)
	must(t, err)
	text, err := json.Marshal(solved)
	must(t, err)
	var result Result
	must(t, json.Unmarshal(text, &result))

	checkAccounts(t, request, &result)
	checkApart(t, e.State().Topology(), request, &result)
	after := newEngineOn(e)
	_, err = Apply(after, &result, model.Origin{})
	must(t, err)
	if faults := after.State().Verify(); len(faults) > 0 {
		t.Fatal(faults)
	}
	return &result
}

// checkAccounts checks that every LSP has one answer, and that the figures agree with the hops.
func checkAccounts(t rapid.TB, request Request, result *Result) {
	t.Helper()
	answers, top := make([]int, len(request.Demands)), 0
	for _, lsp := range result.LSPs {
		answers[lsp.Demand]++
		hops := lsp.Working.Hops
		expect(t, "the first node", hops[0].From, request.Demands[lsp.Demand].Source)
		expect(t, "the last node", hops[len(hops)-1].To, request.Demands[lsp.Demand].Destination)
		if expect(t, "having a backup", lsp.Backup != nil, lsp.Protection.HasBackup()); lsp.Backup != nil {
			hops = slices.Concat(hops, lsp.Backup.Hops)
		}
		for _, hop := range hops {
			if _, lit := model.ParseLightpathID(hop.Lightpath); !lit {
				top = max(top, hop.Slot+hop.Slots)
			}
		}
	}
	for _, unserved := range result.Unserved {
		if answers[unserved.Demand] += unserved.Count; unserved.Code == "" || unserved.Reason == "" {
			t.Errorf("demand %d is unserved without a reason", unserved.Demand)
		}
	}
	for i := range request.Demands {
		expect(t, fmt.Sprint("the number of answers to demand ", i), answers[i], request.Demands[i].LSPs())
	}
	expect(t, "slots_used", result.SlotsUsed, top)
	expect(t, "served", result.Served, len(result.LSPs))
	if result.LowerBound > result.SlotsUsed || result.ServedBound < result.Served || result.ServedBound > result.Requested {
		t.Errorf("the plan beats its bounds: %d of at most %d served, in %d of at least %d slots", result.Served, result.ServedBound, top, result.LowerBound)
	}
}

// checkApart checks each two LSPs at the strictest level of each group that both demands are in.
func checkApart(t rapid.TB, topology *model.Topology, request Request, result *Result) {
	t.Helper()
	for _, one := range result.LSPs {
		for _, name := range request.Demands[one.Demand].Groups {
			for _, member := range request.Demands {
				level := cmp.Or(member.Disjoint, model.DisjointSRLG)
				for _, other := range result.LSPs {
					if one.Demand < other.Demand && slices.Contains(member.Groups, name) && slices.Contains(request.Demands[other.Demand].Groups, name) &&
						!nettest.Disjoint(topology, arcs(topology, one.Working), arcs(topology, other.Working), level) {
						t.Errorf("demands %d and %d are not %s-disjoint", one.Demand, other.Demand, level)
					}
				}
			}
		}
	}
}

func arcs(topology *model.Topology, route *Route) (path []model.Arc) {
	for _, hop := range route.Hops {
		arc, _ := topology.ArcBetween(hop.Link, hop.From, hop.To)
		path = append(path, arc)
	}
	return path
}

func nodesOf(route *Route) string {
	text := route.Hops[0].From
	for _, hop := range route.Hops {
		text += hop.To
	}
	return text
}
