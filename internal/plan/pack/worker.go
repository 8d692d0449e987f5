package pack

import (
	"cmp"
	"math/rand/v2"

	"pce/internal/model"
)

const (
	// The first spell of search makes this many moves for each unit. Each that fails is followed by a longer one.
	firstSpell    = 10
	usualPatience = 20_000
	// proofShare is the work that goes to the bounds, for each unit of work of a spell that fails.
	proofShare = 0.1
	// scarcityShare is the part of a cell's price that follows the relaxation. The rest is the same everywhere.
	scarcityShare = 0.8
)

// tempers are the factors by which spells that follow one another scale the gain in weight.
var tempers = []float64{1, 0.5, 0.25, 3}

// worker is one search, with a board of its own.
type worker struct {
	*Packer
	finder
	repairer
	// unitPrice is the mean price of the units' cheapest routes, and the scale of tolls.
	unitPrice float64
	spells    int
}

func (p *Packer) newWorker(number int) *worker {
	b := newBoard(p.network, p.needs)
	w := &worker{Packer: p, finder: finder{
		searcher: newSearcher(b, p.startStep, &p.halt), random: rand.New(rand.NewPCG(p.options.Seed, uint64(number))),
		hints: make([]Lay, b.movable+1),
	}}
	w.firstOf, w.weights, w.ideals = p.firstUnit, make([]float64, b.movable+1), make([]float64, b.movable+1)
	return w
}

// prepare takes up the hints, and prices the arcs by how scarce the relaxation finds them.
func (w *worker) prepare(scarcity []float64) {
	known := w.best.Load()
	for i := range w.needs {
		hint := w.needs[i].Hint
		for u := w.firstOf[i]; u < w.firstOf[i+1] && hint.Working == nil; u++ {
			hint = known.lays[u]
		}
		for u := w.firstOf[i]; u < w.firstOf[i+1]; u++ {
			w.hints[u] = hint
		}
	}
	if scarcity != nil {
		w.setPrices(func(arc model.Arc) float64 { return 1 - scarcityShare + scarcityShare*scarcity[arc] })
	}
	sum, count := 0.0, 0.0
	for u := unit(1); u <= w.movable && !w.stop.Load(); u++ {
		n := w.pieces[u].Need
		if w.ideals[u] = w.least(n); w.ideals[u] < inf {
			sum, count = sum+w.likely(n), count+1
		}
		if n.Protection.HasBackup() || len(n.Via)+len(n.Avoid) > 0 {
			w.ideals[u] = inf // it may have to pay far more than the least
		}
	}
	w.unitPrice = max(sum/max(count, 1), 1e-9)
}

// run searches in spells until the bounds are met or its patience ends. Where the best plan
// leaves units out, a spell that fails hands over to another kind: two try to serve more, and
// one to save a slot.
func (w *worker) run() {
	var from *plan // the plan that the last spell set out to beat
	shrinking := false
	for failures, idle := 0, 0; !w.stop.Load() && idle < cmp.Or(w.options.Patience, usualPatience)*int(w.movable); {
		best := w.best.Load()
		if best != from {
			from, idle, shrinking = best, 0, false
		}
		moves, work, start := firstSpell*int(w.movable)+idle/4, w.work, w.moves
		gained := false
		switch serve, shrink := w.prospects(best); {
		case shrink && (!serve || failures%3 == 2):
			if !shrinking {
				w.beginRepair(best, best.slots-1, nil)
			}
			gained, shrinking = w.repair(best, moves, w.temper(idle)), true
		case !serve:
			return
		case failures%3 == 0:
			w.anneal(best, moves)
			shrinking = false
		default:
			gained, shrinking = w.serveMore(best, moves), false
		}
		if gained {
			w.offer(w.snapshot())
		}
		if w.best.Load() == best {
			failures, idle = failures+1, idle+max(w.moves-start, 1)
			w.prove(int(proofShare*float64(w.work-work)), lastRound)
		}
	}
}

// temper returns the next of the tempers, starting afresh after each gain.
func (w *worker) temper(idle int) float64 {
	if w.spells++; idle == 0 {
		w.spells = 0
	}
	return tempers[w.spells%len(tempers)]
}

// serveMore tries to add all the units that a plan leaves out if they may fit, or else a cheap one.
func (w *worker) serveMore(best *plan, moves int) bool {
	w.restore(best)
	more := w.appendUnplaced(nil)
	if len(more) > 1 && (w.known().served() < w.servable || w.random.IntN(2) == 0) {
		pick := more[w.random.IntN(len(more))]
		for range 8 {
			if u := more[w.random.IntN(len(more))]; w.likely(w.pieces[u].Need) < w.likely(w.pieces[pick].Need) {
				pick = u
			}
		}
		more = []unit{pick}
	}
	w.beginRepair(best, w.slots, more)
	return w.repair(best, moves, 1)
}
