package clientcmd

import (
	"context"
	"fmt"
	"net/http"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/openapi"
)

var networkColumns = columns[openapi.NetworkSummary]{
	headings: []any{"NAME", "NODES", "LINKS", "LSPS", "LIGHTPATHS", "CREATED"},
	row: func(n openapi.NetworkSummary) []any {
		return []any{n.Name, n.Nodes, n.Links, n.LSPs, n.Lightpaths, n.CreatedAt}
	},
}

func (s *session) networkCommand() *cobra.Command {
	list := leaf(nil, &cobra.Command{
		Use:   "list",
		Short: "List the networks",
		RunE:  s.onServer(func(ctx context.Context, _ []string) error { return networkColumns.list(ctx, s, s.networkPages) }),
	})
	inspect := &cobra.Command{Use: "show [NETWORK]", Short: "Show a network's grid, modes and settings"}
	s.runInNamedNetwork(inspect, s.showNetwork)
	var force bool
	remove := leaf(s.completeNetworks(), &cobra.Command{
		Use:     "delete NETWORK",
		Short:   "Delete a network and its history",
		Example: "  pce network delete metro --force",
		RunE: s.onServer(func(ctx context.Context, args []string) error {
			if _, err := bodyOf(s.api.DeleteNetwork(ctx, args[0], &openapi.DeleteNetworkParams{Force: &force})); err != nil {
				return hint(err, "in_use", "On the command line, that is --force.")
			}
			return s.say("Deleted network %q.", args[0])
		}),
	})
	remove.Flags().BoolVar(&force, "force", false, "delete it although it has LSPs, or routes that the switches may still hold")
	return group("network", "List, show, configure and delete networks", list, inspect, s.networkSetCommand(), remove)
}

func (s *session) networkPages(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error) {
	return s.api.ListNetworks(ctx, nil, page)
}

func (s *session) networkNames(ctx context.Context) (names []string, err error) {
	networks, err := collect[openapi.NetworkSummary](ctx, s.networkPages)
	for _, network := range networks {
		names = append(names, network.Name)
	}
	return names, err
}

// runInNamedNetwork completes a command that may take its network as an argument.
func (s *session) runInNamedNetwork(cmd *cobra.Command, act func(context.Context) error) {
	cmd.Args, cmd.ValidArgsFunction = cobra.MaximumNArgs(1), firstArgs(1, s.completeNetworks())
	cmd.RunE = s.onServer(func(ctx context.Context, args []string) error {
		if len(args) > 0 {
			s.network = args[0]
		}
		if err := s.chooseNetwork(ctx); err != nil {
			return err
		}
		return act(ctx)
	})
}

func (s *session) showNetwork(ctx context.Context) error {
	body, err := bodyOf(s.api.GetNetwork(ctx, s.network, nil))
	if err != nil {
		return err
	}
	return show(s, body, s.printNetwork)
}

func (s *session) printNetwork(doc openapi.NetworkDocument) error {
	var facts display.Table
	facts.Row("Network", s.network)
	facts.Row("Nodes", len(doc.Nodes))
	facts.Row("Links", len(doc.Links))
	if grid := doc.Grid; grid != nil {
		facts.Row("Grid", grid.Type)
		facts.Row("Slots", grid.Slots)
		facts.Row("Spacing (GHz)", grid.SpacingGHz)
		facts.Row("First (THz)", grid.FirstTHz)
	}
	facts.Row("Signalling", doc.Signalling)
	facts.Row("Preemption", doc.Preemption)
	if restoration := doc.Restoration; restoration != nil {
		facts.Row("Hold-off (ms)", restoration.HoldOffMs)
		facts.Row("Wait to restore (s)", restoration.WaitToRestoreS)
	}
	if crankback := doc.Crankback; crankback != nil {
		facts.Row("Crankback at", crankback.At)
		facts.Row("Crankback fallback", crankback.Fallback)
		facts.Row("Crankback retries", crankback.Retries)
	}
	facts.Row("SRLGs down", doc.DownSRLGs)
	if err := facts.Print(s.out); err != nil {
		return err
	}
	fmt.Fprintln(s.out)
	modes := display.NewTable("MODE", "GB/S", "SLOTS", "REACH KM")
	for _, mode := range doc.Modes {
		modes.Row(mode.Name, mode.Gbps, mode.Slots, mode.ReachKm)
	}
	return modes.Print(s.out)
}
