package format_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pce/internal/format"
	"pce/internal/model"
)

// network builds a fixture's topology, after any changes to its document.
func network(t testing.TB, name string, changes ...func(*model.Document)) *model.Topology {
	t.Helper()
	file, err := format.ReadTopology([]byte(fixture(t, name)), format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range changes {
		change(&file.Document)
	}
	topology, err := model.NewTopology(file.Document)
	if err != nil {
		t.Fatal(err)
	}
	return topology
}

func asJSON(t *testing.T, text string) (demands []model.Demand) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &demands); err != nil {
		t.Fatal(err)
	}
	return demands
}

// expectDemands compares with JSON, and wants each warning to be a part of one message.
func expectDemands(t *testing.T, topology *model.Topology, content string, options format.DemandOptions, want string, warnings ...string) {
	t.Helper()
	got, err := format.ReadDemands([]byte(content), topology, options)
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "demands", got.Demands, asJSON(t, want))
	if len(got.Warnings) != len(warnings) {
		t.Fatalf("warnings are %q, want %q", got.Warnings, warnings)
	}
	for i, part := range warnings {
		if !strings.Contains(got.Warnings[i], part) {
			t.Errorf("warning %q lacks %q", got.Warnings[i], part)
		}
	}
}

func TestDemandsTable(t *testing.T) {
	const want = `[
		{"source": "Tromsø", "destination": "Bodø", "count": 3, "name": "coast", "bandwidth_gbps": 100, "bidirectional": true, "protection": "dedicated"},
		{"source": "Bodø", "destination": "Mo/Rana", "count": 1, "bandwidth_gbps": 37.5, "bidirectional": false, "groups": ["south"],
			"constraints": {"max_km": 1250.5, "exclude_links": ["L1", "L2"]}},
		{"source": "Tromsø", "destination": "Mo/Rana", "count": 2, "name": "through", "protection": "restorable", "groups": ["south"]}]`
	fjords, none := network(t, "fjords.sndlib.txt"), format.DemandOptions{}
	expectDemands(t, fjords, fixture(t, "fjords.demands.csv"), none, want)
	expectDemands(t, fjords, want, none, want)
	expectDemands(t, fjords, `{"demands": `+want+`}`, none, want)
	expectDemands(t, fjords, "Bedarf 2031\r\n\r\nFrom;To;Count;Name;Bandwidth (Gb/s);Bidirectional;Protection;Constraints.max_km;Exclude links;Group;Remark\r\n"+
		"Tromsø;Bodø;3;coast;100;WAHR;Dedicated;;;;urgent\r\nBodø;Mo/Rana;1,0;;37,5 Gb/s;FALSCH;;1.250,5 km;L1, L2;south\r\n"+
		"Tromsø;Mo/Rana;2;through;;;RESTORABLE;;;south\r\n", none, want, "above the header", `"Remark"`)

	book := excelize.NewFile()
	for i, row := range [][]any{{"Source", "Destination", "Count", "Bidirectional"}, {"Tromsø", "Bodø", 4, false}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	expectDemands(t, fjords, saved.String(), none, `[{"source": "Tromsø", "destination": "Bodø", "count": 4, "bidirectional": false}]`)
}

func TestListInACellKeepsAnIDWithACommaWhole(t *testing.T) {
	topology := network(t, "fjords.sndlib.txt", func(doc *model.Document) { doc.Nodes = append(doc.Nodes, model.Node{ID: "Vik, Sogn"}) })
	expectDemands(t, topology, "source\tdestination\tinclude_nodes\nTromsø\tMo/Rana\tVik, Sogn; Bodø\n", format.DemandOptions{},
		`[{"source": "Tromsø", "destination": "Mo/Rana", "constraints": {"include_nodes": ["Vik, Sogn", "Bodø"]}}]`)
}

func TestAMisspeltGroupIsWarnedOf(t *testing.T) {
	const ends = `{"source": "Tromsø", "destination": "Bodø", `
	expectDemands(t, network(t, "fjords.sndlib.txt"), "from,to,group\nTromsø,Bodø,bank\nTromsø,Bodø,Bank\n", format.DemandOptions{},
		`[`+ends+`"groups": ["bank"]}, `+ends+`"groups": ["Bank"]}]`, `keep nothing apart: "bank", "Bank"`)
}

func TestSNDlibDemands(t *testing.T) {
	fjords := network(t, "fjords.sndlib.txt")
	const d1 = `{"name": "D1", "source": "Tromsø", "destination": "Mo/Rana", `
	expectDemands(t, fjords, fixture(t, "fjords.sndlib.txt"), format.DemandOptions{},
		`[`+d1+`"count": 1, "bandwidth_gbps": 25, "bidirectional": true}]`, "admissible paths", "taken as 1 Gb/s", "two-way")
	expectDemands(t, fjords, fixture(t, "fjords.sndlib.xml"), format.DemandOptions{UnitGbps: 10},
		`[`+d1+`"count": 3, "bandwidth_gbps": 83.334, "bidirectional": true}]`, "taken as 10 Gb/s", "two-way")
	expectDemands(t, fjords, "?SNDlib native format\nDEMANDS (\n D1 ( Tromsø Mo/Rana ) 1 200 2\n D2 ( Mo/Rana Tromsø ) 1 0.0 UNLIMITED\n)\n", format.DemandOptions{},
		`[`+d1+`"count": 2, "bandwidth_gbps": 100, "bidirectional": false, "constraints": {"max_hops": 2}}]`, "taken as", "one-way", `"D2"`)
}

func TestGNPyServices(t *testing.T) {
	const want = `[
		{"name": "first", "source": "roadm Évora", "destination": "roadm Faro", "bidirectional": true, "count": 2, "bandwidth_gbps": 100,
			"slots": [0, 1], "disjoint": "node", "groups": ["synchronization[0] s"]},
		{"name": "2", "source": "roadm Faro", "destination": "roadm Évora", "bidirectional": false, "count": 1, "bandwidth_gbps": 40,
			"constraints": {"exclude_nodes": ["roadm Sines"]}, "disjoint": "node", "groups": ["synchronization[0] s"]}]`
	spans, services := network(t, "spans.gnpy.json"), fixture(t, "spans.services.json")
	expectDemands(t, spans, services, format.DemandOptions{}, want, "by name")
	expectDemands(t, spans, `{"gnpy-path-computation:services": `+strings.ReplaceAll(services, "null", "[null]")+`}`, format.DemandOptions{}, want, "by name")

	expectDemands(t, spans, strings.ReplaceAll(services, "É", "E\u0301"), format.DemandOptions{}, want, "by name")

	rename := strings.NewReplacer("trx Évora", "muxponder 7")
	file := format.DemandOptions{GNPyNetwork: []byte(rename.Replace(fixture(t, "spans.gnpy.json")))}
	expectDemands(t, spans, rename.Replace(services), file, want)
	if _, err := format.ReadDemands([]byte(rename.Replace(services)), spans, format.DemandOptions{}); err == nil || !strings.Contains(err.Error(), "network file") {
		t.Errorf("without the network file: %v", err)
	}
}

// gnpyRequest is a services file of one request from Évora to Faro.
func gnpyRequest(bandwidth string, hops ...string) string {
	return `{"path-request": [{"request-id": "r", "source": "roadm Évora", "destination": "roadm Faro", "path-constraints": {"te-bandwidth": {` +
		bandwidth + `}}, "explicit-route-objects": {"route-object-include-exclude": [` + strings.Join(hops, ",") + `]}}]}`
}

func gnpyHop(index int, usage, uid, kind string) string {
	return fmt.Sprintf(`{"index": %d, "explicit-route-usage": "route-%s-ero", "num-unnum-hop": {"node-id": %q, "hop-type": %q}}`, index, usage, uid, kind)
}

func TestGNPyCarriersAndRoutes(t *testing.T) {
	flex := network(t, "spans.gnpy.json", func(doc *model.Document) {
		doc.Grid, doc.Nodes = &model.GridSpec{Type: model.GridFlex}, append(doc.Nodes, model.Node{ID: "roadm Beja"})
		doc.Modes = []model.ModeSpec{{Name: "Gaivota slow", Gbps: 100, Slots: new(4)}, {Name: "Gaivota fast", Gbps: 400, Slots: new(6)}}
	})
	const oneCarrier, plain = `"path_bandwidth": 1e11`, `"count": 1, "bandwidth_gbps": 100`
	for name, c := range map[string]struct {
		content, want string
		warnings      []string
	}{
		"the fastest that fits": {gnpyRequest(`"path_bandwidth": 8e11, "spacing": 75e9`), `"count": 2, "bandwidth_gbps": 400`, nil},
		"a narrow spacing":      {gnpyRequest(`"path_bandwidth": 3e11, "spacing": 50e9`), `"count": 3, "bandwidth_gbps": 100`, nil},
		"a named mode": {gnpyRequest(`"path_bandwidth": 2e11, "spacing": 75e9, "trx_type": "Gaivota", "trx_mode": "slow"`),
			`"count": 2, "bandwidth_gbps": 100`, []string{"75 GHz by 50"}},
		"a wide and empty carrier": {gnpyRequest(`"path_bandwidth": 2e10, "spacing": 75e9`), `"count": 1, "bandwidth_gbps": 400`, []string{"raised"}},
		// 193.1 THz is the lower edge of slot 142.
		"two runs": {gnpyRequest(`"path_bandwidth": 2e11, "spacing": 50e9, "effective-freq-slot": [{"N": 4, "M": 4}, {"N": -280, "M": 4}]`),
			`"count": 2, "bandwidth_gbps": 100, "slots": [142, 0]`, nil},
		"off the grid": {gnpyRequest(oneCarrier + `, "spacing": 50e9, "effective-freq-slot": [{"N": 5, "M": 4}]`), plain, []string{"off the network's grid"}},
		"hops out of order": {
			gnpyRequest(oneCarrier, gnpyHop(10, "include", "roadm Sines", "STRICT"), gnpyHop(9, "include", "roadm Beja", "STRICT"),
				gnpyHop(0, "include", "trx Évora", "STRICT"), gnpyHop(11, "include", "Porto", "LOOSE")),
			plain + `, "constraints": {"include_nodes": ["roadm Beja", "roadm Sines"]}`, []string{`"Porto"`}},
		"a fibre avoided": {gnpyRequest(oneCarrier, gnpyHop(0, "exclude", "south 2", "LOOSE")),
			plain + `, "constraints": {"exclude_links": ["` + flex.Links[0].ID + `"]}`, []string{`"south 2"`, "LOOSE hops are enforced"}},
	} {
		t.Run(name, func(t *testing.T) {
			expectDemands(t, flex, c.content, format.DemandOptions{GNPyNetwork: []byte(fixture(t, "spans.gnpy.json"))},
				`[{"name": "r", "source": "roadm Évora", "destination": "roadm Faro", "bidirectional": false, `+c.want+`}]`, c.warnings...)
		})
	}
}

func TestFaultyDemandsAreRefusedWithTheirPlace(t *testing.T) {
	spans, services := network(t, "spans.gnpy.json"), fixture(t, "spans.services.json")
	const header, ends = "source,destination,", "\nroadm Faro,roadm Sines,"
	for detail, content := range map[string]string{
		"no header row":                        "a,z\nA,B\n",
		"has no demands":                       header + "count\n",
		`line 2: destination`:                  header + "count\nroadm Faro,Porto,1\n",
		`line 2: the column "source"`:          header + "count\n,roadm Faro,1\n",
		"a whole number":                       header + "count" + ends + "1.5",
		`max_latency_ms is "5 km"`:             header + "max_latency_ms" + ends + "5 km",
		"effective-freq-slot must be an array": gnpyRequest(`"path_bandwidth": 1e11, "effective-freq-slot": {"N": -276, "M": 4}`),
		"synchronization must be an array":     strings.Replace(gnpyRequest(""), "{", `{"synchronization": {"svec": {}}, `, 1),
		"must be an object with the array":     strings.Replace(gnpyRequest(""), `{"route-object-include-exclude": []}`, `[{"index": 0}]`, 1),
		"true or false":                        header + "bidirectional" + ends + "both",
		"line 3: the name":                     header + "name" + ends + "x" + ends + "x",
		"line 3: the demands up to here":       header + "count" + ends + "30000" + ends + "30000",
		`"[0].colour"`:                         `[{"source": "roadm Faro", "destination": "roadm Sines", "colour": 1}]`,
		"holds no demands":                     fixture(t, "spans.gnpy.json"),
		`STRICT hop "Porto"`:                   gnpyRequest(`"path_bandwidth": 1e11`, gnpyHop(0, "include", "Porto", "STRICT")),
		"in bit/s":                             gnpyRequest(`"path_bandwidth": 100`),
		"past the limit":                       gnpyRequest(`"path_bandwidth": 1e17`),
		`there is no request "third"`:          strings.Replace(services, `"2"]`, `"third"]`, 1),
		`line 7: each request needs`:           strings.Replace(services, `"request-id": 2`, `"request-id": "first"`, 1),
		"line 3: the demand needs a size":      "?SNDlib native format\nDEMANDS (\nD ( a b ) 1 -4 UNLIMITED\n)",
	} {
		if _, err := format.ReadDemands([]byte(content), spans, format.DemandOptions{}); model.CodeOf(err) == "" || !strings.Contains(err.Error(), detail) {
			t.Errorf("got %v, want an error with %q", err, detail)
		}
	}
}

func TestModesFromEquipment(t *testing.T) {
	equipment := []byte(fixture(t, "spans.equipment.json"))
	for gridType, widths := range map[model.GridType][]int{model.GridFlex: {3, 6}, model.GridFixed: {1, 2}} {
		grid := network(t, "spans.gnpy.json", func(doc *model.Document) { doc.Grid = &model.GridSpec{Type: gridType} }).Grid
		modes, warnings, err := format.ReadModes(equipment, grid)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, "modes", modes, []model.ModeSpec{{Name: "Gaivota slow", Gbps: 100, Slots: &widths[0]}, {Name: "Gaivota fast", Gbps: 400, Slots: &widths[1]}})
		expect(t, "widened", strings.Contains(warnings[0], "widened"), gridType == model.GridFixed)
		if _, _, err := format.ReadModes([]byte(fixture(t, "spans.gnpy.json")), grid); model.CodeOf(err) != model.CodeInvalid {
			t.Errorf("a network file as equipment: %v", err)
		}
	}
}

func FuzzDemandsTable(f *testing.F) { fuzzDemands(f, "fjords.sndlib.txt", "fjords.demands.csv") }
func FuzzGNPyServices(f *testing.F) { fuzzDemands(f, "spans.gnpy.json", "spans.services.json") }
func FuzzSNDlibDemands(f *testing.F) {
	fuzzDemands(f, "fjords.sndlib.txt", "fjords.sndlib.txt", "fjords.sndlib.xml")
}

// fuzzDemands wants an error with a code, or demands that mean the same as JSON.
func fuzzDemands(f *testing.F, topologyFile string, seeds ...string) {
	f.Helper()
	topology, options := network(f, topologyFile), format.DemandOptions{GNPyNetwork: []byte(fixture(f, "spans.gnpy.json"))}
	for _, seed := range seeds {
		f.Add([]byte(fixture(f, seed)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := format.ReadDemands(data, topology, options)
		if err != nil {
			if model.CodeOf(err) == "" {
				t.Fatalf("the error has no code: %v", err)
			}
			return
		}
		written, err := json.Marshal(file.Demands)
		if err != nil {
			t.Fatal(err)
		}
		again, err := format.ReadDemands(written, topology, options)
		if err != nil {
			t.Fatal(err)
		}
		expect(t, "demands", again.Demands, asJSON(t, string(written)))
	})
}

func FuzzEquipment(f *testing.F) {
	grid := network(f, "spans.gnpy.json").Grid
	f.Add([]byte(fixture(f, "spans.equipment.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if modes, _, err := format.ReadModes(data, grid); len(modes) == 0 && model.CodeOf(err) == "" {
			t.Fatalf("no modes, and the error %v", err)
		}
	})
}
