package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp"
	"pce/internal/proto/rsvp/rsvpnet"
)

// Scheme is a way to get light back after a cut.
type Scheme struct {
	Name       string
	Protection model.Protection
	HopByHop   bool
}

// Schemes returns those that the restoration experiment compares.
func Schemes() []Scheme {
	return []Scheme{
		{Name: "1+1", Protection: model.ProtectDedicated},
		{Name: "shared", Protection: model.ProtectShared},
		{Name: "shared-hop-by-hop", Protection: model.ProtectShared, HopByHop: true},
		{Name: "restorable", Protection: model.ProtectRestorable},
	}
}

// Restoration loads a network with two-way LSPs, and then cuts and mends its links one at a time.
type Restoration struct {
	Topology *model.Topology
	// LSPs is the number of requests, each between random nodes.
	LSPs int
	// Cuts is the size of a random sample of the links. Zero means all of them.
	Cuts int
	// Switching is the time of one switch command, and PCEDelay that to the PCE or back.
	Switching, PCEDelay time.Duration
}

// RestorationResult adds up a scheme's trials.
type RestorationResult struct {
	Scheme
	// Booked counts the LSPs that were served, and Hit each time that a cut put one's light out.
	Booked, Cuts, Hit int
	// Restored has those of the hits that ended while the link was still cut.
	Restored Outages
	// Messages and Bytes are as in Chatter, for the time that links were cut.
	Messages, Bytes int
}

// Restore returns one result for each scheme. Under one seed all get the same requests and cuts.
func (r Runner) Restore(ctx context.Context, e Restoration, schemes ...Scheme) ([]RestorationResult, error) {
	links := len(e.Topology.Links)
	e.Cuts = min(cmp.Or(e.Cuts, links), links)
	if e.LSPs < 1 || e.Cuts < 1 {
		return nil, invalid("%d LSPs and %d links to cut leave nothing to measure", e.LSPs, e.Cuts)
	}
	trials := make([]RestorationResult, len(schemes)*max(r.Seeds, 0))
	meter := r.newMeter(float64(len(schemes) * e.Cuts))
	err := r.spread(ctx, len(schemes), func(ctx context.Context, scheme, repeat int) (err error) {
		trials[scheme*r.Seeds+repeat], err = e.trial(ctx, schemes[scheme], r.seed(repeat), meter)
		return err
	})
	if err != nil {
		return nil, err
	}
	results := make([]RestorationResult, len(schemes))
	for i, trial := range trials {
		sum := &results[i/r.Seeds]
		*sum = RestorationResult{
			Scheme: trial.Scheme, Booked: sum.Booked + trial.Booked, Cuts: sum.Cuts + trial.Cuts, Hit: sum.Hit + trial.Hit,
			Restored: append(sum.Restored, trial.Restored...), Messages: sum.Messages + trial.Messages, Bytes: sum.Bytes + trial.Bytes,
		}
	}
	for _, result := range results {
		slices.SortStableFunc(result.Restored, func(a, b Outage) int { return cmp.Compare(a.Duration, b.Duration) })
	}
	return results, nil
}

const (
	// OutageLimit is how long light is waited for, after the network's hold-off time.
	OutageLimit = 10 * time.Second
	// aftermath keeps a link cut once the light is back, for the signalling that follows.
	aftermath = time.Second
	// rarely spaces refreshes and Hellos, which are only work where no message or agent is lost.
	rarely = time.Hour
	// settleLimit outlasts the agents' retries.
	settleLimit = time.Minute
)

// cutTrial is one scheme under one seed.
type cutTrial struct {
	*Signalled
	RestorationResult
	lsps    []model.LSPID
	chatter *chatterMeter
}

func (e Restoration) trial(ctx context.Context, scheme Scheme, seed uint64, meter *meter) (RestorationResult, error) {
	doc := e.Topology.Document()
	// Only the way out is measured, so the way back need not be waited for.
	doc.Restoration = &model.Restoration{HoldOffMs: e.Topology.Restoration.HoldOffMs, WaitToRestoreS: new(0.0)}
	network, err := NewSignalled(doc, rsvpnet.Options{
		Seed: seed, Switching: e.Switching, PCEDelay: e.PCEDelay,
		Machine: rsvp.Options{HopByHop: scheme.HopByHop, Refresh: rarely, Hello: rarely},
	})
	if err != nil {
		return RestorationResult{}, err
	}
	t := cutTrial{Signalled: network, RestorationResult: RestorationResult{Scheme: scheme}, chatter: meterChatter(network.Network)}
	if err := t.load(ctx, e.LSPs, seed); err != nil {
		return RestorationResult{}, err
	}
	for _, link := range newRandom(seed, streamCuts).Perm(len(doc.Links))[:e.Cuts] {
		if err := cmp.Or(ctx.Err(), t.settle()); err != nil {
			return RestorationResult{}, err
		}
		t.cutAndMend(e.Topology.Links[link].ID)
		meter.add(1)
	}
	return t.RestorationResult, t.Err()
}

func (t *cutTrial) load(ctx context.Context, requests int, seed uint64) error {
	source, err := newSource(t.State().Topology(), Traffic{AddOnly: true, Protection: t.Protection}, Policy{}, seed)
	if err != nil {
		return err
	}
	for range requests {
		if err := ctx.Err(); err != nil {
			return err
		}
		source.next()
		id, err := t.Book(model.Request{Source: source.spec.Source, Destination: source.spec.Destination, Protection: t.Protection})
		if err == nil {
			t.lsps = append(t.lsps, id)
		} else if model.CodeOf(err) == "" {
			return err
		}
	}
	t.Booked = len(t.lsps)
	return nil
}

// settle waits until every LSP is on its working route with its backup ready, so that no cut
// feels the one before it.
func (t *cutTrial) settle() error {
	unsettled := func(id model.LSPID) bool {
		l := t.lightpathOf(id)
		return l == nil || l.Active != model.RoleWorking || l.Detour != nil || (l.Backup != nil && l.Backup.Status != model.RouteUp)
	}
	for waited := time.Duration(0); waited < settleLimit; waited += time.Second {
		t.Run(time.Second)
		if !slices.ContainsFunc(t.lsps, unsettled) {
			t.Run(time.Second) // for the last teardowns
			return t.Err()
		}
	}
	return fmt.Errorf("%s: the network did not settle within %v", t.Name, settleLimit)
}

func (t *cutTrial) cutAndMend(link string) {
	t.chatter.take()
	t.Cut(link)
	start, dark := t.Now(), map[string]model.LSPID{}
	for _, id := range t.lsps {
		if !t.Lit(id) {
			dark[t.lightpathOf(id).ID.String()] = id
		}
	}
	t.Cuts++
	t.Hit += len(dark)
	t.Switched = func(_ string, change control.Change) {
		for _, added := range change.Add {
			lightpath, _, _ := strings.Cut(added.Owner, "/")
			if id, waiting := dark[lightpath]; waiting && t.Lit(id) {
				light, _ := t.LightOf(t.lightpathOf(id))
				t.Restored = append(t.Restored, Outage{Duration: t.Now().Sub(start), Hops: len(light)})
				delete(dark, lightpath)
			}
		}
	}
	holdOff := time.Duration(*t.State().Topology().Restoration.HoldOffMs * float64(time.Millisecond))
	t.Run(holdOff)
	t.RunUntil(OutageLimit, func() bool { return len(dark) == 0 })
	t.Switched = nil
	t.Run(aftermath)
	sent := t.chatter.take()
	t.Messages += sent.Messages
	t.Bytes += sent.Bytes
	t.Mend(link)
}
