//go:build unix

package main

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"pce/internal/load"
	"pce/internal/model"
	"pce/openapi"
)

// The network has a mesh, on which backups share and the LSPs pile up, and some triangles, over
// which clients fight. A protected LSP takes its slot on all three sides of a triangle, so each
// slot of each triangle is a register that holds one LSP or none.
const (
	triangles      = 4
	contestedSlots = 2
	meshSide       = 5
	keptByAClient  = 40
)

type register struct{ triangle, slot int }

// step is one call on a register, with its outcome.
type step struct {
	register
	kind string // "book", "release" or "read"
	lsp  string // the one booked, released or seen; empty if refused or none
	// A release that was sent again may find its own work done.
	found, repeated bool
}

var registerModel = porcupine.Model{
	Init: func() any { return "" },
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		parts := map[register][]porcupine.Operation{}
		for _, operation := range history {
			r := operation.Input.(step).register
			parts[r] = append(parts[r], operation)
		}
		return slices.Collect(maps.Values(parts))
	},
	Step: func(state, input, _ any) (bool, any) {
		switch holder, s := state.(string), input.(step); {
		case s.kind == "read":
			return holder == s.lsp, holder
		case s.kind == "book" && s.lsp == "":
			return holder != "", holder
		case s.kind == "book":
			return holder == "", s.lsp
		case holder == s.lsp:
			return s.found || s.repeated, ""
		default:
			return !s.found, holder
		}
	},
}

// workload is the clients of TestReplicasUnderFaults, and what they were told.
type workload struct {
	t          *testing.T
	deployment *deployment
	mesh       []model.Node
	started    time.Time

	calls, repeated atomic.Int64

	mu       sync.Mutex
	history  []porcupine.Operation
	booked   map[string]openapi.LSP
	released map[string]bool
}

func newWorkload(t *testing.T, d *deployment) *workload {
	doc := load.Torus(meshSide)
	w := &workload{
		t: t, deployment: d, mesh: doc.Nodes, started: time.Now(), booked: map[string]openapi.LSP{}, released: map[string]bool{},
	}
	for i := range triangles {
		a, m, z := fmt.Sprint("a", i), fmt.Sprint("m", i), fmt.Sprint("z", i)
		doc.Nodes = append(doc.Nodes, model.Node{ID: a}, model.Node{ID: m}, model.Node{ID: z})
		doc.Links = append(doc.Links, model.Link{A: a, Z: z}, model.Link{A: a, Z: m}, model.Link{A: m, Z: z})
	}
	d.replicas[0].server.Load().must(http.MethodPut, "/networks/net", doc)
	return w
}

func (w *workload) awaitCalls(more int64) {
	w.t.Helper()
	wanted := w.calls.Load() + more
	eventually(w.t, "clients to be answered", func() bool { return w.calls.Load() >= wanted })
}

// client makes one call at a time.
type client struct {
	*workload
	id, sent int
	random   *rand.Rand
	kept     []string            // its LSPs on the mesh
	seen     map[register]string // whom it last knew to hold each register
}

// run finishes the call under way when ctx ends, so that every outcome is known.
func (w *workload) run(ctx context.Context, id int) {
	c := client{workload: w, id: id, random: rand.New(rand.NewPCG(*faultSeed, uint64(id+1))), seen: map[register]string{}}
	for ctx.Err() == nil && !w.t.Failed() {
		if c.random.IntN(3) == 0 {
			c.useMesh()
		} else {
			c.contest(register{c.random.IntN(triangles), c.random.IntN(contestedSlots)})
		}
	}
}

func (c *client) useMesh() {
	if len(c.kept) == keptByAClient {
		if found, repeated := c.release(c.kept[0]); !found && !repeated {
			c.t.Errorf("%s was acknowledged, and is gone", c.kept[0])
		}
		c.kept = c.kept[1:]
		return
	}
	ends := c.random.Perm(len(c.mesh))
	if id := c.book(model.Request{Source: c.mesh[ends[0]].ID, Destination: c.mesh[ends[1]].ID}); id != "" {
		c.kept = append(c.kept, id)
	}
}

func (c *client) contest(r register) {
	s, called := step{register: r}, time.Since(c.started)
	source, destination := fmt.Sprint("a", r.triangle), fmt.Sprint("z", r.triangle)
	switch {
	case c.seen[r] != "":
		s.kind, s.lsp = "release", c.seen[r]
		s.found, s.repeated = c.release(s.lsp)
		delete(c.seen, r)
	case c.random.IntN(2) == 0:
		s.kind, s.lsp = "book", c.book(model.Request{Source: source, Destination: destination, Constraints: &model.Constraints{Slot: &r.slot}})
		c.seen[r] = s.lsp
	default:
		s.kind = "read"
		status, answer, _ := c.call(http.MethodGet, "/lsps?source="+source, "", http.StatusOK)
		if status == 0 {
			return
		}
		for _, lsp := range parse[openapi.LSPPage](c.t, answer).Items {
			if lsp.Working.Hops[0].Slot == r.slot {
				s.lsp += lsp.ID // two would match no holder
			}
		}
		c.seen[r] = s.lsp
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.history = append(c.history, porcupine.Operation{ClientId: c.id, Input: s, Call: int64(called), Return: int64(time.Since(c.started))})
}

// book returns the LSP's id, or "" if it was refused.
func (c *client) book(request model.Request) string {
	request.Protection = []model.Protection{model.ProtectShared, model.ProtectDedicated}[c.random.IntN(2)]
	status, answer, _ := c.call(http.MethodPost, "/lsps", asJSON(request), http.StatusCreated, http.StatusConflict)
	if status != http.StatusCreated {
		return ""
	}
	lsp := parse[openapi.LSP](c.t, answer)
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, twice := c.booked[lsp.ID]; twice {
		c.t.Errorf("two bookings were given the id %s", lsp.ID)
	}
	c.booked[lsp.ID] = lsp
	return lsp.ID
}

func (c *client) release(id string) (found, repeated bool) {
	status, _, repeated := c.call(http.MethodDelete, "/lsps/"+id, "", http.StatusNoContent, http.StatusNotFound)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.released[id] = true
	return status == http.StatusNoContent, repeated
}

// call sends a request to one replica or the other, under one idempotency key, until it is
// answered. If the answer is none of those wanted, it fails the test and gives the status 0.
func (c *client) call(method, path, body string, wanted ...int) (status int, answer string, repeated bool) {
	c.sent++
	for deadline := time.Now().Add(patience); ; repeated = true {
		s := c.deployment.replicas[c.random.IntN(len(c.deployment.replicas))].server.Load()
		// A paused replica takes requests and answers none.
		ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
		status, answer, err := rest(ctx, method, s.url+"/api/v1/networks/net"+path, strings.NewReader(body), "Idempotency-Key", fmt.Sprint(c.id, "-", c.sent))
		cancel()
		switch {
		case err == nil && slices.Contains(wanted, status):
			if c.calls.Add(1); repeated {
				c.repeated.Add(1)
			}
			return status, answer, repeated
		case (err == nil && status != http.StatusServiceUnavailable) || time.Now().After(deadline):
			if !c.t.Failed() {
				c.t.Errorf("%s %s: %d %s %v", method, path, status, answer, err)
			}
			return 0, "", repeated
		}
		time.Sleep(time.Duration(c.random.IntN(100)) * time.Millisecond) // as a polite client would
	}
}

func (w *workload) checkHistory() {
	if result := porcupine.CheckOperationsTimeout(registerModel, w.history, patience); result != porcupine.Ok {
		w.t.Errorf("porcupine says %q of the %d calls on contested slots", result, len(w.history))
	} else {
		w.t.Logf("the %d calls on contested slots are linearizable", len(w.history))
	}
}

// checkInventory wants exactly the LSPs that were acknowledged and not released, as they were.
func (w *workload) checkInventory(s *server) {
	wanted := maps.Clone(w.booked)
	maps.DeleteFunc(wanted, func(id string, _ openapi.LSP) bool { return w.released[id] })
	var wrong []string
	eachItem(s, "/networks/net/lsps?limit=1000", func(lsp openapi.LSP) {
		if !reflect.DeepEqual(lsp, wanted[lsp.ID]) {
			wrong = append(wrong, lsp.ID)
		}
		delete(wanted, lsp.ID)
	})
	if len(wanted)+len(wrong) > 0 {
		w.t.Errorf("acknowledged and lost: %.200s; not as acknowledged: %.200s", fmt.Sprint(slices.Sorted(maps.Keys(wanted))), fmt.Sprint(wrong))
	}
}

func TestTheModelRefusesADoubleBookingAndALoss(t *testing.T) {
	first := step{kind: "book", lsp: "lsp-1"}
	for legal, sequels := range map[bool][]step{
		true:  {{kind: "book"}, {kind: "read", lsp: "lsp-1"}, {kind: "release", lsp: "lsp-1", found: true}, {kind: "release", lsp: "lsp-1", repeated: true}},
		false: {{kind: "book", lsp: "lsp-2"}, {kind: "read"}, {kind: "release", lsp: "lsp-1"}, {kind: "release", lsp: "lsp-2", found: true}},
	} {
		for _, next := range sequels {
			history := []porcupine.Operation{{Input: first, Call: 1, Return: 2}, {Input: next, Call: 3, Return: 4}}
			if porcupine.CheckOperations(registerModel, history) != legal {
				t.Errorf("after a booking, %+v should be legal: %v", next, legal)
			}
		}
	}
}
