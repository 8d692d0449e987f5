package format

import (
	"cmp"
	"fmt"
	"strings"

	"pce/internal/format/demandlist"
	"pce/internal/format/demandtable"
	"pce/internal/format/draft"
	"pce/internal/format/gnpy"
	"pce/internal/format/jsonwalk"
	"pce/internal/format/sndlib"
	"pce/internal/format/strictjson"
	"pce/internal/format/table"
	"pce/internal/format/xmlwalk"
	"pce/internal/model"
)

// DemandOptions says how to read a file of demands.
type DemandOptions struct {
	// UnitGbps is what a size of 1 means in an SNDlib file. Zero stands for 1.
	UnitGbps float64
	// GNPyNetwork, if given, is the network file that a GNPy services file was written for.
	GNPyNetwork []byte
}

// Demands is the content of a file of demands.
type Demands struct {
	// Each is valid on the topology that was given.
	Demands []model.Demand
	// What was guessed, dropped or defaulted.
	Warnings []string
}

// ReadDemands reads demands for a network, in whichever format they are. Every error is a *model.Error.
func ReadDemands(data []byte, t *model.Topology, options DemandOptions) (Demands, error) {
	if unit := options.UnitGbps; unit != 0 && !(unit >= 1e-12 && unit <= 1e6) { // NaN fails too
		return Demands{}, model.Errorf(model.CodeInvalid, "unit_gbps is %v; it must be above 0 and at most 1000000", unit)
	}
	list := demandlist.New(t)
	name, warnings, err := readDemands(data, options, list)
	switch {
	case err != nil:
		return Demands{}, err
	case len(list.Demands) == 0:
		return Demands{}, model.Errorf(model.CodeInvalid, "the file has no demands")
	case options.UnitGbps != 0 && name != formatSNDlib && name != formatSNDlibXML:
		return Demands{}, model.Errorf(model.CodeInvalid, "unit_gbps applies to SNDlib files only, and this one was read as %s", name)
	}
	list.WarnOfLoneGroups()
	return Demands{Demands: list.Demands, Warnings: append(warnings, list.Warnings.List()...)}, nil
}

func readDemands(data []byte, options DemandOptions, into *demandlist.List) (name string, warnings []string, err error) {
	if err := checkSize(data); err != nil {
		return "", nil, err
	}
	fromTable := func(t *table.Table, err error) error {
		if err != nil {
			return err
		}
		return demandtable.Read(t, into)
	}
	if table.IsWorkbook(data) {
		return formatTable, nil, fromTable(table.ReadWorkbook(data, demandtable.Schema))
	}
	content, warnings, err := decodeText(data)
	switch unit := cmp.Or(options.UnitGbps, 1); {
	case err != nil:
	case looksLikeJSON(content):
		name, err = readJSONDemands(content, options.GNPyNetwork, into)
	case looksLikeXML(content):
		var root xmlwalk.Element
		if root, err = xmlwalk.Root(content); err == nil {
			name, err = formatSNDlibXML, sndlib.ReadXMLDemands(root, unit, into)
		}
	case sndlib.DetectNative(content):
		name, err = formatSNDlib, sndlib.ReadNativeDemands(content, unit, into)
	case strings.HasPrefix(head(content), "```"):
		err = model.Errorf(model.CodeUnreadable, "the file begins with a Markdown fence; remove the lines of backticks")
	default:
		name, err = formatTable, fromTable(table.ReadDelimited(content, demandtable.Schema))
	}
	return name, warnings, err
}

func readJSONDemands(content string, gnpyNetwork []byte, into *demandlist.List) (string, error) {
	root, err := jsonwalk.Parse(jsonwalk.NullNonFinite(content))
	if err != nil {
		return "", err
	}
	has := func(key string) bool { return root.Get(key).Kind() != jsonwalk.Null }
	var file struct {
		Demands []model.Demand `json:"demands"`
	}
	switch {
	case has("path-request") || has(gnpy.ServicesWrapper):
		var network jsonwalk.Value
		if gnpyNetwork != nil {
			if network, _, err = parseJSON(gnpyNetwork); err != nil {
				return "", model.Errorf(model.CodeOf(err), "the GNPy network file: %v", err)
			}
		}
		return formatGNPy, gnpy.ReadServices(root, network, into)
	case max(root.Len(), root.Get("demands").Len()) > model.MaxPlannedLSPs:
		err = model.Errorf(model.CodeTooLarge, "the file is past the limit of %d demands", model.MaxPlannedLSPs)
	case root.Kind() == jsonwalk.Array:
		err = strictjson.Decode([]byte(content), &file.Demands)
	case has("demands"):
		err = strictjson.Decode([]byte(content), &file)
	default:
		err = model.Errorf(model.CodeUnreadable, `the JSON holds no demands: it has neither "demands" nor GNPy's "path-request"`)
	}
	for i := 0; err == nil && i < len(file.Demands); i++ {
		err = into.Add(fmt.Sprintf("demands[%d]", i), file.Demands[i])
	}
	return syntaxJSON, err
}

// ReadModes makes modes for a grid from a GNPy equipment file. Every error is a *model.Error.
func ReadModes(data []byte, grid model.Grid) (modes []model.ModeSpec, warnings []string, err error) {
	root, warnings, err := parseJSON(data)
	if err != nil {
		return nil, nil, err
	}
	var own draft.Warnings
	if modes, err = gnpy.ReadModes(root, grid.SpacingGHz, &own); err != nil {
		return nil, nil, err
	}
	if _, err := model.NewTopology(model.Document{Grid: grid.Spec(), Modes: modes}); err != nil {
		return nil, nil, err
	}
	return modes, append(warnings, own.List()...), nil
}

// parseJSON reads a file that Python may have written.
func parseJSON(data []byte) (root jsonwalk.Value, warnings []string, err error) {
	if err := checkSize(data); err != nil {
		return root, nil, err
	}
	content, warnings, err := decodeText(data)
	if err != nil {
		return root, nil, err
	}
	root, err = jsonwalk.Parse(jsonwalk.NullNonFinite(content))
	return root, warnings, err
}
