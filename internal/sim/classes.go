package sim

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"pce/internal/model"
	"pce/internal/proto/obgp"
)

// Contest is requests of three classes that compete for the wavelengths of some Domains. High,
// medium and low ones come as 1 to 2 to 3.
type Contest struct {
	Domains
	// Rate is the mean number of requests in a second, at each source.
	Rate float64
	// Holding is the mean of the exponential time for which a lightpath stays up.
	Holding time.Duration
	// Burst, if above 0, has requests come that many at once at every source, spread evenly at
	// random over Window. It is then the bursts that are Poisson.
	Burst  int
	Window time.Duration
	// Requests are counted after Warmup others, over all the sources.
	Warmup, Requests int
}

// Score is how one source's requests fared in one trial, by class.
type Score struct {
	Offered, Up [Classes]int
	// Setup adds up the set-up times of those that came up.
	Setup time.Duration
}

// Success returns the share of the requests that came up.
func (s Score) Success() float64 { return quotient(sum(s.Up[:]), sum(s.Offered[:])) }

// SuccessOf returns the measure of Success within a class.
func SuccessOf(class int) func(Score) float64 {
	return func(s Score) float64 { return float64(s.Up[class]) / float64(s.Offered[class]) }
}

// SetupMs returns the mean set-up time.
func (s Score) SetupMs() float64 { return Milliseconds(s.Setup) / float64(sum(s.Up[:])) }

// Scores are those of one source, in order of seed.
type Scores []Score

// Estimate returns a measure's mean over the seeds.
func (s Scores) Estimate(measure func(Score) float64) Estimate {
	return EstimateOf(measureAll(s, measure))
}

// GainOver returns by how much a measure is higher than in another contest on the same requests.
func (s Scores) GainOver(other Scores, measure func(Score) float64) Estimate {
	gains := measureAll(s, measure)
	for i := range gains {
		gains[i] -= measure(other[i])
	}
	return EstimateOf(gains)
}

// Contests returns, for each contest, the scores of the far source and then of any near one.
func (r Runner) Contests(ctx context.Context, contests ...Contest) ([][]Scores, error) {
	results, requests := make([][]Scores, len(contests)), 0.0
	for i, c := range contests {
		if err := c.check(); err != nil {
			return nil, err
		}
		if !(c.Rate > 0) || c.Requests < 1 || c.Warmup < 0 {
			return nil, invalid("%d requests at %v a second leave nothing to measure", c.Requests, c.Rate)
		}
		for range c.paths() {
			results[i] = append(results[i], make(Scores, max(r.Seeds, 0)))
		}
		requests += float64(c.Warmup + c.Requests)
	}
	meter := r.newMeter(requests)
	err := r.spread(ctx, len(contests), func(ctx context.Context, contest, repeat int) error {
		c := contests[contest]
		scores, err := c.run(ctx, r.seed(repeat))
		for source, score := range scores {
			results[contest][source][repeat] = score
		}
		meter.add(c.Warmup + c.Requests)
		return err
	})
	return results, err
}

// bout is one trial of a Contest. All its chances are drawn as requests arrive, so one seed
// gives the same requests whatever becomes of them.
type bout struct {
	Contest
	network *internetwork
	random  *rand.Rand
	made    int
	open    map[model.LSPID]attempt
	scores  []Score
}

type attempt struct {
	source, class int
	start         time.Time
	holding       time.Duration
}

func (c Contest) run(ctx context.Context, seed uint64) ([]Score, error) {
	n := c.build()
	b := &bout{Contest: c, network: n, random: rand.New(rand.NewPCG(seed, 179)), open: map[model.LSPID]attempt{}, scores: make([]Score, len(n.paths))}
	n.ended = b.end
	b.arrive()
	if _, cancelled := n.runUntil(func() bool { return ctx.Err() != nil }); cancelled {
		return nil, ctx.Err()
	}
	if len(b.open) > 0 {
		return nil, fmt.Errorf("with seed %d, %d requests neither came up nor failed", seed, len(b.open))
	}
	return b.scores, n.checkEmpty()
}

// arrive makes the next request or burst, and schedules the one after.
func (b *bout) arrive() {
	sources := len(b.scores)
	gap := 1 / (b.Rate * float64(sources))
	if b.Burst == 0 {
		b.offer(b.random.IntN(sources), 0)
	} else {
		gap = float64(b.Burst) / b.Rate
		for i := range b.Burst * sources {
			b.offer(i%sources, time.Duration(b.random.Float64()*float64(b.Window)))
		}
	}
	if b.made < b.Warmup+b.Requests {
		b.network.clock.After(time.Duration(b.random.ExpFloat64()*gap*float64(time.Second)), b.arrive)
	}
}

func (b *bout) offer(source int, delay time.Duration) {
	b.made++
	number, clock := model.LSPID(b.made), b.network.clock
	a := attempt{
		source: source, class: [...]int{0, 0, 0, 1, 1, 2}[b.random.IntN(6)],
		start: clock.Now().Add(delay), holding: time.Duration(b.random.ExpFloat64() * float64(b.Holding)),
	}
	b.open[number] = a
	clock.After(delay, func() { b.network.request(number, source, a.class) })
}

func (b *bout) end(source *router, outcome obgp.Action) {
	number, clock := outcome.Connection.LSP, b.network.clock
	a, up := b.open[number], outcome.Kind == obgp.Up
	delete(b.open, number)
	if up {
		clock.After(a.holding, func() { b.network.perform(source, source.Close(outcome.Connection.ID, clock.Now())) })
	}
	if score := &b.scores[a.source]; int(number) > b.Warmup && int(number) <= b.Warmup+b.Requests {
		score.Offered[a.class]++
		if up {
			score.Up[a.class]++
			score.Setup += clock.Now().Sub(a.start)
		}
	}
}
