package pack

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"pce/internal/inventory"
	"pce/internal/plan/parallel"
)

const (
	// The bounds get this much work and this many rounds before the search begins.
	firstProofWork   = 40_000_000
	firstProofRounds = 200
	// boardBytes caps the memory of all the workers' boards, by using fewer workers.
	boardBytes = 1 << 30
)

// Options say how to search.
type Options struct {
	// AnySlots ends the search once no more can be served, whatever slots that takes.
	AnySlots bool
	Workers  int
	Seed     uint64
	// Patience is the number of moves for each lightpath after which a search that has gained nothing gives up. Default: 20,000.
	Patience int
	// Progress, if set, is told of each better plan or bound, by one goroutine at a time.
	Progress func(Standing)
	// OnStart, if set, is the first thing that each new goroutine runs.
	OnStart func()
}

// Standing compares the best plan with the bounds.
type Standing struct{ Served, ServedBound, Slots, SlotsBound int }

// Packer plans one set of needs: call Sketch, then Hint or Drop what has no place, then Improve and Tidy.
type Packer struct {
	network   *ground
	needs     []Need
	firstUnit []unit // by need, and one more
	startStep int
	options   Options
	halt      atomic.Bool
	// Until a plan has been constructed, even a first plan that meets its objective is worth bettering.
	constructed atomic.Bool
	first       *worker
	sketched    unit
	dropped     map[*Need]bool
	// The LSPs that are served if every unit has a place, and if all but the dropped ones have.
	asked, servable int

	best    atomic.Pointer[plan]
	proved  atomic.Pointer[bounds]
	telling sync.Mutex // held to replace best, and to tell of progress
	told    Standing
	proving sync.Mutex
	prover  *prover
}

// New returns a Packer that keeps the needs, which together serve so many LSPs. It reads the State only now.
func New(state *inventory.State, needs []Need, lsps int, options Options) *Packer {
	p := &Packer{network: newGround(state), needs: needs, firstUnit: []unit{1}, options: options, dropped: map[*Need]bool{}, asked: lsps, servable: lsps}
	for i := range needs {
		p.firstUnit = append(p.firstUnit, p.firstUnit[i]+unit(needs[i].Count))
	}
	p.startStep = p.network.step(needs)
	p.first = p.newWorker(0)
	p.best.Store(p.first.snapshot())
	return p
}

// watch halts the searches when a context ends, until the function that it returns is called.
func (p *Packer) watch(ctx context.Context) (done func()) {
	p.halt.Store(ctx.Err() != nil)
	halted := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		p.halt.Store(true)
		close(halted)
	})
	return func() {
		if !cancel() {
			<-halted
		}
	}
}

// Sketch makes a first plan quickly, by cheapest routes and first fit. It goes on from where it
// left off until it has tried so many lightpaths, and reports whether that was all of them.
func (p *Packer) Sketch(ctx context.Context, lightpaths int) (complete bool) {
	defer p.watch(ctx)()
	var units []unit
	for ; p.sketched < min(unit(lightpaths), p.first.movable); p.sketched++ {
		u := p.sketched + 1
		units, p.first.hints[u] = append(units, u), p.first.pieces[u].Hint
	}
	p.first.fill(units, p.network.slots, 1.001)
	p.offer(p.first.snapshot())
	return p.sketched == p.first.movable && !p.halt.Load()
}

// Served returns the number of LSPs that the best plan serves.
func (p *Packer) Served() int { return p.served(p.best.Load()) }

// Lays returns the places of a need's lightpaths in the best plan.
func (p *Packer) Lays(need int) []Lay {
	return p.best.Load().lays[p.firstUnit[need]:p.firstUnit[need+1]]
}

// Hint gives routes that meet a need.
func (p *Packer) Hint(need int, lay Lay) { p.needs[need].Hint = lay }

// Drop gives up on a need that has no place and can have none.
func (p *Packer) Drop(need int) {
	p.dropped[&p.needs[need]] = true
	p.servable -= p.needs[need].Count * p.needs[need].Worth
}

// Improve searches until the bounds are met, the search has long stopped gaining, or the context
// ends. The flows are all the traffic that some plan might serve.
func (p *Packer) Improve(ctx context.Context, flows []Flow) {
	defer p.watch(ctx)()
	p.prover = newProver(p.network, flows, &p.halt)
	p.prove(0, 0)
	p.first.prepare(nil)
	if p.best.Load().missing > p.asked-p.servable {
		p.first.construct(p.network.slots) // so that the bounds aim at about the right number
	}
	p.prove(firstProofWork, firstProofRounds)
	scarcity := p.prover.scarcity()
	if p.halt.Load() || p.first.movable == 0 {
		return
	}
	workers := max(1, min(p.options.Workers, boardBytes/(4*p.network.arcs*p.network.slots+1)))
	parallel.Run(workers, p.options.OnStart, func(number int) {
		w := p.first
		if number == 0 {
			defer p.halt.Store(true) // the search ends with the first worker's patience
		} else {
			w = p.newWorker(number)
		}
		if w.prepare(scarcity); !p.halt.Load() {
			w.construct(p.SlotsBound(p.Served()))
			p.constructed.Store(true)
			w.run()
		}
	})
}

// Tidy shortens the best plan's routes, where that takes no further slot.
func (p *Packer) Tidy(ctx context.Context) {
	defer p.watch(ctx)()
	if !p.halt.Load() {
		p.best.Store(p.first.tidy(p.best.Load()))
	}
}

// ServedBound returns a number of LSPs that no plan exceeds. It needs Improve to have run.
func (p *Packer) ServedBound() int { return p.known().served() }

// SlotsBound returns a number of slots that every plan takes that serves so many LSPs. It needs Improve to have run.
func (p *Packer) SlotsBound(served int) int { return p.known().slots(served) }

func (p *Packer) known() bounds { return *p.proved.Load() }

func (p *Packer) served(best *plan) int { return max(0, p.asked-best.missing) }

// prospects reports whether the bounds leave room to serve more than a plan, and to save a slot.
func (p *Packer) prospects(best *plan) (serve, shrink bool) {
	served := p.served(best)
	return served < min(p.servable, p.ServedBound()), !p.options.AnySlots && best.slots > p.SlotsBound(served)
}

// prove works on the bounds, unless another worker is at it.
func (p *Packer) prove(work, rounds int) {
	if !p.proving.TryLock() {
		return
	}
	defer p.proving.Unlock()
	best := p.best.Load()
	p.prover.refine(p.served(best), best.slots, work, rounds)
	p.proved.Store(new(slices.Clone(p.prover.most)))
	p.telling.Lock()
	defer p.telling.Unlock()
	p.tell()
}

// offer makes a plan the best if it serves more, or as many in fewer slots.
func (p *Packer) offer(found *plan) {
	p.telling.Lock()
	defer p.telling.Unlock()
	if best := p.best.Load(); found.missing < best.missing || (found.missing == best.missing && found.slots < best.slots) {
		p.best.Store(found)
		p.tell()
	}
}

// tell reports any progress, and halts the searches once the bounds are met.
func (p *Packer) tell() {
	best := p.best.Load()
	now := Standing{Served: p.served(best), ServedBound: p.asked, Slots: best.slots}
	if p.proved.Load() != nil {
		now.ServedBound, now.SlotsBound = p.ServedBound(), p.SlotsBound(now.Served)
		if serve, shrink := p.prospects(best); !serve && !shrink && p.constructed.Load() {
			p.halt.Store(true)
		}
	}
	if now != p.told && p.options.Progress != nil {
		p.options.Progress(now)
	}
	p.told = now
}
