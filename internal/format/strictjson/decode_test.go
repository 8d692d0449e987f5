package strictjson_test

import (
	"encoding/json"
	"net/netip"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pce/internal/format/strictjson"
	"pce/internal/model"
)

type Extra struct {
	Note string `json:"note"`
}

type demand struct {
	model.Request
	Extra
	Count   uint8           `json:"count"`
	Address *netip.Addr     `json:"address"`
	Raw     json.RawMessage `json:"raw"`
	Secret  string          `json:"-"`
}

func TestDecode(t *testing.T) {
	const body = ` {"source": "São \"P\"", "destin\u0061tion": "B", "setup_priority": 3.0, "bidirectional": false, "name": null,
		"constraints": {"exclude_links": [], "max_km": 1e3}, "ksp": null, "count": 2, "note": "n",
		"address": "192.0.2.1", "raw": [1, {}]} `
	want := demand{
		Request: model.Request{
			Name: "kept", Source: `São "P"`, Destination: "B", SetupPriority: new(3), Bidirectional: new(false),
			Constraints: &model.Constraints{ExcludeLinks: []string{}, MaxKm: new(1000.0)},
		},
		Extra: Extra{Note: "n"}, Count: 2,
		Address: new(netip.MustParseAddr("192.0.2.1")), Raw: json.RawMessage("[1, {}]"),
	}
	utf16 := []byte{0xff, 0xfe}
	for _, r := range body {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for name, data := range map[string][]byte{"plain": []byte(body), "marked": []byte("\uFEFF" + body), "UTF-16": utf16} {
		got := demand{Request: model.Request{Name: "kept"}}
		if err := strictjson.Decode(data, &got); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b netip.Addr) bool { return a == b })); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestRefusals(t *testing.T) {
	for code, cases := range map[model.Code]map[string]string{
		model.CodeUnknownField: {
			`{"Source": "A"}`:                      `unknown field "Source"; did you mean "source"?`,
			`{"bandwidth": 1}`:                     `did you mean "bandwidth_gbps"?`,
			`{"constraints": {"exclude_node": 1}}`: `unknown field "constraints.exclude_node"; did you mean "exclude_nodes"?`,
			`{"ksp": {"colour": null}}`:            `unknown field "ksp.colour"; the fields here are routes, order`,
			`{"Secret": "x"}`:                      `unknown field "Secret"`,
		},
		model.CodeUnreadable: {
			``:                                     "empty",
			`{"source": null, "sourc\u0065": "B"}`: "source is given twice",
			"{}\n{}":                               "line 2: not valid JSON: more data follows",
			"{\r\n\"source\": \"A\",\r\n}":         "line 3: not valid JSON: a comma stands before",
			`{"source": "A`:                        "ends too early",
			`{'source': 'A'}`:                      "double quotes",
			"{\n\"source\": \"\xe9\"}":             "line 2: the text is not UTF-8",
		},
		model.CodeInvalid: {
			`[]`:                           "the input must be an object, not an array",
			`{"protection": ""}`:           "protection cannot be empty",
			`{"source": 1}`:                "source must be a string, not the number 1",
			`{"bidirectional": "yes"}`:     `bidirectional must be true or false, not the string "yes"`,
			`{"setup_priority": 1.5}`:      "setup_priority must be a whole number, not the number 1.5",
			`{"setup_priority": 1e30}`:     "out of range",
			`{"count": 256}`:               "count is 256, which is out of range",
			`{"bandwidth_gbps": 1e999}`:    "out of range",
			`{"address": "nowhere"}`:       `address cannot be the string "nowhere"`,
			"{\n\"bandwidth_gbps\": true}": "line 2: bandwidth_gbps must be a number, not true",

			`{"constraints": {"exclude_nodes": "A"}}`:         "constraints.exclude_nodes must be an array",
			`{"constraints": {"exclude_nodes": ["A", null]}}`: "constraints.exclude_nodes[1] cannot be null",
		},
		model.CodeTooLarge: {
			`{"raw": ` + strings.Repeat("[", model.MaxNesting):                                      "nesting",
			`{"constraints": {"exclude_nodes": [` + strings.Repeat(`"",`, model.MaxLinks) + `""]}}`: "constraints.exclude_nodes is past the limit",
		},
	} {
		for body, detail := range cases {
			err := strictjson.Decode([]byte(body), new(demand))
			if model.CodeOf(err) != code || !strings.Contains(err.Error(), detail) {
				t.Errorf("%.60s: got %s %v, want %s with %q", body, model.CodeOf(err), err, code, detail)
			}
		}
	}
}

const booking = `{"source": "A", "destination": "B", "protection": "shared", "bandwidth_gbps": 2.5, "constraints": {"exclude_nodes": ["C"], "max_hops": 9}}`

// FuzzDecode checks that whatever both decoders accept, they read alike.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(booking))
	f.Fuzz(func(t *testing.T, data []byte) {
		var got, want model.Request
		if err := strictjson.Decode(data, &got); err != nil {
			if model.CodeOf(err) == "" {
				t.Fatalf("the error has no code: %v", err)
			}
			return
		}
		if json.Unmarshal(data, &want) == nil && !cmp.Equal(want, got) {
			t.Fatal(cmp.Diff(want, got))
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	data := []byte(booking)
	b.ReportAllocs()
	for b.Loop() {
		if err := strictjson.Decode(data, new(model.Request)); err != nil {
			b.Fatal(err)
		}
	}
}
