package main

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// publicNames holds the schemas whose Go names say too little without their package.
// Schema names become type names in clients, so they never change.
var publicNames = map[string]string{
	"ConnectionState": "ConnectionPhase",
	"Cause":           "RefusalCause",
	"Service":         "CustomerService",
	"Document":        "NetworkDocument",
	"GridSpec":        "Grid",
	"ModeSpec":        "Mode",
	"Request":         "LSPRequest",
	"Role":            "RouteRole",
	"Status":          "ElementState",
	"WindowRequest":   "MaintenanceWindowRequest",
	"WindowState":     "MaintenanceWindowState",
}

// filledIn lists the fields that are optional in the request type that a schema embeds, but
// that the server always fills in.
var filledIn = map[string][]string{
	"NodeDetail": {"kind", "converts", "admin_state"},
	"LinkDetail": {"id", "length_km", "cost", "srlgs", "blocked_slots", "admin_state"},
	"LSP":        resolvedRequest,
	"PlannedLSP": resolvedRequest,
}

var resolvedRequest = []string{
	"layer", "bandwidth_gbps", "bidirectional", "protection", "disjoint", "setup_priority", "hold_priority", "preemption", "algorithm",
}

// takenFromURL lists the fields that are required in the embedded type, but that the URL gives.
var takenFromURL = map[string][]string{"NodeInput": {"id"}}

var (
	pageName  = regexp.MustCompile(`(["/])api\.Page-api_(\w+)"`)
	plainName = regexp.MustCompile(`(["/])(?:api|model)\.(\w+)"`)
)

// renameSchemas drops the package from every schema name and reference in a Swagger document.
func renameSchemas(swagger []byte) []byte {
	swagger = pageName.ReplaceAllFunc(swagger, func(match []byte) []byte {
		parts := pageName.FindStringSubmatch(string(match))
		return []byte(parts[1] + strings.TrimSuffix(parts[2], "Detail") + `Page"`)
	})
	return plainName.ReplaceAllFunc(swagger, func(match []byte) []byte {
		parts := plainName.FindStringSubmatch(string(match))
		return []byte(parts[1] + cmp.Or(publicNames[parts[2]], parts[2]) + `"`)
	})
}

func refineSchemas(doc *openapi3.T) {
	for name, ref := range doc.Components.Schemas {
		schema := ref.Value
		schema.Required = slices.DeleteFunc(append(schema.Required, filledIn[name]...), func(field string) bool {
			return slices.Contains(takenFromURL[name], field)
		})
		slices.Sort(schema.Required)
		schema.Required = slices.Compact(schema.Required)
		refineSchema(ref)
	}
	// Swag takes the one constant of this type for a list of all its values.
	doc.Components.Schemas["ASN"].Value = openapi3.NewInt64Schema().WithMin(1).WithMax(math.MaxUint32 - 1)
	// An empty list sets every SRLG up and an absent one changes none, so Go must send the first.
	downSRLGs := doc.Components.Schemas["NetworkDocument"].Value.Properties["down_srlgs"].Value
	downSRLGs.Extensions = map[string]any{"x-omitempty": false, "x-omitzero": true}
}

func refineSchema(ref *openapi3.SchemaRef) {
	if ref == nil || ref.Ref != "" {
		return
	}
	schema := ref.Value
	schema.Extensions = nil // swag's name the server's own constants
	schema.Enum = inOrder(schema.Enum)
	if schema.Type.Is(openapi3.TypeNumber) {
		schema.Format = "double" // without it clients take 32 bits, too few for a frequency
	}
	for _, property := range schema.Properties {
		refineSchema(property)
	}
	refineSchema(schema.Items)
}

// inOrder sorts an enum's values: swag takes the files that declare them in no fixed order.
func inOrder(values []any) []any {
	return slices.SortedFunc(slices.Values(values), func(a, b any) int { return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
}

// namedEnum returns a reference to the schema with the same values, so that a filter has the
// type of the field that it filters by. Any other schema comes back as it is.
func namedEnum(doc *openapi3.T, ref *openapi3.SchemaRef) *openapi3.SchemaRef {
	for name, named := range doc.Components.Schemas {
		if len(named.Value.Enum) > 0 && slices.Equal(inOrder(named.Value.Enum), inOrder(ref.Value.Enum)) {
			return schemaRef(name)
		}
	}
	return ref
}

func schemaRef(name string) *openapi3.SchemaRef {
	return &openapi3.SchemaRef{Ref: "#/components/schemas/" + name}
}
