package clientcmd

import (
	"github.com/spf13/cobra"

	"pce/openapi"
)

var srlgColumns = columns[openapi.SRLGDetail]{
	headings: []any{"ID", "ADMIN", "LINKS"},
	row:      func(g openapi.SRLGDetail) []any { return []any{g.ID, g.AdminState, g.Links} },
}

func (s *session) srlgCommand() *cobra.Command {
	cmd := group("srlg", "List and fail shared-risk link groups",
		listCommand(s, "list", "List the SRLGs and their links", srlgColumns, pagesOf(s, s.api.ListSRLGs, nil)))
	cmd.AddCommand(stateCommands(s, "SRLG", s.completeSRLGs(), s.api.SetSRLGState)...)
	return cmd
}
