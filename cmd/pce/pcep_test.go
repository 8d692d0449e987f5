package main

import (
	"net"
	"net/http"
	"testing"

	"pce/internal/store/storetest"
	"pce/openapi"
)

const addressed = `
nodes: [{id: A, address: 127.0.2.1}, {id: B, address: 127.0.2.2}, {id: C, address: 127.0.2.3}, {id: D}]
links: [{a: A, z: B}, {a: B, z: C}]
`

func TestPCEPRequestGetsThePathOfTheAPI(t *testing.T) {
	slow(t)
	spare, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	address, url := spare.Addr().String(), storetest.URL(t)
	p := newAdmin(t)
	contains(t, p.fail(2, "serve", "--listen", "127.0.0.1:0", "--database-url", url, "--pcep-listen", address), "go together")
	check(t, spare.Close())
	s := p.with("PCE_PCEP_NETWORK=core").serve("--database-url", url, "--pcep-listen", address)
	p = p.at(s)
	contains(t, p.fail(1, "pcep", "request", "127.0.2.1", "127.0.2.3", "--pce", address), "must exist")

	p.run("import", p.write("core.yaml", addressed), "--network", "core")
	p.run("lsp", "create", "A", "B")
	type hop struct {
		Router    string
		CenterTHz float64 `json:"center_thz"`
	}
	got := ask[struct{ Hops []hop }](p, "pcep", "request", "A", "127.0.2.3", "--pce", address).Hops
	want := ask[openapi.LSP](p, "path", "A", "C").Working.Hops
	if len(got) != 2 || got[0] != (hop{"127.0.2.1", want[0].CenterTHz}) || got[1] != (hop{"127.0.2.2", want[1].CenterTHz}) {
		t.Errorf("PCEP gives %+v, and the API %+v", got, want)
	}
	contains(t, p.run("pcep", "request", "A", "C", "--pce", address), "2 hops, cost 200", "127.0.2.2")
	contains(t, p.fail(3, "pcep", "request", "A", "C", "--pce", address, "--exclude-node", "B"), "no path", "exclude_nodes")
	contains(t, p.fail(1, "pcep", "request", "A", "D", "--pce", address), "has no address")
	p.run("pcep", "connections")
	p.run("pcep", "lsps", "--clash")
	_, metrics, err := rest(t.Context(), http.MethodGet, s.url+"/metrics", nil)
	check(t, err)
	contains(t, metrics, `pce_pcep_messages_total{direction="received",type="PCReq"} 3`, `pce_pcep_connections{state="up"}`)
}
