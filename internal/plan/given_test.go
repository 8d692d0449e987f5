package plan

import (
	"testing"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/plan/demands"
)

func TestRebuildKeepsIDsAndRidesAndNeedsNoCustomers(t *testing.T) {
	e := engine.New(inventory.New(nettest.Build(t, nettest.Sketch(4, "A-B"))))
	request := model.Request{Source: "A", Destination: "B", Layer: model.LayerPacket, BandwidthGbps: new(10.0), Customer: "bank"}
	route := &demands.Route{Hops: []demands.Hop{{NamedHop: model.NamedHop{Link: "A-B", From: "A", To: "B", Slot: 2}, Lightpath: "lp-9"}}}
	skipped, err := Rebuild(e, []GivenLSP{{ID: "lsp-3", Request: request, Working: route}, {ID: "lsp-4", Request: request}, {ID: "lsp-7", Request: request, Working: route}})
	if err != nil || skipped != 1 {
		t.Fatalf("%d are skipped, and the error is %v", skipped, err)
	}
	if first, last := e.State().LSP(3), e.State().LSP(7); first == nil || last == nil || first.Segments[0] != last.Segments[0] {
		t.Errorf("the LSPs are %+v and %+v", first, last)
	}
}
