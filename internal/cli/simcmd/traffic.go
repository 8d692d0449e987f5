package simcmd

import (
	"errors"

	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/internal/sim"
)

// trafficFlags say what the requests are like.
type trafficFlags struct {
	layer, protection, disjoint string
	bandwidths                  []string
	priorities                  []int
	oneWay, addOnly             bool
	holdingCutoff               float64
}

func (f *trafficFlags) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&f.layer, "layer", string(model.LayerOptical), "optical, or packet for groomed LSPs")
	flags.StringSliceVar(&f.bandwidths, "bandwidth-gbps", nil, "equally likely bandwidths in `Gb/s`: numbers or ranges LOW:HIGH[:STEP] (default the slowest mode's)")
	flags.BoolVar(&f.oneWay, "one-way", false, "take slots in one direction only")
	flags.StringVar(&f.protection, "protection", string(model.ProtectNone), "none, restorable, shared or dedicated")
	flags.StringVar(&f.disjoint, "disjoint", string(model.DisjointSRLG), "what a backup avoids: link, srlg or node")
	flags.IntSliceVar(&f.priorities, "priority", []int{model.WeakestPriority}, "equally likely priorities, from 0 (strongest) to 7")
	flags.BoolVar(&f.addOnly, "add-only", false, "add requests and never remove them")
	flags.Float64Var(&f.holdingCutoff, "holding-cutoff", 0, "draw a holding time again if it is this many times the mean or more")
}

func (f *trafficFlags) parse(s session) (sim.Traffic, error) {
	gbps, err := parseNumbers("bandwidth-gbps", f.bandwidths, 0.001, 1e6, maxBandwidths)
	faults := []error{
		err,
		oneOf("layer", f.layer, model.LayerOptical, model.LayerPacket),
		oneOf("protection", f.protection, model.ProtectNone, model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated),
		oneOf("disjoint", f.disjoint, model.DisjointLink, model.DisjointSRLG, model.DisjointNode),
	}
	for _, priority := range f.priorities {
		faults = append(faults, within("priority", priority, 0, model.WeakestPriority))
	}
	if s.given("holding-cutoff") {
		faults = append(faults, within("holding-cutoff", f.holdingCutoff, sim.MinHoldingCutoff, 1000))
		if f.addOnly {
			faults = append(faults, failure.Usage("--add-only and --holding-cutoff exclude each other"))
		}
	}
	if model.Layer(f.layer) == model.LayerPacket && len(f.bandwidths) == 0 {
		faults = append(faults, failure.Usage("--layer packet needs --bandwidth-gbps, such as --bandwidth-gbps 1:40"))
	}
	return sim.Traffic{
		HoldingCutoff: f.holdingCutoff, AddOnly: f.addOnly, Gbps: gbps, Priorities: f.priorities, OneWay: f.oneWay,
		Layer: model.Layer(f.layer), Protection: model.Protection(f.protection), Disjoint: model.Disjoint(f.disjoint),
	}, errors.Join(faults...)
}
