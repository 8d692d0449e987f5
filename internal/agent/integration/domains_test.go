//go:build linux

package integration

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pce/internal/agent/lab"
	"pce/internal/api"
	"pce/internal/cli/labconsole"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/control"
	"pce/internal/proto/optics"
)

// chain is three domains with a lab each. Light goes from A to D in the first, straight through
// M in the second, and from X to Z in the third.
type chain struct {
	t        *testing.T
	worlds   [3]labWorld
	farthest string
}

func newChain(t *testing.T) *chain {
	c, block := &chain{t: t}, fmt.Sprintf("127.%d.%d.", 100+rand.N(150), rand.N(256))
	docs := []model.Document{ladder(8), nettest.Sketch(8, "M-N"), nettest.Sketch(8, "X-Y", "Y-Z")}
	borders, addresses := []string{"D", "M", "X"}, map[string]string{}
	for i, doc := range docs {
		for j := range doc.Nodes {
			node := &doc.Nodes[j]
			node.Address, node.Converts = fmt.Sprint(block, 16*i+j+1), slices.Contains(borders, node.ID)
			addresses[node.ID] = node.Address
		}
	}
	for i, doc := range docs {
		s := serveNetwork(t, doc)
		s.call(http.MethodPut, core+"/domain", api.DomainInput{ASN: model.ASN(65001 + i), Prefixes: []string{fmt.Sprint(block, 16*i, "/28")}}, nil)
		s.call(http.MethodPut, core+"/customers/acme", map[string]any{}, nil)
		for name, far := range map[string]int{"west": i - 1, "east": i + 1} {
			if far >= 0 && far < len(docs) {
				s.call(http.MethodPut, core+"/peerings/"+name, api.PeeringInput{
					Node: borders[i], ASN: model.ASN(65001 + far), Address: addresses[borders[far]], Port: new(11790), Wavelengths: []int{4 + min(i, far), 7},
				}, nil)
			}
		}
		c.worlds[i] = s.startLab(blindToDrift)
	}
	await(t, func() error {
		if routes := get[api.Peering](c.worlds[0].server, core+"/peerings/east").Status.Routes; routes != 2 {
			return fmt.Errorf("the first domain has %d routes", routes)
		}
		return nil
	})
	c.farthest = addresses["Z"]
	return c
}

func (c *chain) connect() api.LSP {
	lsp := c.worlds[0].book(model.Request{Source: "A", Destination: c.farthest, Customer: "acme", Algorithm: "shortest"})
	c.awaitState(lsp, model.StateUp)
	return lsp
}

func (c *chain) awaitState(lsp api.LSP, state model.LSPState) {
	c.t.Helper()
	await(c.t, func() error {
		if now := c.worlds[0].lsp(lsp.ID); now.State != state {
			return fmt.Errorf("%s is %s: %s", lsp.ID, now.State, now.Reason)
		}
		return nil
	})
}

// spell gives the verdict, and then for each beam the nodes that it passes, with the slots of the peerings.
func spell(light lab.Light) string {
	words := []string{fmt.Sprint(light.Lit)}
	for _, beam := range light.Beams {
		var way strings.Builder
		for _, leg := range beam.Legs {
			if leg.Start.Crossing != nil {
				fmt.Fprint(&way, leg.Start.Crossing.Slot)
			}
			way.WriteString(leg.Start.Node)
			for _, hop := range leg.Hops {
				way.WriteString(hop.To)
			}
		}
		words = append(words, way.String())
	}
	return strings.Join(words, " ")
}

// expect follows an LSP from the first of some domains through the others.
func (c *chain) expect(id, want string, domains ...int) {
	c.t.Helper()
	var labs []lab.Tracer
	for _, domain := range domains {
		labs = append(labs, func(_ context.Context, start lab.Point) (*lab.Leg, error) {
			return c.worlds[domain].lab.Trace(start), nil
		})
	}
	light, err := c.worlds[domains[0]].lab.Follow(c.t.Context(), id)
	check(c.t, err)
	light, err = lab.Across(c.t.Context(), light, labs)
	check(c.t, err)
	if got := spell(light); got != want {
		c.t.Fatalf("from domain %d the light is %q, want %q", domains[0], got, want)
	}
}

func TestLightIsFollowedThroughTheLabsOfThreeDomains(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	c := newChain(t)
	first, middle := c.worlds[0], c.worlds[1]
	first.switchOf("B").Reject(1)
	lsp := c.connect()
	const whole = "true ABGD4M5XYZ ZYX5M4DGBA" // B has cranked back
	for i, w := range c.worlds {
		c.expect(w.lsps()[0].ID, whole, i, (i+1)%3, (i+2)%3)
		console, err := labconsole.Open(w.lab.Subject())
		check(t, err)
		console.Serve(w.lab)
		defer console.Close()
	}
	consoles := labconsole.Running(t.Context())
	source := slices.IndexFunc(consoles, func(r labconsole.Remote) bool { return r.Server == first.http.URL })
	if light, err := consoles[source].Follow(t.Context(), lsp.ID, consoles); err != nil || spell(light) != whole {
		t.Errorf("through the consoles the light is %q (error: %v)", spell(light), err)
	}
	c.expect(lsp.ID, "false ABGD4M 4DGBA", 0, 1)

	check(t, middle.lab.SetCut("east", true))
	c.expect(lsp.ID, "false ABGD4M 4DGBA", 0, 1, 2)
	c.awaitState(lsp, model.StateDown)
	check(t, middle.lab.SetCut("east", false))
	c.awaitState(lsp, model.StateUp)

	for _, w := range c.worlds {
		w.plant.Observe(func(node string, change control.Change, _ optics.Plant) {
			t.Errorf("a restart changed the switch of %s: %+v", node, change)
		})
	}
	middle.stop()
	for i, node := range []string{"D", "M", "X"} {
		check(t, c.worlds[i].lab.Restart(node, 0))
	}
	middle.start()
	for _, w := range []struct {
		*server
		peering string
	}{{first.server, "east"}, {middle.server, "east"}, {middle.server, "west"}} {
		await(t, func() error {
			if status := get[api.Peering](w.server, core+"/peerings/"+w.peering).Status; !status.OBGP || status.Routes == 0 {
				return fmt.Errorf("the peering %s is %+v", w.peering, status)
			}
			return nil
		})
	}
	c.expect(lsp.ID, whole, 0, 1, 2)
	for _, w := range c.worlds {
		w.plant.Observe(nil)
	}

	first.release(lsp)
	for _, w := range c.worlds {
		await(t, func() error { return w.switchesHold(nil) })
	}
}
