package clientcmd

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/openapi"
)

const (
	barWidth = 48
	// barMarks runs from free to most in use. A mark that covers several slots shows the last of theirs.
	barMarks  = ".xcfsd#"
	barLegend = "# working or detour   d dedicated backup   s shared backup   x blocked   . free"
	// agentLegend is shown only when the bars need it.
	agentLegend = "f foreign light   c being cleared"
)

var occupancyColumns = columns[openapi.LinkOccupancy]{
	headings: []any{"LINK", "USABLE", "TAKEN", "SPECTRUM"},
	row: func(l openapi.LinkOccupancy) []any {
		taken := 0
		for _, direction := range l.Directions {
			taken = max(taken, l.Slots-direction.Counts.Free)
		}
		return []any{l.Link, l.Usable, fmt.Sprintf("%d/%d", taken, l.Slots), spectrumBar(l)}
	},
}

func (s *session) occupancyCommand() *cobra.Command {
	var link string
	cmd := leaf(nil, &cobra.Command{
		Use:   "occupancy",
		Short: "Show the slots taken on each link",
		Long: `Show the slots taken on each link, in its busier direction, and a bar of its
spectrum in both, from slot 0 on the left. With --link, also list who holds each slot.`,
		Example: `  pce occupancy
  pce occupancy --link London-Paris`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error { return s.printOccupancy(ctx, link) }),
	})
	cmd.Flags().StringVar(&link, "link", "", "show this `link` slot by slot")
	completeFlag(cmd, "link", s.completeLinks())
	return cmd
}

func (s *session) printOccupancy(ctx context.Context, link string) error {
	var filter openapi.ListOccupancyParams
	if link != "" {
		filter.Link = []string{link}
	}
	list, err := pagesOf(s, s.api.ListOccupancy, &filter).all(ctx)
	if err != nil {
		return err
	}
	if link != "" && len(list.Items) == 0 {
		return notFound("there is no link %q", link)
	}
	if err := occupancyColumns.print(s, list); err != nil || s.json {
		return err
	}
	if _, err := fmt.Fprintf(s.out, "\n%s\n", legendFor(list)); err != nil || link == "" {
		return err
	}
	fmt.Fprintln(s.out)
	return show(s, list.Items[0], func(l openapi.LinkOccupancy) error {
		runs := display.NewTable("FROM", "TO", "SLOTS", "THZ", "USE", "IN USE", "LSPS")
		for _, direction := range l.Directions {
			for _, run := range direction.Runs {
				runs.Row(direction.From, direction.To, slotRange(run.Slot, run.Slots), run.CenterTHz, run.Use, run.InUse, run.LSPs)
			}
		}
		return runs.Print(s.out)
	})
}

func legendFor(list listing) string {
	for _, item := range list.Items {
		if l, err := decode[openapi.LinkOccupancy](item); err == nil && strings.ContainsAny(spectrumBar(l), "fc") {
			return barLegend + "\n" + agentLegend
		}
	}
	return barLegend
}

// spectrumBar draws both directions of a link in at most barWidth marks.
func spectrumBar(l openapi.LinkOccupancy) string {
	slotsPerMark := max(1, (l.Slots+barWidth-1)/barWidth)
	bar := []byte(strings.Repeat(barMarks[:1], (l.Slots+slotsPerMark-1)/slotsPerMark))
	for _, direction := range l.Directions {
		for _, run := range direction.Runs {
			mark := markOf(run.Use)
			for slot := run.Slot; slot < min(run.Slot+run.Slots, l.Slots); slot++ {
				if at := &bar[slot/slotsPerMark]; strings.IndexByte(barMarks, mark) > strings.IndexByte(barMarks, *at) {
					*at = mark
				}
			}
		}
	}
	return string(bar)
}

func markOf(use openapi.SlotUse) byte {
	switch use {
	case openapi.SlotUseBlocked:
		return 'x'
	case openapi.SlotUseClearing:
		return 'c'
	case openapi.SlotUseForeign:
		return 'f'
	case openapi.SlotUseSharedBackup:
		return 's'
	case openapi.SlotUseDedicatedBackup:
		return 'd'
	}
	return '#'
}
