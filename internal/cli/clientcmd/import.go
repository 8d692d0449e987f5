package clientcmd

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/format"
	"pce/internal/model"
	"pce/openapi"
)

func (s *session) importCommand() *cobra.Command {
	var params openapi.ImportNetworkParams
	var equipment string
	cmd := leaf(cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault), &cobra.Command{
		Use:   "import FILE",
		Short: "Create or replace a network from a topology file",
		Long: `Create or replace a network from a topology file, or from standard input if FILE is -.

The network is named after the file unless --network or PCE_NETWORK is set. If it
exists its topology is replaced and its LSPs stay; a file that would break one is refused.`,
		Example: `  pce import backbone.gml
  pce import links.csv --network metro --grid flex
  pce import gnpy_network.json --grid flex --equipment eqpt_config.json
  cat backbone.yaml | pce import - --network core`,
		RunE: s.onServer(func(ctx context.Context, args []string) error { return s.importFile(ctx, args[0], equipment, params) }),
	})
	flags := cmd.Flags()
	flagx.Text(flags, &params.Format, "format", "the file's `format`: "+strings.Join(format.Names(), ", ")+" (default detected)")
	flagx.Int(flags, &params.Slots, "slots", "slots in each direction of a link (default the file's, else 96 fixed, 384 flex)")
	flagx.Text(flags, &params.Grid, "grid", "`type` of grid: fixed or flex (default the file's, else fixed)")
	flagx.Text(flags, &params.Signalling, "signalling", "`who` sets the switches: none or agents (default the file's, else none)")
	flags.StringVar(&equipment, "equipment", "", "then replace the network's modes with those of this GNPy equipment `file`")
	completeFlag(cmd, "signalling", completeEnum("Signalling"))
	completeFlag(cmd, "format", completeWords(format.Names()...))
	completeFlag(cmd, "grid", completeEnum("GridType"))
	return cmd
}

func (s *session) importFile(ctx context.Context, path, equipmentPath string, params openapi.ImportNetworkParams) error {
	if s.network == "" && path != standardStream {
		s.network = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	if s.network == "" {
		return failure.Usage("name the network with --network")
	}
	data, err := s.readFile(path)
	if err != nil {
		return err
	}
	equipment, err := s.readEquipment(equipmentPath)
	if err != nil {
		return err
	}
	existing, err := s.networkNames(ctx)
	if err != nil {
		return err
	}
	body, err := bodyOf(s.api.ImportNetworkWithBody(ctx, s.network, &params, fileType, bytes.NewReader(data), withNewKey()))
	if err != nil {
		return err
	}
	if equipment != nil {
		if err := s.replaceModes(ctx, equipment); err != nil {
			return fmt.Errorf("the topology was imported, but the modes were not: %w", err)
		}
	}
	return show(s, body, func(result openapi.ImportResult) error {
		s.warn(result.Warnings)
		verb := "Created"
		if slices.Contains(existing, s.network) {
			verb = "Replaced"
		}
		return s.say("%s network %q: %s and %s, read as %s.", verb, s.network, model.Count(result.Nodes, "node"), model.Count(result.Links, "link"), result.Format)
	})
}
