package clientcmd

import (
	"context"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/api"
	"pce/internal/cli/display"
	"pce/openapi"
)

// completionTimeout keeps a slow server from freezing the user's shell.
const completionTimeout = 3 * time.Second

// named is the part of any list item that can stand for it on a command line.
type named struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

func (s *session) completeNetworks() cobra.CompletionFunc {
	return s.completeFrom(s.networkPages, false)
}

func (s *session) completeNodes() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListNodes, nil), true)
}

func (s *session) completeLinks() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListLinks, nil), true)
}

func (s *session) completeSRLGs() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListSRLGs, nil), true)
}

func (s *session) completeLSPs() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListLSPs, &openapi.ListLSPsParams{Hops: new(false)}), true)
}

func (s *session) completeCustomers() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListCustomers, nil), true)
}

// completeFrom offers the ids and names in a list on the server, or nothing if that cannot be had.
func (s *session) completeFrom(fetch pages, inNetwork bool) cobra.CompletionFunc {
	return func(cmd *cobra.Command, _ []string, typed string) (offers []string, _ cobra.ShellCompDirective) {
		ctx, cancel := context.WithTimeout(context.Background(), completionTimeout)
		defer cancel()
		if s.connect(ctx, cmd) != nil || (inNetwork && s.chooseNetwork(ctx) != nil) {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		items, _ := collect[named](ctx, fetch)
		for _, item := range items {
			for _, word := range []string{item.Name, item.ID} {
				if word != "" && strings.HasPrefix(word, typed) && word == display.Safe(word) {
					offers = append(offers, word)
				}
			}
		}
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
}

// completeEnum offers the values that the OpenAPI document lists for a schema.
func completeEnum(schema string) cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return api.Enum(schema), cobra.ShellCompDirectiveNoFileComp
	}
}

func completeWords(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// firstArgs completes the first n arguments, and offers nothing for the rest.
func firstArgs(n int, complete cobra.CompletionFunc) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) >= n {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return complete(cmd, args, typed)
	}
}

func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(name, complete); err != nil {
		panic(err) // the flag's name is misspelt
	}
}
