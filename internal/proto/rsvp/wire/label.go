package wire

import (
	"fmt"
	"math"

	"pce/internal/model"
)

// Label is a lambda label (RFC 6205 §3.2) or a flexi-grid label (RFC 7699 §4.1). The zero value
// is no label. Any other one-word label fits these fields too, and Slots refuses it.
type Label struct {
	Grid    uint8 // 3 bits
	Spacing uint8 // 4 bits
	// Identifier, of 9 bits, picks a laser within one node. It says nothing about the colour.
	Identifier uint16
	// N counts steps of the spacing from 193.1 THz to the centre.
	N int16
	// M is the width in units of 12.5 GHz. Only GridFlex has one.
	M uint16
}

// The values of Label.Grid.
const (
	GridDWDM = 1
	GridCWDM = 2
	GridFlex = 3
)

// The values of Label.Spacing. The last is for GridFlex and the others for GridDWDM.
const (
	Spacing100GHz = 1
	Spacing50GHz  = 2
	Spacing25GHz  = 3
	Spacing12GHz5 = 4
	Spacing6GHz25 = 5
)

// Frequencies are counted in steps from the anchor. Every centre and edge is a whole number of them.
const (
	anchorGHz   = 193_100
	stepGHz     = 6.25
	stepsPer100 = 16
)

// spacingSteps returns the size of a channel spacing from Spacing100GHz to Spacing6GHz25.
func spacingSteps(spacing uint8) int { return stepsPer100 >> (spacing - Spacing100GHz) }

// gridSteps returns the lower edge of slot 0 and the width of a slot.
func gridSteps(grid model.Grid) (edge, pitch int) {
	edge, pitch = int(math.Round((grid.FirstGHz-anchorGHz)/stepGHz)), int(grid.SpacingGHz/stepGHz)
	if grid.Type == model.GridFixed {
		edge -= pitch / 2 // a fixed grid is given by its centres
	}
	return edge, pitch
}

// LabelFor returns the label of width slots that start at slot.
//
// One channel of a fixed grid gets a DWDM label. ITU-T G.694.1 numbers the grids wider than
// 100 GHz in steps of 100 GHz, so their labels do too. Several channels together get a
// flexi-grid label, because no other says how wide a signal is.
func LabelFor(grid model.Grid, slot, width int) (Label, error) {
	edge, pitch := gridSteps(grid)
	if slot < 0 || width < 1 || width > grid.Slots-slot || pitch < 2 {
		return Label{}, fmt.Errorf("a run of %d from slot %d is not on a grid of %d slots", width, slot, grid.Slots)
	}
	m := width * pitch / 2
	n := edge + slot*pitch + m
	label := Label{Grid: GridFlex, Spacing: Spacing6GHz25, M: uint16(m)}
	if grid.Type == model.GridFixed && width == 1 {
		label = Label{Grid: GridDWDM, Spacing: Spacing100GHz}
		for spacingSteps(label.Spacing) > pitch {
			label.Spacing++
		}
		n /= spacingSteps(label.Spacing)
	}
	if n < math.MinInt16 || n > math.MaxInt16 || m > math.MaxUint16 {
		return Label{}, fmt.Errorf("no label can name %v GHz around %v THz", grid.WidthGHz(width), grid.CenterTHz(slot, width))
	}
	label.N = int16(n)
	return label, nil
}

// Slots returns the run of a grid's slots that the label covers. It is not ok unless the label's
// edges are edges of slots.
func (l Label) Slots(grid model.Grid) (slot, width int, ok bool) {
	edge, pitch := gridSteps(grid)
	centre, span := l.steps()
	if l.Grid == GridDWDM && l.Spacing == Spacing100GHz {
		span = max(span, pitch)
	}
	offset := centre - span/2 - edge
	if span == 0 || pitch < 2 || offset < 0 || offset%pitch != 0 || span%pitch != 0 || (offset+span)/pitch > grid.Slots {
		return 0, 0, false
	}
	return offset / pitch, span / pitch, true
}

// steps returns the centre and the width, which is 0 unless the label is on a DWDM grid.
func (l Label) steps() (centre, span int) {
	switch {
	case l.Grid == GridFlex && l.Spacing == Spacing6GHz25:
		return int(l.N), 2 * int(l.M)
	case l.Grid == GridDWDM && l.Spacing >= Spacing100GHz && l.Spacing <= Spacing12GHz5:
		return int(l.N) * spacingSteps(l.Spacing), spacingSteps(l.Spacing)
	}
	return 0, 0
}

// IsZero reports whether there is no label.
func (l Label) IsZero() bool { return l == Label{} }

// SameLight reports whether two labels are equal but for their identifiers.
func (l Label) SameLight(other Label) bool {
	l.Identifier = other.Identifier
	return l == other
}

// Light returns the centre and the width that a label names. The width is 0 unless it is on a DWDM grid.
func (l Label) Light() (centerTHz, widthGHz float64) {
	centre, span := l.steps()
	return (anchorGHz + float64(centre)*stepGHz) / 1000, float64(span) * stepGHz
}

func (l Label) String() string {
	if centre, width := l.Light(); width != 0 {
		return fmt.Sprintf("%v THz (%v GHz)", centre, width)
	}
	return fmt.Sprintf("label %#08x", l.word())
}

func (l Label) word() uint32 {
	return uint32(l.Grid)<<29 | uint32(l.Spacing)<<25 | uint32(l.Identifier)<<16 | uint32(uint16(l.N))
}

func (l Label) size() int {
	if l.Grid == GridFlex {
		return 8
	}
	return 4
}

// labelAt decodes the label at the start of b, and is not ok if b is too short for it.
func labelAt(b []byte) (label Label, ok bool) {
	if len(b) < 4 {
		return Label{}, false
	}
	word := readU32(b)
	label = Label{Grid: uint8(word >> 29), Spacing: uint8(word >> 25 & 0xf), Identifier: uint16(word >> 16 & 0x1ff), N: int16(word)}
	if len(b) < label.size() {
		return Label{}, false
	}
	if label.Grid == GridFlex {
		label.M = readU16(b[4:])
	}
	return label, true
}

// readLabel decodes a field that holds exactly one label.
func readLabel(b []byte) (Label, error) {
	label, ok := labelAt(b)
	if !ok || label.IsZero() || label.size() != len(b) {
		return Label{}, refusal(CodeUnacceptableLabel)
	}
	return label, nil
}

func (e *encoder) label(label Label) {
	if label.IsZero() || label.Grid > 7 || label.Spacing > 0xf || label.Identifier > 0x1ff || (label.M != 0 && label.Grid != GridFlex) {
		e.fail("%#v is not a label", label)
	}
	e.u32(label.word())
	if label.Grid == GridFlex {
		e.u32(uint32(label.M) << 16)
	}
}

// labelObject writes nothing for the zero label.
func (e *encoder) labelObject(c class, label Label) {
	if !label.IsZero() {
		e.begin(c, cTypeGeneralized)
		e.label(label)
	}
}
