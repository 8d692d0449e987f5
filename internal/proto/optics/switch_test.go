package optics_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pce/internal/proto/control"
	"pce/internal/proto/optics"
)

func slots(link string, slot, width int) control.Port {
	return control.Port{Link: link, Slot: slot, Width: width}
}

func client(id string) control.Port { return control.Port{Client: id} }

func connect(in, out control.Port) control.CrossConnect {
	return control.CrossConnect{Owner: "route", In: in, Out: out}
}

func switchWith(t testing.TB, connects ...control.CrossConnect) *optics.Switch {
	t.Helper()
	s := new(optics.Switch)
	if err := s.Apply(control.Change{Add: connects}); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestConflictNamesWhatIsInTheWay(t *testing.T) {
	own := connect(slots("a", 4, 4), client("lp"))
	foreign := control.CrossConnect{In: client("alien"), Out: slots("b", 4, 4)}
	for _, c := range []struct {
		wanted, with control.CrossConnect
		text         string
	}{
		{connect(slots("a", 7, 2), slots("c", 7, 2)), own, "slots 7 to 8 of link a are held by route"},
		{connect(slots("c", 0, 4), control.Port{Client: "lp", Slot: 9}), own, "transponder lp is held by route"},
		{connect(slots("c", 0, 9), slots("b", 0, 9)), foreign, "slots 0 to 8 of link b are held by a foreign cross-connect"},
	} {
		err := switchWith(t, own, foreign).Apply(control.Change{Add: []control.CrossConnect{c.wanted}})
		conflict, ok := errors.AsType[*optics.ConflictError](err)
		if !ok || conflict.With != c.with || err.Error() != c.text {
			t.Errorf("adding %+v: %v, want %s", c.wanted, err, c.text)
		}
	}
}

func TestInvalidPorts(t *testing.T) {
	for _, port := range []control.Port{{}, slots("a", -1, 1), slots("a", 0, 0), slots("a", math.MaxInt, 1), {Link: "a", Width: 1, Client: "lp"}} {
		s := new(optics.Switch)
		err := s.Apply(control.Change{Add: []control.CrossConnect{connect(client("x"), client("y")), connect(client("lp"), port)}})
		if !errors.Is(err, optics.ErrInvalid) || s.Len() != 0 {
			t.Errorf("%+v: %v, and %d cross-connects", port, err, s.Len())
		}
	}
}

func TestListIsOrderedByOutput(t *testing.T) {
	want := []control.CrossConnect{
		connect(slots("b", 0, 1), client("lp")),
		connect(client("y"), slots("a", 2, 1)),
		connect(client("x"), slots("a", 10, 1)),
		connect(client("x"), slots("b", 0, 1)),
	}
	if got := switchWith(t, want[3], want[2], want[0], want[1]).List(); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

type connectSet map[control.CrossConnect]bool

// applyNaively compares every pair, by the rules as control.CrossConnect states them.
func applyNaively(before connectSet, change control.Change) (after connectSet, ok bool) {
	overlap := func(a, b control.Port) bool {
		return a.Link != "" && a.Link == b.Link && a.Slot < b.Slot+b.Width && b.Slot < a.Slot+a.Width
	}
	after = maps.Clone(before)
	for _, c := range change.Remove {
		delete(after, c)
	}
	for _, c := range change.Add {
		for held := range after {
			if held != c && (overlap(held.In, c.In) || overlap(held.Out, c.Out) || (c.Out.Client != "" && c.Out.Client == held.Out.Client)) {
				return before, false
			}
		}
		after[c] = true
	}
	return after, true
}

func TestSwitchAgreesWithANaiveOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	port := func() control.Port {
		if random.IntN(4) == 0 {
			return client(fmt.Sprint("lp", random.IntN(3)))
		}
		return slots(fmt.Sprint("link", random.IntN(3)), random.IntN(20), 1+random.IntN(3))
	}
	s, want, outcomes := new(optics.Switch), connectSet{}, map[bool]int{}
	// some draws new cross-connects, ones that are held, and ones that differ only in their owner.
	some := func() (connects []control.CrossConnect) {
		for range random.IntN(3) {
			c := connect(port(), port())
			if s.Len() > 0 && random.IntN(3) == 0 {
				c = s.List()[random.IntN(s.Len())]
			}
			if random.IntN(5) == 0 {
				c.Owner = ""
			}
			connects = append(connects, c)
		}
		return connects
	}
	for step := range 20_000 {
		change := control.Change{Remove: some(), Add: some()}
		var ok bool
		want, ok = applyNaively(want, change)
		outcomes[ok]++
		err, got := s.Apply(change), connectSet{}
		for _, c := range s.List() {
			got[c] = s.Has(c)
		}
		if (err == nil) != ok || !maps.Equal(got, want) || s.Len() != len(want) {
			t.Fatalf("step %d, %+v: %v\ngot  %v\nwant %v", step, change, err, got, want)
		}
	}
	if min(outcomes[true], outcomes[false]) < 2_000 {
		t.Errorf("the changes were too one-sided: %v", outcomes)
	}
}

func BenchmarkApplyAmong8000(b *testing.B) {
	var all []control.CrossConnect
	for i := range 8000 {
		all = append(all, connect(slots(fmt.Sprint(i%8), i/8, 1), slots(fmt.Sprint((i+1)%8), i/8, 1)))
	}
	s := switchWith(b, all...)
	for i := 0; b.Loop(); i++ {
		one := all[i%len(all):][:1]
		if err := s.Apply(control.Change{Remove: one, Add: one}); err != nil {
			b.Fatal(err)
		}
	}
}
