package clientcmd

import (
	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var nodeColumns = columns[openapi.NodeDetail]{
	headings: []any{"ID", "KIND", "CONVERTS", "LAT", "LON", "ADDRESS", "ADMIN", "USABLE"},
	row: func(n openapi.NodeDetail) []any {
		return []any{n.ID, n.Kind, n.Converts, n.Lat, n.Lon, n.Address, n.AdminState, n.Usable}
	},
}

func (s *session) nodeCommand() *cobra.Command {
	cmd := group("node", "List, edit and fail nodes",
		listCommand(s, "list", "List the nodes", nodeColumns, pagesOf(s, s.api.ListNodes, nil)),
		s.idCommand("show NODE", "Show a node", s.completeNodes(), showing(s, s.api.GetNode, s.printNode)),
		s.nodeSetCommand(),
		s.idCommand("delete NODE", "Delete a node that has no links", s.completeNodes(), deleting(s, s.api.DeleteNode, "Deleted node %q.")))
	cmd.AddCommand(stateCommands(s, "node", s.completeNodes(), s.api.SetNodeState)...)
	return cmd
}

func (s *session) nodeSetCommand() *cobra.Command {
	var changes openapi.NodeInput
	edit := editorOf(s, "node", s.api.GetNode, s.api.PutNodeWithBody, "kind", "converts", "lat", "lon", "x", "y", "address")
	cmd := leaf(s.completeNodes(), &cobra.Command{
		Use:   "set NODE",
		Short: "Change some fields of a node, or add one",
		Long:  "Change the fields given and keep the others. A change that would break an LSP is refused.",
		Example: `  pce node set Zurich --converts
  pce node set Geneva --create --kind oxc --lat 46.20 --lon 6.14`,
		RunE: setting(s, edit, &changes, s.printNode),
	})
	flags := cmd.Flags()
	flagx.Text(flags, &changes.Kind, "kind", "`kind`: router, which also grooms packets, or oxc")
	flagx.Bool(flags, &changes.Converts, "converts", "regenerate passing light on any slot; --converts=false turns that off")
	flagx.Float(flags, &changes.Lat, "lat", "latitude in degrees")
	flagx.Float(flags, &changes.Lon, "lon", "longitude in degrees")
	flagx.Float(flags, &changes.X, "x", "position across a drawing")
	flagx.Float(flags, &changes.Y, "y", "position along a drawing's other axis")
	flagx.Text(flags, &changes.Address, "address", "control-plane `IP` address")
	edit.addFlags(cmd)
	completeFlag(cmd, "kind", completeEnum("NodeKind"))
	return cmd
}

func (s *session) printNode(n openapi.NodeDetail) error {
	var facts display.Table
	facts.Row("Node", n.ID)
	facts.Row("Kind", n.Kind)
	facts.Row("Converts", n.Converts)
	facts.Row("Latitude", n.Lat)
	facts.Row("Longitude", n.Lon)
	if n.X != nil {
		facts.Row("X", n.X)
		facts.Row("Y", n.Y)
	}
	facts.Row("Address", n.Address)
	facts.Row("Admin state", n.AdminState)
	facts.Row("Oper state", n.OperState)
	facts.Row("Usable", n.Usable)
	if n.Agent != nil {
		addAgent(&facts, *n.Agent)
	}
	return facts.Print(s.out)
}
