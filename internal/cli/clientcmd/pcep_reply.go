package clientcmd

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/netip"

	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// pcepPath is what "pce pcep request --json" prints.
type pcepPath struct {
	Cost      float32   `json:"cost"`
	LatencyMs float32   `json:"latency_ms"`
	Hops      []pcepHop `json:"hops"`
}

type pcepHop struct {
	Router    netip.Addr `json:"router"`
	Interface uint32     `json:"interface"`
	Label     string     `json:"label"`
	CenterTHz float64    `json:"center_thz"`
	WidthGHz  float64    `json:"width_ghz"`
}

func (s *session) printPCEPReply(reply proto.Message) error {
	if noPath, refused := proto.Find[proto.NoPath](reply.Objects); refused {
		return &failure.Error{
			Exit: failure.ExitRefused, Code: "no_path",
			Err: fmt.Errorf("no path: %s", cmp.Or(noPath.Reason, fmt.Sprintf("the PCE's reasons are the bits %#x", noPath.Vector))),
		}
	}
	path := pathOf(reply)
	if s.json {
		body, err := json.Marshal(path)
		if err != nil {
			return err
		}
		return display.JSON(s.out, body)
	}
	fmt.Fprintf(s.out, "%s, cost %v, %.2f ms\n", model.Count(len(path.Hops), "hop"), path.Cost, path.LatencyMs)
	table := display.NewTable("ROUTER", "INTERFACE", "LABEL", "THZ", "GHZ")
	for _, hop := range path.Hops {
		table.Row(hop.Router.String(), hop.Interface, hop.Label, hop.CenterTHz, hop.WidthGHz)
	}
	return table.Print(s.out)
}

func pathOf(reply proto.Message) pcepPath {
	path := pcepPath{Hops: []pcepHop{}}
	for _, metric := range proto.All[proto.Metric](reply.Objects) {
		switch metric.Kind {
		case proto.MetricTE:
			path.Cost = metric.Value
		case proto.MetricDelay:
			path.LatencyMs = metric.Value / 1000
		}
	}
	ero, _ := proto.Find[proto.ERO](reply.Objects)
	for _, s := range ero.Route {
		if s.Kind != wire.KindLabel {
			path.Hops = append(path.Hops, pcepHop{Router: s.Addr, Interface: s.Interface})
		} else if len(path.Hops) > 0 {
			hop := &path.Hops[len(path.Hops)-1]
			hop.Label = fmt.Sprintf("%x", wire.AppendLabel(nil, s.Label))
			hop.CenterTHz, hop.WidthGHz = s.Label.Light()
		}
	}
	return path
}
