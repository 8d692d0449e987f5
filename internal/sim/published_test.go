package sim

import (
	"math"
	"testing"
)

func TestFirstFitMatchesThePublishedFigures(t *testing.T) {
	eachPublished(t, func(t *testing.T, p Published) {
		policy, _, _ := BlockingPolicies()
		got := run(t, 10, under(publishedScenario(t, p, 100_000), policy)...)[0].Estimate(Tally.Blocking)
		t.Logf("%.2f ± %.2f%%", 100*got.Mean, 100*got.Margin)
		if math.Abs(got.Mean-p.FirstFit) > p.FirstFitError {
			t.Errorf("the published figure is %.2f ± %.2f%%", 100*p.FirstFit, 100*p.FirstFitError)
		}
	})
}

func TestPricedBlocksLessThanTheStrongestFirstFit(t *testing.T) {
	eachPublished(t, func(t *testing.T, p Published) {
		_, firstFit, priced := BlockingPolicies()
		results := run(t, 6, under(publishedScenario(t, p, 25_000), firstFit, priced)...)
		ratio := results[1].RatioTo(results[0], Tally.Blocking)
		t.Logf("priced blocks %.2f ± %.2f times as often", ratio.Mean, ratio.Margin)
		if !(ratio.Mean <= 0.7) {
			t.Error("want 0.7 at most")
		}
	})
}

// eachPublished runs a subtest for each published setting.
func eachPublished(t *testing.T, test func(*testing.T, Published)) {
	skipIfShort(t)
	for _, p := range PublishedFigures() {
		t.Run(string(p.Case)+"_"+p.Network, func(t *testing.T) { test(t, p) })
	}
}
