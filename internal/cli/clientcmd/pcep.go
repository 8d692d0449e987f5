package clientcmd

import (
	"fmt"

	"github.com/spf13/cobra"

	"pce/internal/cli/flagx"
	"pce/openapi"
)

func (s *session) pcepCommand() *cobra.Command {
	return group("pcep", "Show PCEP clients, or act as one",
		listCommand(s, "connections", "List the open PCEP connections of all replicas", pcepConnectionColumns, pagesOf(s, s.api.ListPCEPConnections, nil)),
		s.pcepLSPsCommand(), s.pcepRequestCommand())
}

var pcepConnectionColumns = columns[openapi.PCEPConnection]{
	headings: []any{"NODE", "ADDRESS", "STATE", "CAN", "LSPS", "CLASHES", "IN", "OUT", "SINCE", "REPLICA"},
	row: func(c openapi.PCEPConnection) []any {
		state := string(c.State)
		if c.Drives {
			state += ", driving"
		}
		return []any{c.Node, c.Address, state, abilities(c), c.LSPs, c.Clashes, c.MessagesReceived, c.MessagesSent, c.Since, c.Replica}
	},
}

func abilities(c openapi.PCEPConnection) (names []string) {
	for i, offered := range []bool{c.Stateful, c.Updates, c.Initiates, c.GMPLS, c.TLS} {
		if offered {
			names = append(names, []string{"report", "update", "initiate", "GMPLS", "TLS"}[i])
		}
	}
	return names
}

var reportedLSPColumns = columns[openapi.ReportedLSP]{
	headings: []any{"NODE", "NAME", "UP", "DELEGATED", "TO", "SLOTS", "LSP", "CLASH"},
	row: func(r openapi.ReportedLSP) []any {
		var to, slots string
		if len(r.Hops) > 0 {
			to, slots = r.Hops[len(r.Hops)-1].To, fmt.Sprint(slotRange(r.Hops[0].Slot, r.Hops[0].Slots))
		}
		return []any{r.Node, r.Name, r.Up, r.Delegated, to, slots, r.LSP, r.Clash}
	},
}

func (s *session) pcepLSPsCommand() *cobra.Command {
	var filter openapi.ListReportedLSPsParams
	cmd := listCommand(s, "lsps", "List the LSPs that PCEP clients have made by themselves, and their clashes",
		reportedLSPColumns, pagesOf(s, s.api.ListReportedLSPs, &filter))
	flagx.Text(cmd.Flags(), &filter.Node, "node", "only those of this `node`")
	flagx.Bool(cmd.Flags(), &filter.Clash, "clash", "only those that the inventory cannot hold; --clash=false for the others")
	completeFlag(cmd, "node", s.completeNodes())
	return cmd
}
