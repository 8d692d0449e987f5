package clientcmd

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/flagx"
	"pce/internal/model"
	"pce/openapi"
)

func (s *session) pathCommand() *cobra.Command {
	var f requestFlags
	cmd := leaf(s.completeNodes(), &cobra.Command{
		Use:   "path SOURCE DESTINATION",
		Short: "Compute an LSP without booking it",
		Long:  `Show what "pce lsp create" would book now, and change nothing.`,
		Example: `  pce path Lisbon Warsaw
  pce path London Milan --protection shared --disjoint node --max-latency-ms 15
  pce path Dublin Rome --exclude-srlg "Channel crossing" --include-node Zurich`,
		RunE: s.inNetwork(func(ctx context.Context, args []string) error {
			request, err := s.buildRequest(ctx, &f, args[0], args[1])
			if err != nil {
				return err
			}
			body, err := bodyOf(s.api.ComputePath(ctx, s.network, nil, request))
			if err != nil {
				return err
			}
			return show(s, body, s.printLSP)
		}),
	})
	s.addRequestFlags(cmd, &f)
	return cmd
}

func (s *session) lspCommand() *cobra.Command {
	inspect := leaf(s.completeLSPs(), &cobra.Command{
		Use:     "show LSP",
		Short:   "Show an LSP and its routes, by id or name",
		Example: "  pce lsp show lsp-12",
		RunE: s.inNetwork(func(ctx context.Context, args []string) error {
			_, body, err := s.findLSP(ctx, args[0])
			if err != nil {
				return err
			}
			return show(s, body, s.printLSP)
		}),
	})
	return group("lsp", "Book, list, show and release LSPs", s.lspCreateCommand(), s.lspListCommand(), inspect, s.lspDeleteCommand())
}

func (s *session) lspCreateCommand() *cobra.Command {
	var f requestFlags
	var key string
	var wait time.Duration
	cmd := leaf(s.completeNodes(), &cobra.Command{
		Use:   "create SOURCE DESTINATION",
		Short: "Book an LSP",
		Long: `Book an LSP. If the connection is lost or the server is busy, the request is
repeated for a few seconds; it is never booked twice.

The destination may be the address of a node in another domain.`,
		Example: `  pce lsp create Paris Vienna --protection shared --name "bank link"
  pce lsp create Paris Vienna --diverse-from "bank link"
  pce lsp create Oslo Rome --layer packet --bandwidth-gbps 2.5
  pce lsp create Lisbon 203.0.113.1 --customer bank --wait`,
		RunE: s.inNetwork(func(ctx context.Context, args []string) error {
			request, err := s.buildRequest(ctx, &f, args[0], args[1])
			if err != nil {
				return err
			}
			key = cmp.Or(key, rand.Text())
			body, err := bodyOf(s.api.CreateLSP(ctx, s.network, &openapi.CreateLSPParams{IdempotencyKey: &key}, request))
			if err != nil {
				return hint(err, codeOutcomeUnknown,
					fmt.Sprintf("The LSP may have been booked. To book it at most once, repeat the command with --idempotency-key %s", key))
			}
			if wait > 0 {
				return s.awaitUp(ctx, body, wait)
			}
			return show(s, body, s.printLSP)
		}),
	})
	s.addRequestFlags(cmd, &f)
	cmd.Flags().StringVar(&key, "idempotency-key", "", "commands with the same `key` book once between them (default a random one)")
	addWaitFlag(cmd, &wait, "the switches confirm it")
	return cmd
}

func (s *session) lspListCommand() *cobra.Command {
	var filter openapi.ListLSPsParams
	cmd := leaf(nil, &cobra.Command{
		Use:   "list",
		Short: "List LSPs, oldest first",
		Example: `  pce lsp list --link London-Paris
  pce lsp list --protection shared --protected=false`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error {
			filter.Hops = &s.json // the table shows none
			return lspColumns.list(ctx, s, pagesOf(s, s.api.ListLSPs, &filter))
		}),
	})
	flags := cmd.Flags()
	flagx.Text(flags, &filter.State, "state", "only in this `state`: reserved, provisioning, up, down, releasing, preempted or failed")
	flagx.Text(flags, &filter.Protection, "protection", "only of this protection `class`")
	flagx.Bool(flags, &filter.Protected, "protected", "only with a backup that stands ready; --protected=false for those without")
	flagx.Text(flags, &filter.Layer, "layer", "only on this `layer`: optical or packet")
	flagx.Text(flags, &filter.Source, "source", "only from this `node`")
	flagx.Text(flags, &filter.Destination, "destination", "only to this `node`, or address in another domain")
	flagx.Text(flags, &filter.Node, "node", "only with an end at this `node`, or a route through it")
	flagx.Text(flags, &filter.Link, "link", "only with a route over this `link`")
	flagx.Text(flags, &filter.Customer, "customer", "only of this `customer`")
	flagx.Bool(flags, &filter.Across, "across", "only segments of lightpaths across domains; --across=false for the others")
	flagx.Text(flags, &filter.Q, "search", "only with this `text` in the id, the name or an end")
	for name, complete := range map[string]cobra.CompletionFunc{
		"state": completeEnum("LSPState"), "protection": completeEnum("Protection"), "layer": completeEnum("Layer"),
		"source": s.completeNodes(), "destination": s.completeNodes(), "node": s.completeNodes(), "link": s.completeLinks(),
		"customer": s.completeCustomers(),
	} {
		completeFlag(cmd, name, complete)
	}
	return cmd
}

// findLSP returns the LSP with an id, or else with that name, and its JSON.
func (s *session) findLSP(ctx context.Context, reference string) (lsp openapi.LSP, body []byte, err error) {
	if _, isID := model.ParseLSPID(reference); isID {
		body, err := bodyOf(s.api.GetLSP(ctx, s.network, reference))
		if err == nil {
			lsp, err = decode[openapi.LSP](body)
			return lsp, body, err
		}
		if !hasCode(err, "not_found") {
			return lsp, nil, err
		}
	}
	matches, err := pagesOf(s, s.api.ListLSPs, &openapi.ListLSPsParams{Name: &reference}).all(ctx)
	if err != nil {
		return lsp, nil, err
	}
	if len(matches.Items) == 0 {
		return lsp, nil, notFound("there is no LSP with the id or name %q in network %q", reference, s.network)
	}
	lsp, err = decode[openapi.LSP](matches.Items[0])
	return lsp, matches.Items[0], err
}
