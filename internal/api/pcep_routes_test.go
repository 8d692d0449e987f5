package api_test

import (
	"testing"
	"time"

	"pce/internal/api"
	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/service"
	"pce/openapi"
)

func TestPCEPConnectionsAndClashesAreListed(t *testing.T) {
	var svc *service.Service
	p := start(t, func(config *api.Config) { svc = config.Service })
	p.sketch(4, square...)
	booked := p.book(between("A", "B"))
	own := func(name string, slot int) engine.ClientLSP {
		return engine.ClientLSP{Name: name, Destination: "B", Width: 1, Hops: []model.NamedHop{{Link: "A-B", From: "A", To: "B", Slot: slot}}}
	}
	err := svc.Change(t.Context(), "core", "pcep:A", func(tx *service.Tx) error {
		tx.Engine.TakeReported("A", []engine.ClientLSP{own("fits", 1), own("rival", 0)}, nil, tx.Origin)
		return nil
	})
	if err == nil {
		err = svc.PutPCEPConnections(t.Context(), "core", []service.PCEPConnection{
			{ID: "1", Node: "B", State: "opening", Since: time.Now(), LastSeen: time.Now()},
			{ID: "2", Node: "A", State: "up", Since: time.Now(), LastSeen: time.Now()},
		}, nil)
	}
	if err != nil {
		t.Fatal(err)
	}

	connections := list[openapi.PCEPConnection](p.replica(), core+"/pcep/connections?limit=1")
	equal(p, "clashes by node", each(connections, func(c openapi.PCEPConnection) int { return c.Clashes }), []int{1, 0})
	all := list[openapi.ReportedLSP](p, core+"/pcep/lsps?limit=1")
	equal(p, "names", each(all, func(r openapi.ReportedLSP) string { return r.Name }), []string{"fits", "rival"})
	equal(p, "clashes", list[openapi.ReportedLSP](p, core+"/pcep/lsps?clash=true"), all[1:])
	equal(p, "the others", list[openapi.ReportedLSP](p, core+"/pcep/lsps?clash=false"), all[:1])
	equal(p, "in the way", all[1].InTheWay, []string{booked.ID})
	equal(p, "another node's", len(list[openapi.ReportedLSP](p, core+"/pcep/lsps?node=B")), 0)
	equal(p, "events", eventTypes(list[openapi.Event](p, core+"/events?type=pcep.clash")), "pcep.clash")
	equal(p, "the name of the one that fits", *p.lsp(*all[0].LSP).Name, "A/fits")
}
