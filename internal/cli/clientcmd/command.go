package clientcmd

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/model"
	"pce/openapi"
)

// group returns a command that only holds others.
func group(name, short string, children ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short}
	cmd.AddCommand(children...)
	return cmd
}

// leaf completes a command from its Use line, where "show LINK" takes exactly one argument and
// "delete LSP..." one or more. A nil complete offers nothing for them.
func leaf(complete cobra.CompletionFunc, cmd *cobra.Command) *cobra.Command {
	wanted := strings.Fields(cmd.Use)[1:]
	repeats := strings.HasSuffix(cmd.Use, "...")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(wanted):
			return fmt.Errorf("%q needs %s", cmd.CommandPath(), strings.Join(wanted, " "))
		case len(args) > len(wanted) && !repeats:
			return fmt.Errorf("%q takes %s, not %d; quote a name that holds spaces", cmd.CommandPath(), model.Count(len(wanted), "argument"), len(args))
		}
		return nil
	}
	switch {
	case complete == nil:
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	case repeats:
		cmd.ValidArgsFunction = complete
	default:
		cmd.ValidArgsFunction = firstArgs(len(wanted), complete)
	}
	return cmd
}

// listCommand returns a command that prints one of the network's lists.
func listCommand[T any](s *session, name, short string, c columns[T], fetch pages) *cobra.Command {
	return leaf(nil, &cobra.Command{
		Use: name, Short: short,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error { return c.list(ctx, s, fetch) }),
	})
}

// idAction is the work of a command whose one argument is the id of something in the network.
type idAction func(ctx context.Context, id string) error

func (s *session) idCommand(use, short string, complete cobra.CompletionFunc, act idAction) *cobra.Command {
	return leaf(complete, &cobra.Command{
		Use: use, Short: short,
		RunE: s.inNetwork(func(ctx context.Context, args []string) error { return act(ctx, args[0]) }),
	})
}

// The shapes of the client's methods for one thing in a network.
type (
	getMethod                = func(ctx context.Context, network, id string, _ ...openapi.RequestEditorFn) (*http.Response, error)
	deleteMethod[Params any] = func(ctx context.Context, network, id string, _ *Params, _ ...openapi.RequestEditorFn) (*http.Response, error)
	putMethod[Params any]    = func(ctx context.Context, network, id string, _ *Params, mediaType string, body io.Reader, _ ...openapi.RequestEditorFn) (*http.Response, error)
)

func showing[T any](s *session, get getMethod, render func(T) error) idAction {
	return func(ctx context.Context, id string) error {
		body, err := bodyOf(get(ctx, s.network, id))
		if err != nil {
			return err
		}
		return show(s, body, render)
	}
}

// deleting takes the format of the line that says that it is done.
func deleting[Params any](s *session, remove deleteMethod[Params], done string) idAction {
	return func(ctx context.Context, id string) error {
		if _, err := bodyOf(remove(ctx, s.network, id, nil)); err != nil {
			return err
		}
		return s.say(done, id)
	}
}
