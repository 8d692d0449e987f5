package defrag

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
)

func flexCONUS(t testing.TB) model.Document { return nettest.Flex(nettest.Read(t, nettest.CONUS), 384) }

// churned returns a network after many arrivals, each of which ends a random LSP while more than
// half of the spectrum is in use.
func churned(t testing.TB, doc model.Document, seed uint64, classes []model.Protection) *engine.Engine {
	e := engine.New(inventory.New(nettest.Build(t, doc)))
	e.Quiet = true
	next, random := nettest.Traffic(e.State().Topology(), seed, classes...), rand.New(rand.NewPCG(seed, 1))
	var live []model.LSPID
	for range 4000 {
		if view, err := e.Book(next(), anyone); err == nil {
			live = append(live, view.ID)
		}
		if e.State().Spectrum().Occupancy() > 0.5 {
			i := random.IntN(len(live))
			must(t, e.Delete(live[i], anyone))
			live = slices.Delete(live, i, i+1)
		}
		e.State().DiscardChanges()
	}
	return e
}

// further offers the same 200 requests to a copy of a network, and counts those that it serves.
func further(state *inventory.State, seed uint64, classes []model.Protection) (served int, gbps float64) {
	e := engine.New(state.Clone())
	e.Quiet = true
	next := nettest.Traffic(state.Topology(), seed+1000, classes...)
	for range 200 {
		if view, err := e.Book(next(), anyone); err == nil {
			served, gbps = served+1, gbps+view.Rate.Gbps()
		}
	}
	return served, gbps
}

func TestDefragmentingCONUSServesMoreRequests(t *testing.T) {
	for seed, classes := range [][]model.Protection{{model.ProtectNone}, nettest.AllClasses} {
		e := churned(t, flexCONUS(t), uint64(seed), classes)
		before, _ := further(e.State(), uint64(seed), classes)
		result := solve(t, e, DefaultMaxMoves)
		must(t, Apply(e, result, anyone))
		mustBeSound(t, e)
		after, _ := further(e.State(), uint64(seed), classes)
		t.Logf("%v: %d moves take the requests served from %d to %d, and %+v to %+v", classes, len(result.Moves), before, after, result.Before, result.After)
		if after <= before || result.After.Fragmentation >= result.Before.Fragmentation {
			t.Error("nothing is gained")
		}
	}
}

func BenchmarkFurtherRequests(b *testing.B) {
	const seeds, firstSeed = 8, 10 // the constants were chosen on lower ones
	for _, c := range []struct {
		name    string
		doc     model.Document
		classes []model.Protection
	}{
		{"unprotected", flexCONUS(b), []model.Protection{model.ProtectNone}},
		{"all-classes", flexCONUS(b), nettest.AllClasses},
		{"fixed-grid", nettest.Read(b, nettest.CONUS), nettest.AllClasses},
	} {
		var networks []*engine.Engine
		for seed := range uint64(seeds) {
			networks = append(networks, churned(b, c.doc, firstSeed+seed, c.classes))
		}
		for _, limit := range []int{20, 100, 300} {
			b.Run(fmt.Sprintf("%s/cap=%d", c.name, limit), func(b *testing.B) {
				sums := map[string]float64{}
				for b.Loop() {
					clear(sums)
					for seed, network := range networks {
						e := engine.New(network.State().Clone())
						result := solve(b, e, limit)
						must(b, Apply(e, result, anyone))
						before, gbpsBefore := further(network.State(), uint64(firstSeed+seed), c.classes)
						after, gbpsAfter := further(e.State(), uint64(firstSeed+seed), c.classes)
						for name, value := range map[string]float64{
							"moves": float64(len(result.Moves)), "served-before": float64(before), "served-after": float64(after),
							"gbps-ratio": gbpsAfter / gbpsBefore, "seeds-that-gain": float64(seeds * min(1, max(0, after-before))),
						} {
							sums[name] += value / seeds
						}
					}
				}
				for name, mean := range sums {
					b.ReportMetric(mean, name)
				}
			})
		}
	}
}
