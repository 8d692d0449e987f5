//go:build linux

package main

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
	"pce/internal/store/storetest"
	"pce/internal/testenv"
	"pce/openapi"
)

// excess is a request that is past a limit.
type excess struct{ method, path, body, key string }

// excesses has requests for each limit that the server states: just past it and, where a file
// can hold that, far past it. A thorough run fills the largest file that is allowed.
func excesses(limits map[string]int) map[string][]excess {
	floodBytes := 8 << 20
	if testenv.Thorough() {
		floodBytes = limits["file_bytes"]
	}
	past := func(limit string) int { return limits[limit] + 1 }
	list := func(count int, item string) string { return strings.Repeat(item+",", count-1) + item }
	numbered := func(count int, format string) string {
		var text strings.Builder
		for i := 0; i < count && text.Len() < floodBytes-1000; i++ {
			fmt.Fprintf(&text, format, i)
		}
		return strings.TrimSuffix(text.String(), ",")
	}
	file := func(body string) excess { return excess{http.MethodPost, "/networks/other/import", body, ""} }
	flood := func(head, item, tail string) excess {
		return file(head + strings.Repeat(item, (floodBytes-len(head+tail))/len(item)) + tail)
	}
	pair := func(rest string) excess { return file(`{"nodes": [{"id": "A"}, {"id": "B"}], ` + rest + `}`) }
	request := func(rest string) excess {
		return excess{http.MethodPost, "/networks/ring/lsps", `{"source": "A", "destination": "C", ` + rest + `}`, ""}
	}
	put := func(path, body string) excess { return excess{http.MethodPut, "/networks/ring" + path, body, ""} }
	plan := func(body string) excess { return excess{http.MethodPost, "/networks/ring/plans", body, ""} }
	const endless = 1 << 30
	return map[string][]excess{
		"file_bytes": {file(strings.Repeat(" ", past("file_bytes")))},
		"body_bytes": {request(strings.Repeat(" ", past("body_bytes")))},
		"nesting": {
			request(`"ksp": ` + strings.Repeat("[", past("nesting")) + strings.Repeat("]", past("nesting"))),
			flood(`{"nodes": `, "[", ""), flood("nodes: ", "[", ""), flood("graph [ ", "a [ ", ""), flood("<graphml>", "<a>", ""),
		},
		"nodes": {
			file(`{"nodes": [` + numbered(past("nodes"), `{"id": "%d"},`) + `]}`),
			flood(`{"nodes": [`, "{},", "{}]}"), file("nodes:\n" + numbered(endless, "- id: n%d\n")),
			file("graph [ " + numbered(endless, "node [ id %d ] ") + "]"), file("a,z\n" + numbered(endless, "hub,n%d\n")),
			file("<graphml><graph>" + numbered(endless, `<node id="%d"/>`) + "</graph></graphml>"),
			file(`{"directed": false, "edges": [], "nodes": [` + numbered(endless, `{"id":%d},`) + `]}`),
		},
		"links":          {pair(`"links": [` + list(past("links"), `{"a": "A", "z": "B"}`) + `]`), flood("a,z\n", "A,B\n", "")},
		"slots":          {pair(fmt.Sprintf(`"grid": {"slots": %d}`, past("slots"))), pair(fmt.Sprintf(`"grid": {"slots": %d}`, endless))},
		"modes":          {pair(`"modes": [` + numbered(past("modes"), `{"name": "m%d", "gbps": 1},`) + `]`), flood(`{"nodes": [], "modes": [`, "{},", "{}]}")},
		"srlgs_per_link": {pair(`"links": [{"a": "A", "z": "B", "srlgs": [` + numbered(past("srlgs_per_link"), `"s%d",`) + `]}]`), flood(`{"nodes": [{"id": "A"}, {"id": "B"}], "links": [{"a": "A", "z": "B", "srlgs": [`, `"s",`, `"s"]}]}`)},
		"id_bytes":       {request(`"name": "` + strings.Repeat("x", past("id_bytes")) + `"`), flood(`{"nodes": [{"id": "`, "x", `"}]}`)},
		"include_nodes":  {request(`"constraints": {"include_nodes": [` + list(past("include_nodes"), `"A"`) + `]}`)},
		"listed_ids":     {request(`"constraints": {"exclude_links": [` + list(past("listed_ids"), `"SP-C"`) + `]}`)},
		"ksp_routes":     {request(fmt.Sprintf(`"algorithm": "ksp-ff", "ksp": {"routes": %d}`, past("ksp_routes")))},
		"page_items":     {{http.MethodGet, fmt.Sprint("/networks/ring/lsps?limit=", past("page_items")), "", ""}},
		"idempotency_key_bytes": {
			{http.MethodPost, "/networks/ring/lsps", `{"source": "A", "destination": "C"}`, strings.Repeat("k", past("idempotency_key_bytes"))},
		},
		"prefixes":            {put("/domain", `{"asn": 1, "prefixes": [`+list(past("prefixes"), `"192.0.2.0/24"`)+`]}`)},
		"peerings":            {put("/peerings/more", peering(limits["peerings"], ""))},
		"wavelengths":         {put("/peerings/0", peering(0, numbered(past("wavelengths"), "%d,")))},
		"customers":           {put("/customers/more", "{}")},
		"as_path":             {{http.MethodPost, "/networks/ring/lsps", `{"source": "A", "destination": "203.0.113.1", "customer": "0", "as_path": [` + numbered(past("as_path"), "1%d,") + `]}`, ""}},
		"planned_lsps":        {plan(fmt.Sprintf(`{"kind": "demands", "demands": [{"source": "A", "destination": "C", "count": %d}]}`, past("planned_lsps")))},
		"plan_seconds":        {plan(fmt.Sprintf(`{"kind": "failures", "time_limit_s": %d}`, past("plan_seconds")))},
		"moves":               {plan(fmt.Sprintf(`{"kind": "defragment", "max_moves": %d}`, past("moves")))},
		"group_demands":       {plan(`{"kind": "demands", "demands": [` + list(past("group_demands"), `{"source": "A", "destination": "C", "groups": ["g"]}`) + `]}`)},
		"demand_groups":       {plan(`{"kind": "demands", "demands": [{"source": "A", "destination": "C", "groups": [` + numbered(past("demand_groups"), `"g%d",`) + `]}]}`)},
		"open_windows":        {{http.MethodPost, "/networks/ring/maintenance", window, ""}},
		"running_plans":       {}, // it is a queue, not input: the service's tests fill it
		"agent_message_bytes": {}, // it needs a WebSocket: see TestBadMessagesEndTheChannel
	}
}

func peering(number int, wavelengths string) string {
	return fmt.Sprintf(`{"node": "A", "asn": 2, "address": "127.0.%d.%d", "wavelengths": [%s]}`, 1+number/250, 1+number%250, wavelengths)
}

const window = `{"links": ["SP-C"], "starts_at": "2200-01-01T00:00:00Z", "ends_at": "2200-01-02T00:00:00Z"}`

// fillRing gives the ring as many windows, peerings and customers as it may have. It has no agents.
func fillRing(s *server, database string, limits map[string]int) {
	for range limits["open_windows"] {
		s.must(http.MethodPost, "/networks/ring/maintenance", window)
	}
	s.must(http.MethodPut, "/networks/ring/nodes/A", `{"address": "127.0.0.2"}`)
	s.must(http.MethodPut, "/networks/ring/domain", `{"asn": 1}`)
	for i := range limits["peerings"] {
		s.must(http.MethodPut, fmt.Sprint("/networks/ring/peerings/", i), peering(i, ""))
	}
	s.must(http.MethodPut, "/networks/ring/customers/0", "{}")
	svc, err := service.Open(s.t.Context(), service.Config{DatabaseURL: database})
	check(s.t, err)
	defer svc.Close()
	_, err = svc.Write(s.t.Context(), service.Command{Network: "ring", Run: func(tx *service.Tx) service.Reply {
		first := *inventory.Entries[*model.Customer](tx.Engine.State())[0]
		for i := 1; i < limits["customers"]; i++ {
			customer := first
			customer.ID = fmt.Sprint(i)
			tx.Engine.State().PutEntry(&customer)
		}
		return service.Reply{}
	}})
	check(s.t, err)
}

func TestInputPastEachLimitIsRefusedWithinAGibibyte(t *testing.T) {
	slow(t)
	p, database := newAdmin(t), storetest.URL(t)
	capped := p.with("PCE_DATABASE_URL=" + database)
	capped.program = "/bin/sh"
	process := capped.start("-c", `ulimit -d 1048576 && exec "$0" serve --listen 127.0.0.1:0`, binary)
	s := &server{process, process.await(`Serving at (\S+)\n`)[1]}
	p = p.at(s)
	p.importRing("--signalling", "agents")
	limits := parse[map[string]int](t, s.must(http.MethodGet, "/limits", nil))
	fillRing(s, database, limits)
	before, cases := p.inventory(), excesses(limits)
	for _, limit := range slices.Sorted(maps.Keys(limits)) {
		if cases[limit] == nil {
			t.Errorf("nothing tries the limit %s", limit)
		}
		for _, c := range cases[limit] {
			var headers []string
			if c.key != "" {
				headers = []string{"Idempotency-Key", c.key}
			}
			started := time.Now()
			status, answer, err := rest(t.Context(), c.method, s.url+"/api/v1"+c.path, strings.NewReader(c.body), headers...)
			if err != nil {
				log := s.log.String()
				t.Fatalf("%s, %.40q: %v\n%.1500s", limit, c.body, err, log[max(0, strings.Index(log, "fatal")):])
			}
			t.Logf("%s: %d in %v, with a peak so far of %.0f MiB: %.100s", limit, status, time.Since(started).Round(time.Millisecond), peakMebibytes(s), parse[openapi.Problem](t, answer).Detail)
			if status != http.StatusRequestEntityTooLarge && status != http.StatusUnprocessableEntity {
				t.Errorf("%s, %.40q: %d %.300s", limit, c.body, status, answer)
			}
		}
	}
	if p.inventory() != before {
		t.Error("a refused request changed something")
	}
}
