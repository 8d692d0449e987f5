package defrag

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
)

func TestMain(m *testing.M) { nettest.Main(m) }

var anyone = model.Origin{Actor: "tester"}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustBeSound(t rapid.TB, e *engine.Engine) {
	t.Helper()
	if faults := e.State().Verify(); len(faults) > 0 {
		t.Fatal(faults)
	}
}

// solve returns a result that has been stored and read back.
func solve(t rapid.TB, e *engine.Engine, limit int) (stored *Result) {
	t.Helper()
	result, err := Solve(context.Background(), e.State().Clone(), Request{MaxMoves: &limit}, nil)
	must(t, err)
	text, err := json.Marshal(result)
	must(t, err)
	must(t, json.Unmarshal(text, &stored))
	return stored
}

// gappy has one link of 8 slots, of which lsp-2, lsp-4 and lsp-6 hold 1, 3 and 5.
func gappy(t *testing.T) *engine.Engine {
	e := engine.New(inventory.New(nettest.Build(t, nettest.Sketch(8, "A-B", "C-D"))))
	for range 6 {
		_, err := e.Book(model.Request{Source: "A", Destination: "B", Algorithm: model.AlgorithmShortest}, anyone)
		must(t, err)
	}
	for _, id := range []model.LSPID{1, 3, 5} {
		must(t, e.Delete(id, anyone))
	}
	return e
}

func TestTheMostValuableMoveComesFirst(t *testing.T) {
	e := gappy(t)
	result := solve(t, e, 1)
	if len(result.Moves) != 1 || result.Moves[0].LSPs[0] != "lsp-6" || result.Moves[0].To.Working.Hops[0].Slot != 0 {
		t.Fatalf("the moves are %+v, want lsp-6 to slot 0", result.Moves)
	}
	want := model.LinkGain{
		Link: "A-B", Before: model.LinkRoom{FreeSlots: 5, FreeBlocks: 4, LargestFreeBlock: 2}, After: model.LinkRoom{FreeSlots: 5, FreeBlocks: 2, LargestFreeBlock: 4},
	}
	if result.Before.SlotsUsed != 6 || result.After.SlotsUsed != 4 || result.After.Fragmentation != 2.0/26 || !slices.Equal(result.Links, []model.LinkGain{want}) {
		t.Errorf("the gain is %+v", result)
	}
	if all := solve(t, e, 100); len(all.Moves) != 2 || all.After.SlotsUsed != 3 || all.After.Fragmentation != 0 || !all.Complete {
		t.Errorf("without a cap the result is %+v", all)
	}
}

func TestApplyIsRefusedOnlyForChangesThatMatter(t *testing.T) {
	e := gappy(t)
	result := solve(t, e, 100)
	_, err := e.Book(model.Request{Source: "C", Destination: "D"}, anyone)
	must(t, err)
	squatter, err := e.Book(model.Request{Source: "A", Destination: "B", Constraints: &model.Constraints{Slot: new(2)}}, anyone)
	must(t, err)
	e.State().DiscardChanges()

	refusal, _ := errors.AsType[*model.Error](Apply(e, result, anyone))
	if refusal == nil || refusal.Code != model.CodeMoveConflict || !slices.Equal(refusal.LSPs, []string{"lsp-4", squatter.ID.String()}) ||
		!slices.Equal(refusal.Links, []string{"A-B"}) || !e.State().TakeChanges().Empty() {
		t.Fatalf("got %+v, want a conflict with the squatter and no change", refusal)
	}
	must(t, e.Delete(squatter.ID, anyone))
	block := func(slots ...int) {
		_, err := e.PutLink(model.Link{ID: "A-B", A: "A", Z: "B", BlockedSlots: slots}, anyone)
		must(t, err)
	}
	block(2)
	if err := Apply(e, result, anyone); model.CodeOf(err) != model.CodeMoveConflict || e.State().Spectrum().Free(0).Has(2) {
		t.Fatalf("a move to a blocked slot gave %v", err)
	}
	block()
	must(t, e.Delete(6, anyone))
	must(t, Apply(e, result, anyone))
	if figures, _ := measure(e.State()); figures.SlotsUsed != 3 {
		t.Errorf("%d slots are used, want 3", figures.SlotsUsed)
	}
	if err := Apply(e, result, anyone); model.CodeOf(err) != model.CodeMoveConflict {
		t.Errorf("a second time gave %v", err)
	}
}

func TestSolveKeepsToItsContextAndCap(t *testing.T) {
	e := gappy(t)
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if result, err := Solve(late, e.State().Clone(), Request{}, nil); err != nil || result.Complete || result.After != result.Before {
		t.Errorf("past the deadline: %+v, %v", result, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	if _, err := Solve(cancelled, e.State().Clone(), Request{}, func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled: %v", err)
	}
	if _, err := Solve(t.Context(), e.State(), Request{MaxMoves: new(0)}, nil); model.CodeOf(err) != model.CodeInvalid {
		t.Errorf("a cap of 0: %v", err)
	}
}

// expiring is a context whose deadline comes after it has been asked so many times.
type expiring struct {
	context.Context
	left int
}

func (e *expiring) Err() error {
	if e.left--; e.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestADeadlineKeepsWhatHasBeenSurveyed(t *testing.T) {
	e := churned(t, flexCONUS(t), 1, nettest.AllClasses)
	result, err := Solve(&expiring{t.Context(), 200}, e.State().Clone(), Request{MaxMoves: new(model.MaxMoves)}, nil)
	must(t, err)
	must(t, Apply(e, result, anyone))
	mustBeSound(t, e)
	if after, _ := measure(e.State()); result.Complete || len(result.Moves) < 20 || after != result.After {
		t.Errorf("%d moves, complete: %t", len(result.Moves), result.Complete)
	}
}

// clashes compares slot by slot, without the inventory's indexes.
func clashes(a, b *model.NamedRoute, bothWays bool) bool {
	return a != nil && b != nil && slices.ContainsFunc(a.Hops, func(one model.NamedHop) bool {
		return slices.ContainsFunc(b.Hops, func(other model.NamedHop) bool {
			return one.Link == other.Link && (bothWays || one.From == other.From) && one.Slot < other.Slot+b.Slots && other.Slot < one.Slot+a.Slots
		})
	})
}

func TestEveryMoveIsMadeBeforeItBreaks(t *testing.T) {
	made := 0
	rapid.Check(t, func(t *rapid.T) {
		doc := nettest.Document(t)
		*doc.Grid.Slots *= 3
		e := engine.New(inventory.New(nettest.Build(t, doc)))
		topology := e.State().Topology()
		var ids []model.LSPID
		for range 20 {
			if view, err := e.Book(nettest.MixedRequest(t, topology, ids), anyone); err == nil {
				ids = append(ids, view.ID)
			}
		}
		for _, id := range ids {
			if nettest.Chance(t, 2, "delete") || e.State().LSP(id).State == model.StatePreempted {
				must(t, e.Delete(id, anyone))
			}
		}
		result, judge := solve(t, e, 100), newAppraiser(e.State())
		var links []model.Risk
		for link := range topology.Links {
			links = append(links, model.Risk(link))
		}
		for _, move := range result.Moves {
			id, _ := model.ParseLightpathID(move.Lightpath)
			moving, worth := e.State().Lightpath(id), judge.worth(links)
			for c := range e.State().Lightpaths(0) {
				held, bothWays := topology.PlacementOf(c.Lightpath), c.Bidirectional || moving.Bidirectional
				shared := c.Shares(model.RoleBackup) && moving.Shares(model.RoleBackup)
				if (!move.To.Working.Equal(move.From.Working) && (clashes(move.To.Working, held.Working, bothWays) || clashes(move.To.Working, held.Backup, bothWays))) ||
					(!move.To.Backup.Equal(move.From.Backup) && (clashes(move.To.Backup, held.Working, bothWays) || (!shared && clashes(move.To.Backup, held.Backup, bothWays)))) {
					t.Fatalf("%s takes slots of %s", move.Lightpath, c.ID)
				}
			}
			must(t, e.Move([]model.Move{move}, "a test", anyone))
			mustBeSound(t, e)
			if (moving.Backup == nil) != (move.From.Backup == nil) || judge.worth(links) <= worth {
				t.Fatalf("the move of %s loses its backup, or gains nothing", move.Lightpath)
			}
			made++
		}
		if after, _ := measure(e.State()); after != result.After {
			t.Fatalf("the plan promised %+v, and gave %+v", result.After, after)
		}
	})
	if made == 0 {
		t.Error("nothing was moved")
	}
}

func TestValueAgreesWithCountingSlotBySlot(t *testing.T) {
	a := newAppraiser(inventory.New(nettest.Build(t, nettest.Flex(nettest.Sketch(1, "A-B"), 384))))
	rapid.Check(t, func(t *rapid.T) {
		copy(a.scratch, rapid.SliceOfN(rapid.Uint64(), 6, 6).Draw(t, "free"))
		want := -2 * float64(roomIn(a.scratch).FreeBlocks)
		for slot := range a.scratch.All() {
			want += 1 + highSlotBonus*float64(slot)/384
		}
		if got := a.value(a.scratch); math.Abs(got-want) > 1e-6 {
			t.Fatalf("the value is %v, want %v", got, want)
		}
	})
}
