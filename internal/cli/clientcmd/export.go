package clientcmd

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/openapi"
)

func (s *session) exportCommand() *cobra.Command {
	var encoding, path string
	cmd := leaf(nil, &cobra.Command{
		Use:   "export",
		Short: "Write a network's topology as a network document",
		Long:  "Write a network's topology as a network document. Importing it again changes nothing.\nLSPs are not part of it.",
		Example: `  pce export --format yaml
  pce export --network core -o core.json`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error { return s.export(ctx, encoding, path) }),
	})
	cmd.Flags().StringVar(&encoding, "format", "", "`format`: json or yaml (default by the output's name, else json)")
	cmd.Flags().StringVarP(&path, "output", "o", standardStream, "`file` to write, or - for standard output")
	completeFlag(cmd, "format", completeWords("json", "yaml"))
	return cmd
}

func (s *session) export(ctx context.Context, encoding, path string) error {
	if s.json && encoding != "" && encoding != "json" {
		return failure.Usage("--json contradicts --format %s", encoding)
	}
	if encoding == "" {
		encoding = "json"
		if extension := strings.ToLower(filepath.Ext(path)); extension == ".yaml" || extension == ".yml" {
			encoding = "yaml"
		}
	}
	body, err := bodyOf(s.api.GetNetwork(ctx, s.network, &openapi.GetNetworkParams{Format: new(openapi.GetNetworkParamsFormat(encoding))}))
	if err != nil {
		return err
	}
	if path != standardStream {
		return os.WriteFile(path, body, 0o666)
	}
	_, err = s.out.Write(body)
	return err
}
