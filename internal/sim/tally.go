package sim

import (
	"time"

	"pce/internal/model"
)

// Tally is what one trial counted after its warm-up. Its ratios are NaN where nothing was counted.
type Tally struct {
	// By priority.
	Offered, Blocked [model.WeakestPriority + 1]int64

	OfferedRate, BlockedRate model.Mbps
	// Hops adds up the working routes of the requests served.
	Hops int64

	// Preemptions counts the requests that evicted somebody. A victim counts as interrupted
	// each time that it is evicted, even if it is rerouted at once.
	Preemptions, Victims int64
	VictimRate           model.Mbps

	// Slots adds up samples of the spectrum.
	Slots Usage
	// Elapsed is the time taken, by the Runner's clock.
	Elapsed time.Duration
}

// Usage counts slots, each direction of a link apart. Slots that the operator has blocked are left out.
type Usage struct{ Working, Backup, Capacity int64 }

// Occupancy returns the share of the slots that is in use or reserved.
func (u Usage) Occupancy() float64 { return quotient(u.Working+u.Backup, u.Capacity) }

// SpareRatio returns the slots held for backups over those of working routes.
func (u Usage) SpareRatio() float64 { return quotient(u.Backup, u.Working) }

// Requests returns the number of requests.
func (t Tally) Requests() int64 { return sum(t.Offered[:]) }

// Blocking returns the share of the requests that was refused.
func (t Tally) Blocking() float64 { return quotient(sum(t.Blocked[:]), t.Requests()) }

// BlockingAt is Blocking for one priority.
func (t Tally) BlockingAt(priority int) float64 {
	return quotient(t.Blocked[priority], t.Offered[priority])
}

// BandwidthBlocking returns the share of the bandwidth that was refused.
func (t Tally) BandwidthBlocking() float64 { return quotient(t.BlockedRate, t.OfferedRate) }

// Occupancy returns the mean share of the slots in use or reserved.
func (t Tally) Occupancy() float64 { return t.Slots.Occupancy() }

// SpareRatio returns the mean of the backup slots over the mean of the working slots.
func (t Tally) SpareRatio() float64 { return t.Slots.SpareRatio() }

// MeanHops returns the mean number of links on a working route.
func (t Tally) MeanHops() float64 { return quotient(t.Hops, t.Requests()-sum(t.Blocked[:])) }

// InterruptedPer1000 returns the LSPs interrupted for each thousand requests.
func (t Tally) InterruptedPer1000() float64 { return 1000 * quotient(t.Victims, t.Requests()) }

// InterruptedGbpsPer1000 returns the bandwidth interrupted for each thousand requests.
func (t Tally) InterruptedGbpsPer1000() float64 {
	return 1000 * t.VictimRate.Gbps() / float64(t.Requests())
}

// VictimsPerPreemption returns the LSPs interrupted by a request that preempts.
func (t Tally) VictimsPerPreemption() float64 { return quotient(t.Victims, t.Preemptions) }

// GbpsPerPreemption returns the bandwidth interrupted by a request that preempts.
func (t Tally) GbpsPerPreemption() float64 { return t.VictimRate.Gbps() / float64(t.Preemptions) }

// RequestsPerSecond returns the speed of one core, departures included.
func (t Tally) RequestsPerSecond() float64 { return float64(t.Requests()) / t.Elapsed.Seconds() }

func quotient[T ~int64](a, b T) float64 { return float64(a) / float64(b) }

func sum[T int | int32 | int64](values []T) (total int64) {
	for _, value := range values {
		total += int64(value)
	}
	return total
}
