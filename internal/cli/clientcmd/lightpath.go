package clientcmd

import (
	"fmt"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/openapi"
)

var lightpathColumns = columns[openapi.Lightpath]{
	headings: []any{"ID", "FROM", "TO", "LAYER", "PROTECTION", "ACTIVE", "KM", "LOAD GB/S", "CAPACITY GB/S", "LSPS"},
	row: func(l openapi.Lightpath) []any {
		return []any{l.ID, l.From, l.To, l.Layer, l.Protection, l.Active, roundKm(l.Working.LengthKm), l.LoadGbps, l.CapacityGbps, len(l.LSPs)}
	},
}

func (s *session) lightpathCommand() *cobra.Command {
	lightpaths := pagesOf(s, s.api.ListLightpaths, nil)
	return group("lightpath", "List and show the lightpaths that carry LSPs",
		listCommand(s, "list", "List the lightpaths", lightpathColumns, lightpaths),
		s.idCommand("show LIGHTPATH", "Show a lightpath, its routes and the LSPs that ride it",
			s.completeFrom(lightpaths, true), showing(s, s.api.GetLightpath, s.printLightpath)))
}

func (s *session) printLightpath(l openapi.Lightpath) error {
	var facts display.Table
	facts.Row("Lightpath", l.ID)
	facts.Row("Ends", ends(l.From, l.To, l.Bidirectional))
	facts.Row("Layer", l.Layer)
	facts.Row("Protection", protection(l.Protection, l.Disjoint, l.Protected))
	facts.Row("Active", l.Active)
	facts.Row("Load", fmt.Sprintf("%v of %v Gb/s", l.LoadGbps, l.CapacityGbps))
	facts.Row("LSPs", l.LSPs)
	if err := facts.Print(s.out); err != nil {
		return err
	}
	return s.printRoutes(&l.Working, l.Backup, l.Detour)
}
