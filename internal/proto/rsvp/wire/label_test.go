package wire_test

import (
	"math"
	"testing"

	"pce/internal/model"
	"pce/internal/proto/rsvp/wire"
)

func fixedGrid(spacingGHz float64) model.Grid {
	return model.Grid{Type: model.GridFixed, SpacingGHz: spacingGHz, FirstGHz: 193_100 - 10*spacingGHz, Slots: 20}
}

var flexGrid = model.Grid{Type: model.GridFlex, SpacingGHz: 12.5, FirstGHz: 191_325, Slots: 384}

func dwdm(spacing uint8, n int16) wire.Label {
	return wire.Label{Grid: wire.GridDWDM, Spacing: spacing, N: n}
}

func flex(n int16, m uint16) wire.Label {
	return wire.Label{Grid: wire.GridFlex, Spacing: wire.Spacing6GHz25, N: n, M: m}
}

var labelCases = []struct {
	grid        model.Grid
	slot, width int
	label       wire.Label
	text        string
}{
	{fixedGrid(100), 0, 1, dwdm(1, -10), "192.1 THz (100 GHz)"},
	{fixedGrid(50), 15, 1, dwdm(2, 5), "193.35 THz (50 GHz)"},
	{fixedGrid(25), 10, 1, dwdm(3, 0), "193.1 THz (25 GHz)"},
	{fixedGrid(12.5), 9, 1, dwdm(4, -1), "193.0875 THz (12.5 GHz)"},
	{fixedGrid(200), 13, 1, dwdm(1, 6), "193.7 THz (100 GHz)"},
	{fixedGrid(50), 10, 2, flex(4, 8), "193.125 THz (100 GHz)"},
	{fixedGrid(300), 9, 2, flex(-24, 48), "192.95 THz (600 GHz)"},
	{flexGrid, 0, 4, flex(-280, 4), "191.35 THz (50 GHz)"},
	{flexGrid, 148, 3, flex(15, 3), "193.19375 THz (37.5 GHz)"},
}

func TestLabelFor(t *testing.T) {
	for _, c := range labelCases {
		label, err := wire.LabelFor(c.grid, c.slot, c.width)
		if err != nil || label != c.label || label.String() != c.text {
			t.Errorf("LabelFor(%v, %d, %d) = %#v (%[4]v), %v; want %#v (%s)", c.grid, c.slot, c.width, label, err, c.label, c.text)
		}
	}
}

func TestEveryRunHasItsFrequencyAndComesBack(t *testing.T) {
	stepGHz := map[uint8]float64{1: 100, 2: 50, 3: 25, 4: 12.5, 5: 6.25}
	for _, grid := range []model.Grid{flexGrid, fixedGrid(12.5), fixedGrid(25), fixedGrid(50), fixedGrid(100), fixedGrid(300), fixedGrid(1000)} {
		for slot := range grid.Slots {
			for width := 1; slot+width <= grid.Slots; width++ {
				label, err := wire.LabelFor(grid, slot, width)
				label.Identifier = 3
				gotSlot, gotWidth, ok := label.Slots(grid)
				thz := 193.1 + float64(label.N)*stepGHz[label.Spacing]/1000
				if err != nil || !ok || gotSlot != slot || gotWidth != width || math.Abs(thz-grid.CenterTHz(slot, width)) > 1e-9 {
					t.Fatalf("%v: %d+%d became %v and then %d+%d (%v, %v)", grid, slot, width, label, gotSlot, gotWidth, ok, err)
				}
			}
		}
	}
}

func TestRunsWithNoLabel(t *testing.T) {
	vast := model.Grid{Type: model.GridFixed, SpacingGHz: 1000, FirstGHz: 193_100, Slots: model.MaxSlots}
	for _, c := range []struct {
		grid        model.Grid
		slot, width int
	}{{flexGrid, -1, 1}, {flexGrid, 0, 0}, {flexGrid, 383, 2}, {flexGrid, 1, math.MaxInt}, {vast, 2000, 2}, {model.Grid{Slots: 1}, 0, 1}} {
		if label, err := wire.LabelFor(c.grid, c.slot, c.width); err == nil {
			t.Errorf("%+v has the label %v", c, label)
		}
	}
}

func TestLabelsOffTheGrid(t *testing.T) {
	for name, c := range map[string]struct {
		grid  model.Grid
		label wire.Label
	}{
		"none":             {flexGrid, wire.Label{}},
		"below":            {fixedGrid(50), dwdm(2, -11)},
		"above":            {fixedGrid(50), dwdm(2, 10)},
		"narrower":         {fixedGrid(50), dwdm(3, 0)},
		"between channels": {fixedGrid(200), dwdm(1, 1)},
		"between slots":    {flexGrid, flexLabel},
		"no width":         {flexGrid, flex(0, 0)},
		"unknown spacing":  {fixedGrid(50), dwdm(9, 0)},
		"CWDM":             {fixedGrid(100), wire.Label{Grid: wire.GridCWDM, Spacing: 1}},
		"no grid":          {model.Grid{}, fixedLabel},
	} {
		if slot, width, ok := c.label.Slots(c.grid); ok {
			t.Errorf("%s: %v is slots %d+%d", name, c.label, slot, width)
		}
	}
}

func TestLabelSetsAllow(t *testing.T) {
	at := func(n int16) wire.Label { return dwdm(wire.Spacing50GHz, n) }
	for name, c := range map[string]struct {
		sets wire.LabelSets
		want []int16
	}{
		"no set":     {nil, []int16{-2, -1, 0, 1, 2}},
		"empty list": {wire.LabelSets{{}}, nil},
		"two lists":  {wire.LabelSets{{Labels: []wire.Label{at(-2)}}, {Labels: []wire.Label{at(1)}}}, []int16{-2, 1}},
		"range less a label": {
			wire.LabelSets{{Range: true, Labels: []wire.Label{at(-1), at(1)}}, {Exclude: true, Labels: []wire.Label{at(0)}}}, []int16{-1, 1},
		},
		"open exclusion":  {wire.LabelSets{{Exclude: true, Range: true, Labels: []wire.Label{{}, at(0)}}}, []int16{1, 2}},
		"another spacing": {wire.LabelSets{{Range: true, Labels: []wire.Label{fixedLabel, {}}}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			var allowed []int16
			for n := int16(-2); n <= 2; n++ {
				label := at(n)
				label.Identifier = 1
				if c.sets.Allows(label) {
					allowed = append(allowed, n)
				}
			}
			checkEqual(t, allowed, c.want)
		})
	}
}
