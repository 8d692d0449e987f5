package demands

import (
	"cmp"
	"context"
	"time"

	"pce/internal/engine"
	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan/pack"
	"pce/internal/rwa"
)

// Options say how a plan is searched for.
type Options struct {
	// Workers is the number of searches that run side by side. Default: 1.
	Workers int
	// Patience is the number of moves for each lightpath after which a search that has gained
	// nothing gives up. Default: 20,000.
	Patience int
	// Progress, if set, is told of each better plan or bound, by one goroutine at a time. It must be quick.
	Progress func(Figures)
	// OnStart, if set, is the first thing that each new goroutine of the search runs.
	OnStart func()
}

// planner turns demands into needs for lightpaths, has them packed, and turns those into LSPs.
type planner struct {
	state  *inventory.State
	t      *model.Topology
	engine *engine.Engine
	router *rwa.Router
	wants  []want
	order  []*want // of booking: by setup priority, and each after those that it follows
	needs  []pack.Need
	packer *pack.Packer
	// tried says that there was time to look for a place for every LSP.
	tried bool
}

// Solve plans a request that Check has passed. It searches until the bounds are met, the search has
// long stopped gaining, or the context ends, and returns the best plan found. It leaves that plan
// booked in the State, which must be the caller's own copy.
func Solve(ctx context.Context, state *inventory.State, request model.PlanRequest, options Options) (*Result, error) {
	p := &planner{state: state, t: state.Topology(), engine: engine.New(state), router: rwa.NewRouter(state)}
	p.router.Begin()
	result, anySlots := &Result{}, request.Objective == model.MostServed
	for i := range request.Demands {
		result.Requested += request.Demands[i].LSPs()
	}
	tell := func(s pack.Standing) {
		if options.Progress != nil {
			options.Progress(Figures{result.Requested, s.Served, s.ServedBound, s.Slots, s.SlotsBound})
		}
	}

	p.read(request.Demands)
	working, endWorking := endingEarly(ctx, time.Duration(len(p.wants))*answerTime)
	defer endWorking()
	lsps := p.gatherNeeds(working)
	p.packer = pack.New(state, p.needs, lsps, pack.Options{
		AnySlots: anySlots, Workers: options.Workers, Seed: uint64(*cmp.Or(request.Seed, new(0))), Patience: options.Patience,
		Progress: tell, OnStart: options.OnStart,
	})
	sketched := inParts(working, func(int) time.Duration { return p.finishing(p.packer.Served()) }, p.packer.Sketch)
	likely := min(lsps, 2*p.packer.Served())
	tidying, endTidying := endingEarly(working, p.finishing(likely)+p.engineTime(lsps))
	defer endTidying()
	searching, endSearching := endingEarly(tidying, p.pass(likely))
	defer endSearching()
	p.diagnose(tidying)
	p.tried = sketched && tidying.Err() == nil
	p.packer.Improve(searching, p.flows())
	p.packer.Tidy(tidying)

	writing, endWriting := endingEarly(ctx, time.Duration(p.packer.Served())*storeTime)
	defer endWriting()
	if err := p.write(writing, result); err != nil {
		return nil, err
	}
	result.Served, result.ServedBound = len(result.LSPs), p.packer.ServedBound()
	result.LowerBound = p.packer.SlotsBound(result.Served)
	result.Optimal = result.Served == result.ServedBound && (anySlots || result.SlotsUsed == result.LowerBound)
	tell(pack.Standing{Served: result.Served, ServedBound: result.ServedBound, Slots: result.SlotsUsed, SlotsBound: result.LowerBound})
	return result, nil
}

// diagnose asks the engine's exact search about each demand that the first plan left out
// altogether. Either that finds routes to start from, or no plan can serve the demand.
func (p *planner) diagnose(ctx context.Context) {
	for i := range p.wants {
		w := &p.wants[i]
		if ctx.Err() != nil {
			return
		}
		if w.refusal != nil || w.byEngine || p.anyPlaced(w) {
			continue
		}
		mark := p.state.Mark()
		p.router.Begin()
		segments, outcome := p.router.Place(&w.demand)
		if outcome == graph.Found && w.spec.Layer == model.LayerOptical {
			l := p.state.Lightpath(segments[0].Lightpath)
			p.packer.Hint(w.needs[0], pack.Lay{Working: l.Working, Backup: l.Backup})
		}
		if p.state.Rollback(mark); outcome != graph.Impossible {
			continue
		}
		if w.refusal = p.router.Explain(&w.demand, outcome); w.spec.Layer == model.LayerOptical {
			p.packer.Drop(w.needs[0])
		}
	}
}

func (p *planner) anyPlaced(w *want) bool {
	for nth := range w.LSPs() {
		if p.legsOf(w, nth) != nil {
			return true
		}
	}
	return false
}

// flows lists the traffic that some plan might serve.
func (p *planner) flows() (flows []pack.Flow) {
	for i := range p.wants {
		w := &p.wants[i]
		if w.refusal != nil {
			continue
		}
		flow := pack.Flow{Need: new(p.needOf(&w.demand, w.LSPs(), 1))}
		if w.spec.Layer == model.LayerPacket {
			flow.Packets = w.spec.Rate
		}
		flows = append(flows, flow)
	}
	return flows
}
