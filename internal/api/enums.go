package api

import (
	"encoding/json"
	"sync"

	"pce/openapi"
)

var schemas = sync.OnceValue(func() map[string]struct{ Enum []string } {
	var document struct {
		Components struct {
			Schemas map[string]struct{ Enum []string }
		}
	}
	_ = json.Unmarshal(openapi.Document(), &document) // it is embedded, and tested
	return document.Components.Schemas
})

// Enum returns the values that the OpenAPI document lists for a schema. They must not be changed.
func Enum(schema string) []string { return schemas()[schema].Enum }
