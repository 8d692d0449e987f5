package whatif

import (
	"slices"
	"testing"
	"time"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/optics"
	"pce/internal/proto/rsvp/rsvpnet"
	"pce/internal/sim"
)

// calm is long enough for switchovers, detours and new backups to be over.
const calm = 1200 * time.Millisecond

// signalled returns CONUS with agents, on the virtual clock, loaded until requests are refused.
func signalled(t testing.TB, slots, requests int) *sim.Signalled {
	doc := nettest.Read(t, nettest.CONUS)
	doc.Grid, doc.Restoration = &model.GridSpec{Slots: &slots}, &model.Restoration{WaitToRestoreS: new(0.1)}
	s, err := sim.NewSignalled(doc, rsvpnet.Options{Switching: 5 * time.Millisecond, PCEDelay: 5 * time.Millisecond})
	must(t, err)
	next := nettest.Traffic(s.State().Topology(), 1, nettest.AllClasses...)
	for range requests {
		_, _ = s.Book(next()) // the network is meant to fill
	}
	s.Run(calm)
	return s
}

// lightAfter cuts a link or has the operator set it down, and sorts the LSPs that were on it by
// where their light then goes. It repairs the link afterwards.
func lightAfter(t testing.TB, s *sim.Signalled, link string, cut bool) (o outcome) {
	set := func(state model.Status, fibre func(string)) {
		if cut {
			fibre(link)
		} else {
			must(t, s.Do(func(e *engine.Engine, origin model.Origin) error {
				return e.SetState(model.ElementLink, link, state, origin)
			}))
		}
		s.Run(calm)
		must(t, s.Err())
	}
	index, _ := s.State().Topology().LinkIndex(link)
	hit := litOver(s.State(), []model.Risk{model.Risk(index)})
	set(model.StatusDown, s.Cut)
	defer set(model.StatusUp, s.Mend)
	for _, before := range hit {
		forth, _ := s.LightOf(before.Lightpaths[0])
		backup, fate := s.State().Topology().NameRoute(before.Lightpaths[0].Backup), restored
		if !s.Lit(before.ID) {
			fate = lost
		} else if backup != nil && slices.EqualFunc(backup.Hops, forth, func(a model.NamedHop, b optics.Hop) bool { return a.Link == b.Link && a.Slot == b.Slot }) {
			fate = switched
		}
		o[fate] = append(o[fate], before.ID.String())
	}
	return o
}

// predict forecasts the failure of one link.
func predict(t testing.TB, s *sim.Signalled, link string) outcome {
	return outcomeOf(solve(t, s.State(), Request{Sets: []model.Elements{{Links: []string{link}}}}).Failures[0])
}

func TestWithAgentsTheLightGoesWherePredicted(t *testing.T) {
	if testing.Short() {
		t.Skip("it signals across CONUS")
	}
	t.Parallel()
	s := signalled(t, 12, 110)
	var totals [3]int
	for i, link := range s.State().Topology().Links {
		predicted := predict(t, s, link.ID)
		if seen := lightAfter(t, s, link.ID, i%4 > 0); !seen.equal(predicted) {
			t.Errorf("%s: predicted %v, and then %v", link.ID, predicted, seen)
		}
		for fate, lsps := range predicted {
			totals[fate] += len(lsps)
		}
	}
	lsps, _ := s.State().Size()
	if t.Logf("%d LSPs; switched, restored and lost: %v", lsps, totals); slices.Contains(totals[:], 0) {
		t.Error("the test does not cover every outcome")
	}
}

// BenchmarkAgreementWithAgents cuts every link of a full CONUS, and counts the LSPs whose light
// does not go where predicted.
func BenchmarkAgreementWithAgents(b *testing.B) {
	for b.Loop() {
		s, fates, wrong := signalled(b, 40, 380), 0, 0
		for _, link := range s.State().Topology().Links {
			predicted := predict(b, s, link.ID)
			for fate, seen := range lightAfter(b, s, link.ID, true) {
				fates += len(seen)
				wrong += len(slices.DeleteFunc(seen, func(id string) bool { return slices.Contains(predicted[fate], id) }))
			}
		}
		b.ReportMetric(float64(fates), "fates")
		b.ReportMetric(float64(wrong), "wrong")
	}
}
