package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pce/internal/engine"
	"pce/internal/model"
)

// mishap does something at random to a network with agents. If that is a fault, it returns the repair.
func (r *rig) mishap(random *rand.Rand, next func() model.Request) (repair func()) {
	t, lsps := r.State().Topology(), slices.Collect(r.State().LSPs(0))
	link, node := t.Links[random.IntN(len(t.Links))].ID, t.Nodes[random.IntN(len(t.Nodes))].ID
	switch random.IntN(12) {
	case 0:
		r.Cut(link)
		return func() { r.Mend(link) }
	case 1:
		r.SetFailed(node, true)
		return func() { r.SetFailed(node, false) }
	case 2:
		r.SetReachable(false, node)
		return func() { r.SetReachable(true, node) }
	case 3:
		r.Restart(node)
	case 4:
		r.must(r.Delete(lsps[random.IntN(len(lsps))].ID))
	case 5:
		doc := t.Document()
		slices.Reverse(doc.Links) // which renumbers every route
		r.must(r.Do(func(e *engine.Engine, origin model.Origin) error { return e.PutNetwork(doc, origin) }))
	case 6:
		r.must(r.Do(func(e *engine.Engine, origin model.Origin) error {
			_, err := e.ScheduleWindow(model.WindowRequest{Elements: model.Elements{Links: []string{link}}, EndsAt: new(origin.At.Add(time.Second))}, origin)
			return err
		}))
	default:
		request := next()
		request.SetupPriority = new(random.IntN(8))
		_, _ = r.Book(request) // a refusal is as good a step as any
	}
	return nil
}

func TestMishapsAmidMovesLoseNoLSPAndLeaveNothingBehind(t *testing.T) {
	abandoned := 0
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, next := fragmented(t, seed)
			random, established := rand.New(rand.NewPCG(seed, 3)), r.State().Counters().LSP
			r.defragment()
			var repairs []func()
			for range 12 {
				r.Run(time.Duration(random.IntN(20)) * time.Millisecond)
				if repair := r.mishap(random, next); repair != nil {
					repairs = append(repairs, repair)
				}
				r.verify()
			}
			r.Run(3 * time.Second)
			for _, repair := range repairs {
				repair()
			}
			r.finish()
			r.Run(time.Minute)
			r.verify()
			r.expectAllInOrder(established)
			abandoned += r.count(model.EventLSPMoveAbandoned)
		})
	}
	if abandoned == 0 {
		t.Error("nothing got in the way of a move")
	}
}

// expectAllInOrder requires every LSP to be lit on its working route, unless it has been preempted,
// or came after the established ones and failed.
func (r *rig) expectAllInOrder(established model.LSPID) {
	r.t.Helper()
	preempted := map[string]bool{}
	for _, event := range r.events {
		preempted[event.Subject] = preempted[event.Subject] || event.Type == model.EventLSPPreempted
	}
	for lsp := range r.State().LSPs(0) {
		excused := lsp.State == model.StatePreempted || (lsp.State == model.StateFailed && (lsp.ID > established || preempted[lsp.ID.String()]))
		if active := r.State().View(lsp).Active(); !excused && (!r.Lit(lsp.ID) || lsp.State != model.StateUp || active != model.RoleWorking) {
			r.t.Errorf("%s is %s (%s) on its %s, lit: %t", lsp.ID, lsp.State, lsp.Reason, active, r.Lit(lsp.ID))
		}
	}
	if left := slices.Collect(r.State().Teardowns()); len(left) > 0 {
		r.t.Errorf("slots still wait for %+v", left[0])
	}
}
