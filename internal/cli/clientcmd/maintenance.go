package clientcmd

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/api"
	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/model"
)

var windowColumns = columns[api.MaintenanceWindow]{
	headings: []any{"ID", "STATE", "START", "END", "ELEMENTS", "MOVED", "STUCK"},
	row: func(w api.MaintenanceWindow) []any {
		return []any{w.ID, w.State, w.StartsAt, w.EndsAt, spellElements(w.Elements), len(w.Displaced), len(w.Stuck)}
	},
}

func (s *session) maintenanceCommand() *cobra.Command {
	windows := pagesOf(s, s.api.ListMaintenanceWindows, nil)
	ids := s.completeFrom(windows, true)
	return group("maintenance", "Keep traffic off links, nodes or SRLGs for a time",
		s.windowCreateCommand(),
		listCommand(s, "list", "List maintenance windows, by their start", windowColumns, windows),
		s.idCommand("show WINDOW", "Show a maintenance window, and whether its elements are clear", ids,
			showing(s, s.api.GetMaintenanceWindow, s.printWindow)),
		s.idCommand("cancel WINDOW", "Call off a maintenance window, or end it early", ids, s.cancelWindow))
}

func (s *session) cancelWindow(ctx context.Context, id string) error {
	body, err := bodyOf(s.api.CancelMaintenanceWindow(ctx, s.network, id, nil, withNewKey()))
	if err != nil {
		return err
	}
	return show(s, body, s.printWindow)
}

func (s *session) windowCreateCommand() *cobra.Command {
	var request model.WindowRequest
	var start, end string
	var length time.Duration
	cmd := leaf(nil, &cobra.Command{
		Use:   "create",
		Short: "Schedule a maintenance window",
		Long: `Schedule a maintenance window. At its start traffic is moved off the elements, make before
break, and new LSPs keep away. At its end the traffic is put back.

To see beforehand what would move, use "pce plan evacuate". A time without a zone is local.`,
		Example: `  pce maintenance create --link London-Paris --for 2h
  pce maintenance create --node Zurich --start "2030-01-31 22:00" --end "2030-02-01 04:00" --id CHG-1042`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) (err error) {
			if request.StartsAt, request.EndsAt, err = windowTimes(start, end, length); err != nil {
				return err
			}
			text, err := json.Marshal(request)
			if err != nil {
				return err
			}
			body, err := bodyOf(s.api.CreateMaintenanceWindowWithBody(ctx, s.network, nil, jsonType, bytes.NewReader(text), withNewKey()))
			if err != nil {
				return err
			}
			return show(s, body, s.printWindow)
		}),
	})
	flags := cmd.Flags()
	flags.SortFlags = false
	s.addElementFlags(cmd, &request.Elements, "clear")
	flags.StringVar(&start, "start", "now", "`time` at which traffic starts to leave")
	flags.StringVar(&end, "end", "", "`time` at which it starts to return")
	flagx.Duration(flags, &length, "for", 0, "how long the window lasts, such as 2h or 3d, in place of --end")
	flags.StringVar(&request.ID, "id", "", "`id` of the window (default mw- and a number)")
	return cmd
}

// windowTimes leaves the start of a window that begins now to the server's clock.
func windowTimes(start, end string, length time.Duration) (startsAt, endsAt *time.Time, err error) {
	if (end == "") == (length == 0) {
		return nil, nil, failure.Usage("give either --end or --for")
	}
	from := time.Now()
	if start != "now" {
		if from, err = parseWindowTime("start", start); err != nil {
			return nil, nil, err
		}
		startsAt = &from
	}
	until := from.Add(length)
	if end != "" {
		until, err = parseWindowTime("end", end)
	}
	return startsAt, &until, err
}

func parseWindowTime(flag, text string) (time.Time, error) {
	at, readable := parseTime(text, time.Local)
	if !readable {
		return at, failure.Usage(`--%s is %q; write it as "2030-01-31 22:00" or 2030-01-31T22:00:00Z`, flag, text)
	}
	return at, nil
}

func (s *session) printWindow(w api.MaintenanceWindow) error {
	var facts display.Table
	facts.Row("Window", w.ID)
	facts.Row("Elements", spellElements(w.Elements))
	facts.Row("Time", display.Time(w.StartsAt)+" to "+display.Time(w.EndsAt))
	facts.Row("State", w.State)
	if w.State == model.WindowActive {
		facts.Row("Clear of traffic", w.Drained)
	}
	if len(w.Displaced) > 0 {
		facts.Row("To put back", model.Count(len(w.Displaced), "lightpath"))
	}
	facts.Row("Created", display.Time(w.CreatedAt)+" by "+w.CreatedBy)
	if w.CancelledAt != nil {
		facts.Row("Cancelled", w.CancelledAt)
	}
	stays := staysTable(w.Stuck, w.Unprotected)
	if err := facts.Print(s.out); err != nil || stays == nil {
		return err
	}
	fmt.Fprintln(s.out)
	return stays.Print(s.out)
}
