package clientcmd

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"pce/openapi"
)

func (s *session) lspDeleteCommand() *cobra.Command {
	var force bool
	var wait time.Duration
	cmd := leaf(s.completeLSPs(), &cobra.Command{
		Use:   "delete LSP...",
		Short: "Release LSPs, by id or name",
		Long:  "Release LSPs, by id or name. With agents, an LSP is releasing until the switches have let go of it.",
		Example: `  pce lsp delete lsp-12 "bank link"
  pce lsp delete lsp-12 --wait`,
		RunE: s.inNetwork(func(ctx context.Context, args []string) error { return s.deleteLSPs(ctx, args, force, wait) }),
	})
	cmd.Flags().BoolVar(&force, "force", false, "remove them at once; their slots still wait for the switches")
	addWaitFlag(cmd, &wait, "the switches have let go of them")
	return cmd
}

// deleteLSPs finds them all first, so that a misspelt one releases none.
func (s *session) deleteLSPs(ctx context.Context, references []string, force bool, wait time.Duration) error {
	var ids, releasing []string
	for _, reference := range references {
		lsp, _, err := s.findLSP(ctx, reference)
		if err != nil {
			return err
		}
		if !slices.Contains(ids, lsp.ID) {
			ids = append(ids, lsp.ID)
		}
	}
	for _, id := range ids {
		remaining, err := bodyOf(s.api.DeleteLSP(ctx, s.network, id, &openapi.DeleteLSPParams{Force: unlessZero(&force)}))
		switch {
		case err != nil:
		case len(remaining) == 0: // the answer is the LSP only while that is releasing
			err = s.say("Released %s.", id)
		case wait > 0:
			releasing = append(releasing, id)
		default:
			err = s.say("Releasing %s; it goes once the switches have let go of it.", id)
		}
		if err != nil {
			return err
		}
	}
	deadline := time.Now().Add(wait)
	for _, id := range releasing {
		if _, err := s.outwait(ctx, id, openapi.LSPStateReleasing, deadline); !hasCode(err, "not_found") {
			return hint(err, codeTimeout, `See "pce agents". To remove it without the switches' word, add --force.`)
		}
		if err := s.say("Released %s.", id); err != nil {
			return err
		}
	}
	return nil
}
