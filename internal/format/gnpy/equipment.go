package gnpy

import (
	"math"
	"strings"

	"pce/internal/format/draft"
	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// EquipmentWrapper is the key under which the YANG form keeps the equipment.
const EquipmentWrapper = "gnpy-eqpt-config:equipment"

// ReadModes makes a mode of each mode of each transceiver, for slots of the given width.
func ReadModes(root jsonwalk.Value, slotGHz float64, warnings *draft.Warnings) ([]model.ModeSpec, error) {
	var modes []model.ModeSpec
	named := map[string]bool{}
	for _, transceiver := range unwrap(root, EquipmentWrapper).Get("Transceiver").Items() {
		variety := scalar(transceiver.Get("type_variety"))
		for _, item := range transceiver.Get("mode").Items() {
			mode, err := readMode(modeName(variety, scalar(item.Get("format"))), item, slotGHz, warnings)
			switch {
			case err != nil:
				return nil, atLine(item, err)
			case named[mode.Name]:
				return nil, model.Errorf(model.CodeInvalid, "line %d: there are two modes %.60q", item.Line(), mode.Name)
			case len(modes) == model.MaxModes:
				return nil, model.Errorf(model.CodeTooLarge, "line %d: the file is past the limit of %d modes", item.Line(), model.MaxModes)
			}
			modes, named[mode.Name] = append(modes, mode), true
		}
	}
	if len(modes) == 0 {
		return nil, model.Errorf(model.CodeInvalid, `a GNPy equipment file needs an array "Transceiver" whose items have an array "mode"`)
	}
	warnings.Note("the modes have no limit of reach: the file gives the OSNR that each needs, which is not modelled")
	return modes, nil
}

func readMode(name string, item jsonwalk.Value, slotGHz float64, warnings *draft.Warnings) (model.ModeSpec, error) {
	if err := model.CheckID("the mode's name", name); err != nil {
		return model.ModeSpec{}, err
	}
	gbps, err := giga(item, "bit_rate")
	if err != nil {
		return model.ModeSpec{}, err
	}
	ghz, err := giga(item, "min_spacing")
	if err != nil {
		return model.ModeSpec{}, err
	}
	if gbps == 0 || ghz == 0 {
		return model.ModeSpec{}, model.Errorf(model.CodeInvalid, `the mode %.60q needs a "bit_rate" and a "min_spacing"`, name)
	}
	slots := math.Ceil(ghz / slotGHz)
	if slots*slotGHz != ghz {
		warnings.Add("modes widened to whole slots", "%.60q from %v to %v GHz", name, ghz, slots*slotGHz)
	}
	return model.ModeSpec{Name: name, Gbps: gbps, Slots: new(int(slots))}, nil
}

func modeName(variety, format string) string { return strings.TrimSpace(variety + " " + format) }
