package pcep_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pce/internal/engine"
	"pce/internal/model"
	proto "pce/internal/proto/pcep"
)

var chaosSeeds = flag.Uint64("chaos.seeds", 2, "how many random histories to run")

// settled returns the routes that the inventory has lit, if nothing is under way or down for no reason.
func (p *pce) settled() (lit []string, settled bool) {
	p.read(func(e *engine.Engine) {
		state, t := e.State(), e.State().Topology()
		settled = len(slices.Collect(state.Teardowns())) == 0
		for c := range state.Lightpaths(0) {
			for role, route := range c.Routes() {
				usable := route.Usable(t)
				if usable && (role == c.Active || (role == model.RoleBackup && c.Protection == model.ProtectDedicated)) {
					lit = append(lit, tell(t.NameRoute(route).Hops))
				}
				settled = settled && !c.Releasing() && (!usable || route.Status != model.RoutePending)
			}
			settled = settled && (c.Active == model.RoleWorking) == c.Working.Usable(t) && (c.Active != "" || !state.BackupAvailable(c.Lightpath))
		}
	})
	slices.Sort(lit)
	return lit, settled
}

// lit returns the routes that have light, and fails if two of them meet.
func (r *router) lit() (lit []string) {
	topology, holders := r.topology(), map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(r.lsps)) {
		if !r.lsps[name].Status.Lit() {
			continue
		}
		hops := hopsOf(r, topology, r.lsps[name].route)
		for _, hop := range hops {
			slot := fmt.Sprint(hop.Link, " ", hop.Slot)
			if holders[slot] != "" {
				r.Fatalf("%s and %s are both lit on %s\n%s", holders[slot], name, slot, r.inventory())
			}
			holders[slot] = name
		}
		lit = append(lit, tell(hops))
	}
	slices.Sort(lit)
	return lit
}

func TestClientAndInventoryAgreeAfterAnyHistory(t *testing.T) {
	replicas(t)
	t.Parallel()
	for seed := range *chaosSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := start(t, signalled(sketch(3, append([]string{"A-E 150", "B-D 100", "B-E 100"}, ring...)...)))
			servers, random, links := []*pce{p, p.replica()}, rand.New(rand.NewPCG(seed, 0)), p.topology().Links
			r := p.router("A", initiating)
			own := r.add("own", "C", nil)
			own.Delegate, own.Status = true, proto.StatusDown
			r.connect(p)
			for range 60 {
				switch random.IntN(8) {
				case 0, 1, 2:
					protection := []model.Protection{model.ProtectNone, model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated}[random.IntN(4)]
					wanted := model.Request{Source: "A", Destination: string(rune('B' + random.IntN(4))), Protection: protection, SetupPriority: new(5 + random.IntN(3))}
					t.Log("book", wanted.Destination, protection, p.try(func(e *engine.Engine, origin model.Origin) error { _, err := e.Book(wanted, origin); return err }))
				case 3:
					pick := random.Int()
					t.Log("delete", p.try(func(e *engine.Engine, origin model.Origin) error {
						return e.Delete(1+model.LSPID(pick)%(1+e.State().Counters().LSP), origin)
					}))
				case 4:
					id := links[random.IntN(len(links))].ID
					t.Log("cut", id)
					p.setLink(id, model.StatusDown)
				case 5, 6:
					if down := p.topology().Unusable(); len(down) > 0 {
						id := links[down[random.IntN(len(down))]].ID
						t.Log("repair", id)
						p.setLink(id, model.StatusUp)
					}
				default:
					t.Log("reconnect")
					r.client.Abort()
					r.connect(servers[random.IntN(2)]).flush()
				}
				if random.IntN(2) == 0 { // or the next step finds this one under way
					r.until(func() bool {
						has := r.lit()
						want, settled := p.settled()
						return settled && slices.Equal(has, want)
					})
					t.Log(strings.Join(r.heard, " "), "->", p.inventory())
					r.heard = nil
				}
			}
		})
	}
}
