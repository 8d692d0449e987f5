package gnpy

import (
	"cmp"
	"math"
	"slices"

	"pce/internal/format/demandlist"
	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// The flex grid of ITU-T G.694.1: a run of spectrum has its centre at anchorGHz + N steps, and is 2M steps wide.
const (
	anchorGHz = 193_100
	stepGHz   = 6.25
)

// readBandwidth gives a demand one LSP for each carrier, and their slots if the request fixes those.
func readBandwidth(te jsonwalk.Value, d *model.Demand, list *demandlist.List) error {
	gbps, err := giga(te, "path_bandwidth")
	if err != nil {
		return err
	}
	spacing, err := giga(te, "spacing")
	if err != nil {
		return err
	}
	t := list.Topology
	carrier := chooseCarrier(te, spacing, list)
	if gbps == 0 {
		list.Warnings.Add("requests with no path_bandwidth given one carrier", "%.60q", d.Name)
		gbps = carrier.Rate.Gbps()
	}
	demandlist.Divide(d, gbps, carrier.Rate)
	width := narrowest(t.Modes, model.FromGbps(*d.BandwidthGbps))
	// A carrier that is partly empty would be given a narrower mode than the spacing asks for.
	if full := narrowest(t.Modes, carrier.Rate); full > width && t.Grid.WidthGHz(width) < spacing {
		d.BandwidthGbps, width = new(carrier.Rate.Gbps()), full
		list.Warnings.Add("rates raised to that of a whole carrier, for the sake of the spacing", "%.60q", d.Name)
	}
	if ghz := t.Grid.WidthGHz(width); spacing != 0 && ghz != spacing {
		list.Warnings.Add("spacings replaced by the width of the network's mode", "%.60q: %v GHz by %v", d.Name, spacing, ghz)
	}
	if scalar(te.Get("output-power"))+scalar(te.Get("max-nb-of-channel")) != "" {
		list.Warnings.Note("output-power and max-nb-of-channel were dropped: signal quality is not modelled")
	}
	runs, err := array(te, "effective-freq-slot")
	if err != nil {
		return err
	}
	return readSlots(runs, d, width, spacing, list)
}

// chooseCarrier takes the mode that the request names, or else one that fits its spacing.
func chooseCarrier(te jsonwalk.Value, spacing float64, list *demandlist.List) model.Mode {
	t := list.Topology
	variety, format := scalar(te.Get("trx_type")), scalar(te.Get("trx_mode"))
	if format != "" {
		for _, name := range []string{modeName(variety, format), format} {
			if index, known := t.ModeIndex(name); known {
				return t.Modes[index]
			}
		}
		list.Warnings.AddName("modes that the network lacks, replaced by one of its own", modeName(variety, format))
	}
	modes := preferring(t.Modes, func(mode model.Mode) bool {
		return variety != "" && len(mode.Name) > len(variety) && mode.Name[:len(variety)+1] == variety+" "
	})
	least := narrowest(modes, 0)
	return demandlist.Carrier(preferring(modes, func(mode model.Mode) bool {
		return spacing == 0 || t.Grid.WidthGHz(mode.Width) <= spacing || mode.Width == least
	}))
}

// preferring returns the modes that pass a test, or all of them if none does.
func preferring(modes []model.Mode, passes func(model.Mode) bool) []model.Mode {
	if kept := slices.DeleteFunc(slices.Clone(modes), func(mode model.Mode) bool { return !passes(mode) }); len(kept) > 0 {
		return kept
	}
	return modes
}

// narrowest returns the least width of the modes that carry a rate.
func narrowest(modes []model.Mode, rate model.Mbps) int {
	width := model.MaxSlots
	for _, mode := range modes {
		if mode.Rate >= rate {
			width = min(width, mode.Width)
		}
	}
	return width
}

// readSlots centres each carrier in its share of the runs of spectrum that the request names.
func readSlots(runs jsonwalk.Value, d *model.Demand, width int, spacing float64, list *demandlist.List) error {
	grid := list.Topology.Grid
	pitch := cmp.Or(spacing, grid.WidthGHz(width))
	wanted, fixed := min(d.LSPs(), grid.Slots), false
	var slots []int
	for _, run := range runs.Items() {
		n, err := number(run, "N")
		if err != nil {
			return err
		}
		m, err := number(run, "M")
		if err != nil {
			return err
		}
		if n == nil {
			if m != nil {
				list.Warnings.Add("widths (M) dropped that come without a centre (N)", "%.60q", d.Name)
			}
			continue
		}
		fixed = true
		ghz := float64(wanted-len(slots)) * pitch
		if m != nil {
			ghz = *m * 2 * stepGHz
		}
		lower := anchorGHz + *n*stepGHz - ghz/2
		for i := 0.0; (i+1)*pitch <= ghz && len(slots) < wanted; i++ {
			slots = append(slots, slotAround(grid, lower+(i+0.5)*pitch, width, pitch))
		}
	}
	switch {
	case !fixed:
	case len(slots) == d.LSPs() && !slices.Contains(slots, -1):
		d.Slots = slots
	default:
		list.Warnings.Add("effective-freq-slot dropped, as it is off the network's grid or does not hold every carrier", "%.60q", d.Name)
	}
	return nil
}

// slotAround returns the first of width slots that lie nearest to a centre and within the pitch around it, or -1.
func slotAround(grid model.Grid, centreGHz float64, width int, pitch float64) int {
	const noise = 1e-6
	exact := (centreGHz - grid.CenterTHz(0, width)*1000) / grid.SpacingGHz
	slot := math.Ceil(exact - 0.5 - noise)
	leeway := max(pitch-grid.WidthGHz(width), 0) / 2
	if slot >= 0 && slot <= float64(grid.Slots-width) && math.Abs(slot-exact)*grid.SpacingGHz <= leeway+noise {
		return int(slot)
	}
	return -1
}
