//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/agent/lab"
	"pce/internal/store/storetest"
	"pce/openapi"
)

const (
	bgpPort, relayPort = 11790, 11791
	operatorSecret     = "the-admin-secret-of-each-domain"
)

// domain is one operator's server, database and lab. Its nodes are west, core and east, in a line.
type domain struct {
	person
	name, block, database string
	asn                   int64
	server                *server
	agents                *process
	sql                   *pgx.Conn
}

// line is three domains. A relay, if it has them, stands between each two.
type line struct {
	*testing.T
	source, middle, destination *domain
	relays                      []*relay
}

// lines gives each its own loopback addresses.
var lines atomic.Int32

type object = map[string]any

func (l *line) domains() []*domain { return []*domain{l.source, l.middle, l.destination} }

func (d *domain) address(node string) string {
	return fmt.Sprint(d.block, map[string]int{"west": 1, "core": 2, "east": 3}[node])
}

// newLine returns once the first domain has learnt the way to the last.
func newLine(t *testing.T, wavelengths int, relayed bool) *line {
	t.Helper()
	slow(t)
	owner := newPerson(t).with("PCE_ADMIN_TOKEN="+operatorSecret, "PCE_TOKEN="+operatorSecret)
	block := fmt.Sprintf("127.%d.%d.", 100+os.Getpid()%100, (os.Getpid()/100+int(lines.Add(1)))%256)
	var all []*domain
	for i, name := range []string{"source", "middle", "destination"} {
		d := &domain{name: name, asn: int64(64501 + i), block: fmt.Sprint(block, i+1), database: storetest.URL(t)}
		d.server = owner.serve("--database-url", d.database)
		d.person, all = owner.at(d.server).with("PCE_NETWORK="+name), append(all, d)
		d.configure()
	}
	l := &line{T: t, source: all[0], middle: all[1], destination: all[2]}
	for i, east := range all[1:] {
		west, port := all[i], bgpPort
		if relayed {
			l.relays, port = append(l.relays, newRelay(t, west.address("east"), east.address("west"))), relayPort
		}
		west.peer("east", east.asn, east.address("west"), port, wavelengths)
		east.peer("west", west.asn, west.address("east"), port, wavelengths)
	}
	for _, d := range all {
		d.startLab()
	}
	l.awaitPeerings()
	return l
}

func (d *domain) configure() {
	var nodes []object
	var prefixes []string
	for _, node := range []string{"west", "core", "east"} {
		nodes, prefixes = append(nodes, object{"id": node, "address": d.address(node), "converts": node != "core"}), append(prefixes, d.address(node)+"/32")
	}
	d.put("", object{"signalling": "agents", "nodes": nodes, "links": []object{{"a": "west", "z": "core"}, {"a": "core", "z": "east"}}})
	d.put("/domain", object{"asn": d.asn, "prefixes": prefixes, "expiry_s": 3600})
	d.put("/customers/low", object{})
	d.put("/customers/high", object{"priority": 2})
	var err error
	d.sql, err = pgx.Connect(d.t.Context(), d.database)
	check(d.t, err)
	d.t.Cleanup(func() { d.sql.Close(context.Background()) })
}

// peer names a peering after its border node.
func (d *domain) peer(node string, asn int64, address string, port, wavelengths int) {
	slots := make([]int, wavelengths)
	for i := range slots {
		slots[i] = 10 + i
	}
	d.put("/peerings/"+node, object{"node": node, "asn": asn, "address": address, "port": port, "local_port": bgpPort, "wavelengths": slots})
}

func (d *domain) startLab() { d.agents = d.lab("--force", "--switch-delay", "1ms") }

func (d *domain) kill() { d.server.signal(syscall.SIGKILL) }

func (d *domain) restart() {
	d.server = d.serve("--database-url", d.database, "--listen", d.server.address())
}

func (d *domain) call(method, path string, body any) (status int, answer string) {
	d.t.Helper()
	text, err := json.Marshal(body)
	check(d.t, err)
	request, err := http.NewRequest(method, d.server.url+"/api/v1/networks/"+d.name+path, bytes.NewReader(text))
	check(d.t, err)
	request.Header.Set("Authorization", "Bearer "+operatorSecret)
	request.Close = true // the server may be another by the next call
	response, err := http.DefaultClient.Do(request)
	check(d.t, err)
	defer response.Body.Close()
	text, err = io.ReadAll(response.Body)
	check(d.t, err)
	return response.StatusCode, string(text)
}

func (d *domain) must(method, path string, body any) string {
	d.t.Helper()
	status, answer := d.call(method, path, body)
	if status >= http.StatusBadRequest {
		d.t.Fatalf("%s %s at the %s: %s", method, path, d.name, answer)
	}
	return answer
}

func (d *domain) put(path string, body any) {
	d.t.Helper()
	d.must(http.MethodPut, path, body)
}

// change replaces one field of a record.
func (d *domain) change(path, field string, value any) {
	d.t.Helper()
	record := parse[object](d.t, d.must(http.MethodGet, path, nil))
	record[field] = value
	d.put(path, record)
}

func items[T any](d *domain, path string) []T {
	d.t.Helper()
	return parse[struct{ Items []T }](d.t, d.must(http.MethodGet, path, nil)).Items
}

func (d *domain) lsp(id string) openapi.LSP {
	d.t.Helper()
	return parse[openapi.LSP](d.t, d.must(http.MethodGet, "/lsps/"+id, nil))
}

func (d *domain) release(id string) {
	d.t.Helper()
	d.must(http.MethodDelete, "/lsps/"+id, nil)
}

func (l *line) request(customer, mode string) object {
	return object{"source": "west", "destination": l.destination.address("east"), "customer": customer, "mode": mode}
}

func (l *line) book(request object) openapi.LSP {
	l.Helper()
	return parse[openapi.LSP](l.T, l.source.must(http.MethodPost, "/lsps", request))
}

// await polls until missing returns nothing.
func (l *line) await(missing func() string) {
	l.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		what := missing()
		if what == "" {
			return
		}
		if time.Now().After(deadline) {
			for _, d := range l.domains() {
				l.Logf("the %s has %s\n%s", d.name, d.records(), d.agents.log)
			}
			l.Fatal("gave up waiting: ", what)
		}
	}
}

func (d *domain) records() (text string) {
	check(d.t, d.sql.QueryRow(d.t.Context(), `SELECT coalesce(string_agg(line, E'\n'), '') FROM (
		SELECT 'connection ' || to_jsonb(c)::text AS line FROM connections AS c WHERE state <> 'released'
		UNION ALL SELECT 'holding ' || h::text FROM wavelength_holdings AS h
		UNION ALL SELECT concat_ws(' ', 'LSP', id, state, reason, across) FROM lsps
		UNION ALL SELECT 'lightpath ' || l::text FROM lightpaths AS l
		UNION ALL SELECT 'teardown ' || t::text FROM teardowns AS t) AS everything`).Scan(&text))
	return text
}

func (l *line) awaitPeerings() {
	l.Helper()
	l.await(func() string {
		for _, d := range l.domains() {
			routes := 0
			for _, peering := range items[openapi.Peering](d, "/peerings") {
				if routes += peering.Status.Routes; peering.Status.BGP != openapi.BGPStateEstablished || !peering.Status.OBGP {
					return fmt.Sprintf("the %s has the peering %+v", d.name, peering)
				}
			}
			if routes != 6 {
				return fmt.Sprintf("the %s has learnt %d routes", d.name, routes)
			}
		}
		return ""
	})
}

// awaitState fails at once if the LSP fails instead.
func (l *line) awaitState(id string, state openapi.LSPState) (lsp openapi.LSP) {
	l.Helper()
	l.await(func() string {
		if lsp = l.source.lsp(id); lsp.State == state {
			return ""
		} else if lsp.State == openapi.LSPStateFailed {
			l.Fatalf("%s has failed: %s", id, *lsp.Reason)
		}
		return fmt.Sprintf("%s is %s, not %s", id, lsp.State, state)
	})
	return lsp
}

func (l *line) awaitHeld(r *relay, lsp openapi.LSP) {
	l.Helper()
	l.await(func() string {
		return unless(r.isHolding(*lsp.Across.Connection), "the relay holds nothing of "+lsp.ID)
	})
}

// awaitEmpty looks in the databases and in the switches.
func (l *line) awaitEmpty(domains ...*domain) {
	l.Helper()
	for _, d := range domains {
		l.await(func() string { return unless(d.records() == "", "the "+d.name+" has records") })
		// No wait: nothing may be forgotten before the switches have let go of it.
		for _, node := range ask[lab.Status](d.person, "lab", "status").Nodes {
			if node.CrossConnects > 0 {
				l.Fatalf("the %s has no record of the %d cross-connects at %s", d.name, node.CrossConnects, node.ID)
			}
		}
	}
}

// segments returns the LSP that each domain has for a connection.
func (l *line) segments(lsp openapi.LSP) (ids []string) {
	l.Helper()
	for _, d := range l.domains() {
		for _, segment := range items[openapi.LSP](d, "/lsps?across=true") {
			if segment.Across.Connection != nil && *segment.Across.Connection == *lsp.Across.Connection {
				ids = append(ids, segment.ID)
			}
		}
	}
	if len(ids) != len(l.domains()) {
		l.Fatalf("%s has the segments %v", lsp.ID, ids)
	}
	return ids
}

// follow joins what each lab finds of its own segment, since a relay hides the labs from each
// other. It returns the way of the light, or "" unless that arrives in both directions.
func (l *line) follow(segments []string) string {
	l.Helper()
	var there, back []lab.Leg
	for i, d := range l.domains() {
		beams := ask[lab.Light](d.person, "lab", "follow", segments[i]).Beams
		if len(beams) != 2 {
			return ""
		}
		own := func(beam lab.Beam) lab.Leg {
			return beam.Legs[slices.IndexFunc(beam.Legs, func(leg lab.Leg) bool { return leg.Network == d.name })]
		}
		there, back = append(there, own(beams[0])), slices.Insert(back, 0, own(beams[1]))
	}
	if way(back) == "" {
		return ""
	}
	return way(there)
}

// way spells legs that run unbroken from one transponder to another, with the slot of each hop.
func way(legs []lab.Leg) string {
	var words []string
	var border *lab.Crossing
	for _, leg := range legs {
		if start := leg.Start.Crossing; leg.End == nil || (start == nil) != (border == nil) || (start != nil && start.Slot != border.Slot) {
			return ""
		}
		words = append(words, leg.Network+"/"+leg.Start.Node)
		for _, hop := range leg.Hops {
			words = append(words, fmt.Sprint(hop.Slot), hop.To)
		}
		if border = leg.End.Crossing; border != nil {
			words = append(words, fmt.Sprintf("=%d=", border.Slot))
		}
	}
	if border != nil {
		return ""
	}
	return strings.Join(words, " ")
}

// wantLit waits until the source says that an LSP is up, and then finds its light at once.
func (l *line) wantLit(id string) string {
	l.Helper()
	lit := l.follow(l.segments(l.awaitState(id, openapi.LSPStateUp)))
	if lit == "" {
		l.Fatalf("%s is up, but its light does not arrive", id)
	}
	return lit
}
