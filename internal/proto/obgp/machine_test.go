package obgp

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"pce/internal/model"
	"pce/internal/nettest"
)

const (
	four = model.SetupFour
	two  = model.SetupTwo
	hop  = tt + tp
)

var bothModes = []model.SetupMode{four, two}

func TestSetUpTakesThePapersTime(t *testing.T) {
	for n := time.Duration(2); n <= 8; n++ {
		for mode, want := range map[model.SetupMode]time.Duration{four: (4*n-3)*tp + 4*(n-1)*tt + n*ts, two: (2*n-1)*tp + 2*(n-1)*tt + n*ts} {
			for _, l := range []*line{newLine(t, int(n), 1), newLine(t, int(n), 1, classic)} {
				l.open(0, 1, 1, int(n), "low", mode)
				l.run(time.Second)
				expect(t, fmt.Sprint(int(n), " domains in ", mode, " phases"), l.ends[1], fmt.Sprint("up at ", want))
				expect(t, "the last table", l.table(int(n), int(n)-1), "set_up low")
				l.close(0, 1, 1)
				l.run(time.Second)
				l.mustBeEmpty()
			}
		}
	}
}

func TestAWavelengthPassesThroughItsFourStates(t *testing.T) {
	l := newLine(t, 3, 1)
	l.open(0, 1, 1, 3, "low", four)
	seen := []string{l.table(2, 3)}
	for range 500 {
		if l.run(tp); l.table(2, 3) != seen[len(seen)-1] {
			seen = append(seen, l.table(2, 3))
		}
	}
	expect(t, "the states", strings.Join(seen, ", "), "idle, virtual low, reserved low, set_up low")
}

// However far the lower request has come, it loses unless its reservation is firm on the first peering.
func TestALaterHigherRequestTakesAVirtualReservationAndNeverAFirmOne(t *testing.T) {
	for mode, firmAfter := range map[model.SetupMode]time.Duration{four: 8 * hop, two: 8*hop + 4*ts} {
		for later := tp / 2; later < 70*time.Millisecond; later += 3 * tp {
			l := newLine(t, 5, 1)
			l.open(0, 1, 1, 5, "low", mode)
			l.open(later, 2, 1, 5, "high", mode)
			l.run(time.Second)
			if takes := later < firmAfter; l.isUp(2) != takes || l.isUp(1) == takes {
				t.Fatalf("%s phases, %v later: %v", mode, later, l.ends)
			}
		}
	}
}

func TestAnEqualRequestTakesNothing(t *testing.T) {
	l := newLine(t, 3, 1)
	l.open(0, 1, 1, 3, "middle", four)
	l.open(tp, 2, 1, 3, "middle", four)
	l.run(time.Second)
	expect(t, "the later one", l.ends[2], "1 no_wavelength")
	expect(t, "the first is up", l.isUp(1), true)
}

func TestTheLowestIsDisplacedAndRegainsItsWavelength(t *testing.T) {
	l := newLine(t, 5, 2, func(c *Config, _ []Peer, customers map[string]int) {
		if c.AS == 2 {
			delete(customers, "high")
		}
	})
	l.open(0, 1, 1, 5, "middle", four)
	l.open(tp, 2, 1, 5, "low", four)
	l.open(2*tp, 3, 1, 5, "high", four)
	l.run(tt)
	expect(t, "the table", l.table(1, 2), "virtual middle, virtual high (low)")
	l.run(2 * hop)
	expect(t, "the refusal", l.ends[3], "2 admission_denied")
	expect(t, "the table after it", l.table(1, 2), "virtual middle, virtual low")
	l.run(time.Second)
	expect(t, "the table in the end", l.table(1, 2), "set_up middle, set_up low")
}

func TestADisplacedRequestFallsBackOnALowerOnesWavelength(t *testing.T) {
	l := newLine(t, 5, 2)
	l.open(0, 1, 1, 5, "middle", four)
	l.open(hop+tp, 2, 2, 5, "high", four)
	l.open(hop+2*tp, 3, 2, 5, "high", four)
	l.run(time.Second)
	expect(t, "with nothing to fall back on", l.isUp(1), false)

	// The second high one displaces it; the first then leaves, and a low one has that wavelength virtually.
	l = newLine(t, 5, 3, func(c *Config, _ []Peer, customers map[string]int) {
		if c.AS < 3 {
			customers["stranger"] = 2
		}
	})
	l.open(0, 1, 1, 5, "middle", four)
	l.open(tp, 2, 1, 5, "stranger", four)
	l.open(2*tp, 3, 1, 5, "high", four)
	l.open(3*tp, 4, 1, 2, "high", four)
	l.open(5*hop, 5, 1, 5, "low", four)
	l.run(time.Second)
	expect(t, "the table", l.table(1, 2), "set_up high, set_up middle, set_up high")
}

func TestEachErrorHasItsSubphaseAndFreesTheLinksBeyondInThePapersTime(t *testing.T) {
	l := newLine(t, 3, 1)
	l.open(0, 1, 2, 3, "low", four)
	l.open(time.Second, 2, 1, 3, "high", four)
	l.run(2 * time.Second)
	expect(t, "a failed discovery", fmt.Sprint(l.errors, l.ends[2]), "[2>1:6]2 no_wavelength")

	for mode, want := range map[model.SetupMode]string{four: "[4>3:7 4>5:8 3>2:7 5>6:8 2>1:7 6>7:8]", two: "[4>3:9 4>5:10 3>2:9 5>6:10 2>1:9 6>7:10]"} {
		l := newLine(t, 7, 1)
		l.open(0, 1, 1, 7, "low", mode)
		l.open(3*hop, 2, 3, 4, "high", four)
		for len(l.errors) == 0 {
			l.run(tp)
		}
		// The failing router's own processing is over by now.
		failed, undoing := l.now-tp, map[model.SetupMode]time.Duration{two: ts}[mode]
		for k := 1; k <= 2; k++ {
			for l.table(4+k, 5+k) != "idle" && l.now < time.Second {
				l.run(tp)
			}
			expect(t, fmt.Sprint("the time to free link ", k), l.now-failed, time.Duration(k+1)*tp+time.Duration(k)*tt+undoing)
		}
		l.run(time.Second)
		expect(t, "the errors", fmt.Sprint(l.errors, l.ends[1]), want+"4 displaced")
	}
}

func TestGuardBandsKeepTheLastWavelengthsForHigherClasses(t *testing.T) {
	for guarding := model.ASN(1); guarding <= 3; guarding++ {
		l := newLine(t, 3, 4, func(c *Config, _ []Peer, _ map[string]int) {
			if c.AS == guarding {
				c.GuardBands = []int{2, 1}
			}
		})
		var served []string
		for i, customer := range []string{"low", "low", "low", "middle", "middle", "high", "high"} {
			l.open(0, model.LSPID(i), 1, 3, customer, two)
			if l.run(time.Second); l.isUp(model.LSPID(i)) {
				served = append(served, customer)
			}
		}
		expect(t, "those served", fmt.Sprint(served), "[low low middle high]")
	}
}

func TestClassicOBGPKeepsOneWavelengthAndHoldsNothingVirtually(t *testing.T) {
	l := newLine(t, 3, 3, classic, func(c *Config, peers []Peer, _ map[string]int) {
		for i := range peers {
			peers[i].Wavelengths = map[model.ASN][]int{3: {0, 1}, 5: {1, 2}}[c.AS+peers[i].AS]
		}
	})
	l.open(0, 1, 1, 3, "low", four)
	l.open(tp, 2, 1, 3, "high", four)
	l.run(hop + 3*tp)
	expect(t, "during the discovery", l.table(1, 2)+"; "+l.table(2, 3), "idle, idle; idle, idle")
	l.run(time.Second)
	expect(t, "the first to reserve", l.table(1, 2)+"; "+l.table(2, 3), "idle, set_up low; set_up low, idle")
	l.open(0, 3, 1, 3, "high", four)
	l.run(time.Second)
	expect(t, "with a wavelength free on each peering, but not the same", l.ends[3], "2 no_wavelength")
}

func TestSetUpsFromBothEndsAtOnce(t *testing.T) {
	for _, mode := range bothModes {
		for _, c := range []struct {
			wavelengths int
			west, want  string
		}{{2, "low", "true true"}, {1, "low", "false true"}, {1, "high", "true false"}} {
			l := newLine(t, 2, c.wavelengths)
			l.open(0, 1, 1, 2, c.west, mode)
			l.open(0, 2, 2, 1, "low", mode)
			l.run(time.Second)
			expect(t, fmt.Sprint(mode, c), fmt.Sprint(l.isUp(1), l.isUp(2)), c.want)
		}
	}
}

func TestAutoTakesFourPhasesOnlyAfterRecentContention(t *testing.T) {
	l := newLine(t, 3, 1)
	modeOf := func(lsp model.LSPID) model.SetupMode {
		l.open(0, lsp, 1, 3, "low", model.SetupAuto)
		l.close(500*time.Millisecond, lsp, 1)
		l.run(time.Second)
		return l.opened[lsp].Mode
	}
	expect(t, "at first", modeOf(1), two)
	l.open(0, 9, 2, 3, "high", two)
	l.close(500*time.Millisecond, 9, 2)
	expect(t, "the one that is refused further on", modeOf(2), two)
	expect(t, "after that", modeOf(3), four)
	l.run(contentionMemory)
	expect(t, "much later", modeOf(4), two)
}

func TestReservationsExpireAndLightDoesNot(t *testing.T) {
	l := newLine(t, 3, 2)
	l.open(0, 1, 1, 3, "high", four)
	l.run(time.Second)
	l.open(0, 2, 1, 3, "low", four)
	l.run(hop + tp)
	l.agenda = nil // the discovery never reaches the destination
	for _, wait := range []time.Duration{59 * time.Second, 2 * time.Second} {
		expect(t, "the table", l.table(2, 3), "set_up high, virtual low")
		l.at(l.now+wait, 2, (*Router).Tick)
		l.run(wait + 10*hop)
	}
	expect(t, "the end", l.ends[2], "2 expired")
	expect(t, "the tables", l.table(1, 2)+"; "+l.table(2, 3), "set_up high, idle; set_up high, idle")
}

func TestAWavelengthIsNotGivenAgainWhileTheSendersSwitchMayLightIt(t *testing.T) {
	l := newLine(t, 2, 1)
	l.open(0, 1, 1, 2, "low", two)
	l.run(time.Second)
	l.close(0, 1, 1)
	l.run(tp)
	l.agenda[len(l.agenda)-1].at += time.Second // the source's switch is slow
	slow := l.agenda[len(l.agenda)-1]
	l.run(5 * ts)
	expect(t, "the receiver's table", l.table(2, 1), "set_up low")
	l.run(slow.at - l.now + 2*hop)
	l.mustBeEmpty()
}

func TestANeighbourHasNoSayInOthersConnections(t *testing.T) {
	l := newLine(t, 3, 1)
	l.open(0, 1, 1, 2, "low", two)
	l.run(time.Second)
	for _, m := range []Message{
		{Heading: Heading{Phase: PhaseTeardown, Connection: l.opened[1].ID}},
		{Heading: Heading{Mode: two, Connection: "1-5"}, ASPath: []model.ASN{1, 2}, Customer: "high", Wavelengths: []int{0}},
	} {
		l.at(l.now, 2, func(r *Router, now time.Time) []Action { return r.Receive("3", m, now) })
	}
	l.run(time.Second)
	expect(t, "the tables", l.table(2, 1)+"; "+l.table(2, 3), "set_up low; idle")
	expect(t, "the answers", fmt.Sprint(l.errors), "[2>3:6]")
}

// The line itself checks that no wavelength has two firm holders, and that none is taken.
func TestAnyRaceEndsInAgreementAndLeaksNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		domains, mixed, alike := rapid.IntRange(2, 5).Draw(t, "domains"), nettest.Chance(t, 3, "mixed"), !nettest.Chance(t, 4, "disagree")
		l := newLine(t, domains, rapid.IntRange(1, 4).Draw(t, "wavelengths"), func(_ *Config, peers []Peer, customers map[string]int) {
			for i := range peers {
				peers[i].Converts = !mixed || rapid.Bool().Draw(t, "converts")
			}
			if !alike {
				customers["middle"] = rapid.IntRange(0, 2).Draw(t, "priority")
			}
		})
		l.delay = func() time.Duration { return nettest.Pick(t, "delay", 0, 0, tp, 3*tt, 2*ts) }
		moment := func() time.Duration { return time.Duration(rapid.IntRange(0, 600).Draw(t, "moment")) * tp }
		sources := make([]int, rapid.IntRange(2, 16).Draw(t, "requests"))
		closed := map[int]bool{}
		for i := range sources {
			sources[i] = rapid.IntRange(1, domains).Draw(t, "from")
			to, start := 1+(sources[i]-1+rapid.IntRange(1, domains-1).Draw(t, "to"))%domains, moment()
			l.open(start, model.LSPID(i), sources[i], to, nettest.Pick(t, "customer", "low", "middle", "high"), nettest.Pick(t, "mode", four, two, model.SetupAuto))
			if closed[i] = nettest.Chance(t, 3, "closes"); closed[i] {
				l.close(start+tp+moment(), model.LSPID(i), sources[i])
			}
		}
		l.run(10 * time.Second)
		for i, source := range sources {
			if lsp := model.LSPID(i); !closed[i] && l.ends[lsp] == "" {
				t.Fatalf("request %d has not ended", i)
			} else if !closed[i] && l.isUp(lsp) {
				l.mustRunThrough(l.opened[lsp])
			}
			l.close(0, model.LSPID(i), source)
		}
		l.run(10 * time.Second)
		l.mustBeEmpty()
	})
}

func (l *line) mustRunThrough(opened *model.Connection) {
	arriving := 0
	for i, as := range opened.ASPath {
		r := l.routers[as]
		c := r.Connection(opened.ID)
		if c == nil || c.State != model.ConnectionUp || (i > 0 && c.Ingress.Wavelength != arriving) {
			l.t.Fatalf("%s arrives at AS %d on %d, which has %+v", opened.ID, as, arriving, c)
		}
		if len(c.Sides()) == 2 && !r.peers[0].Converts && !r.peers[1].Converts && c.Egress.Wavelength != arriving {
			l.t.Fatalf("AS %d converts %+v", as, c)
		}
		arriving = c.Egress.Wavelength
	}
}

// The answer is read off the record some time later, so the record must still be there.
func TestAReleasedConnectionLingersAfreshWhenANeighbourAsksAgain(t *testing.T) {
	r := NewRouter(Config{AS: 1, Linger: 2 * time.Second}, []Peer{{ID: "2", AS: 2}}, nil)
	refusal := Message{Heading: Heading{Phase: PhaseError, Subphase: DiscoveryVirtual, Connection: "1-1", Cleared: true}}
	r.Receive("2", refusal, dawn)
	if actions := r.Receive("2", refusal, dawn.Add(1999*time.Millisecond)); len(actions) > 0 {
		t.Errorf("a repeat drew %+v", actions)
	}
	for seconds, want := range []int{1, 1, 1, 1, 0} {
		if r.Tick(dawn.Add(time.Duration(seconds) * time.Second)); len(r.connections) != want {
			t.Errorf("%d records after %d s, want %d", len(r.connections), seconds, want)
		}
	}
}
