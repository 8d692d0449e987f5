package clientcmd

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var eventColumns = columns[openapi.Event]{
	headings: []any{"ID", "TIME", "TYPE", "ACTOR", "SUBJECT", "DETAIL"},
	row:      func(e openapi.Event) []any { return []any{e.ID, e.At, e.Type, e.Actor, e.Subject, e.Detail} },
}

type eventFlags struct {
	filter      openapi.ListEventsParams
	after, last *int
	follow      bool
}

func (s *session) eventsCommand() *cobra.Command {
	var f eventFlags
	cmd := leaf(nil, &cobra.Command{
		Use:   "events",
		Short: "List who did what in a network, or follow it",
		Long: `List a network's history, oldest first.

With --follow, print events as they happen, starting now unless --last or --after
is given. If the stream drops it is resumed with no event lost. With --json each
event is then one line.`,
		Example: `  pce events --last 20
  pce events --subject lsp-12
  pce events --follow --type lsp.down --json`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error { return s.events(ctx, f) }),
	})
	flags := cmd.Flags()
	flags.BoolVarP(&f.follow, "follow", "f", false, "keep printing events as they happen")
	flagx.Int(flags, &f.last, "last", "only this many of the newest events")
	flagx.Int(flags, &f.after, "after", "only events after the one with this `id`")
	flagx.Text(flags, &f.filter.Type, "type", "only events of this `type`, such as lsp.created")
	flagx.Text(flags, &f.filter.Subject, "subject", "only about the LSP, link or whatever else has this `id`")
	completeFlag(cmd, "type", completeEnum("EventType"))
	return cmd
}

func (s *session) events(ctx context.Context, f eventFlags) error {
	switch {
	case f.last != nil && f.after != nil:
		return failure.Usage("give --last or --after, not both")
	case f.last != nil && *f.last < 1:
		return failure.Usage("--last must be at least 1")
	case f.after != nil:
		f.filter.Cursor = new(strconv.Itoa(*f.after))
	case f.last != nil:
		return s.lastEvents(ctx, f)
	}
	if f.follow {
		return s.follow(ctx, f.filter)
	}
	return eventColumns.list(ctx, s, pagesOf(s, s.api.ListEvents, &f.filter))
}

func (s *session) lastEvents(ctx context.Context, f eventFlags) error {
	newestFirst := f.filter
	newestFirst.Order = new(openapi.ListEventsParamsOrderNewest)
	list, err := pagesOf(s, s.api.ListEvents, &newestFirst).first(ctx, *f.last)
	if err != nil {
		return err
	}
	slices.Reverse(list.Items)
	if !f.follow {
		return eventColumns.print(s, list)
	}
	// The stream itself delivers them, so that none can fall between the list and the stream.
	var after int64
	if len(list.Items) > 0 {
		oldest, err := decode[openapi.Event](list.Items[0])
		if err != nil {
			return err
		}
		after = oldest.ID - 1
	}
	f.filter.Cursor = new(strconv.FormatInt(after, 10))
	return s.follow(ctx, f.filter)
}

// printEvent shows one event of a stream, whose columns cannot be measured in advance.
func (s *session) printEvent(data json.RawMessage) error {
	if s.json {
		return display.JSONLine(s.out, data)
	}
	e, err := decode[openapi.Event](data)
	if err != nil {
		return err
	}
	return s.say("%-6d %s  %-15s  %-8s  %-8s  %s", e.ID, display.Time(e.At), e.Type, e.Actor, cmp.Or(e.Subject, "-"), e.Detail)
}
