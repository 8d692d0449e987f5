package clientcmd

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/openapi"
)

var agentColumns = columns[openapi.Agent]{
	headings: []any{"NODE", "STATE", "SINCE", "LAST SEEN", "GENERATION", "CONDITION"},
	row: func(a openapi.Agent) []any {
		return []any{a.Node, agentState(a), a.Since, a.LastSeen, a.Generation, findings(a)}
	},
}

func (s *session) agentsCommand() *cobra.Command {
	return leaf(nil, &cobra.Command{
		Use:   "agents",
		Short: "Show which nodes' agents are connected, and what they report",
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error {
			list, err := pagesOf(s, s.api.ListAgents, nil).all(ctx)
			if err != nil {
				return err
			}
			if len(list.Items) == 0 {
				s.remark(`Agents need a network with nodes, and "pce network set --signalling agents".`)
			}
			return agentColumns.print(s, list)
		}),
	})
}

func agentState(a openapi.Agent) string {
	switch {
	case a.Connected:
		return "connected"
	case a.Since == nil:
		return "never connected"
	}
	return "disconnected"
}

// findings lists what is wrong at a switch, or says that nothing is. It is empty if that is unknown.
func findings(a openapi.Agent) (found []string) {
	if a.Connected && a.Generation == 0 { // as when its driver does not work
		found = append(found, "no report yet")
	}
	c := a.Condition
	if c == nil {
		return found
	}
	if c.Failed {
		found = append(found, "failed")
	}
	for _, link := range c.DarkLinks {
		found = append(found, link+" dark")
	}
	for _, run := range c.Foreign {
		found = append(found, fmt.Sprintf("foreign light on %s slot %v", run.Link, slotRange(run.Slot, run.Slots)))
	}
	if len(found) == 0 {
		return []string{"ok"}
	}
	return found
}

func addAgent(facts *display.Table, a openapi.Agent) {
	facts.Row("Agent", agentState(a))
	if a.Since != nil {
		facts.Row("Since", a.Since)
		facts.Row("Last seen", a.LastSeen)
		facts.Row("Condition", findings(a))
	}
}
