package clientcmd

import (
	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var linkColumns = columns[openapi.LinkDetail]{
	headings: []any{"ID", "A", "Z", "KM", "COST", "ADMIN", "USABLE", "SRLGS"},
	row: func(l openapi.LinkDetail) []any {
		return []any{l.ID, l.A, l.Z, roundKm(l.LengthKm), l.Cost, l.AdminState, l.Usable, l.SRLGs}
	},
}

// linkChanges holds the fields of a link that were given as flags.
type linkChanges struct {
	A            *string  `json:"a,omitempty"`
	Z            *string  `json:"z,omitempty"`
	LengthKm     *float64 `json:"length_km,omitempty"`
	Cost         *float64 `json:"cost,omitempty"`
	SRLGs        []string `json:"srlgs,omitempty"`
	BlockedSlots slotList `json:"blocked_slots,omitempty"`
	AInterface   *int     `json:"a_interface,omitempty"`
	ZInterface   *int     `json:"z_interface,omitempty"`
}

func (s *session) linkCommand() *cobra.Command {
	cmd := group("link", "List, edit and fail links",
		listCommand(s, "list", "List the links", linkColumns, pagesOf(s, s.api.ListLinks, nil)),
		s.idCommand("show LINK", "Show a link", s.completeLinks(), showing(s, s.api.GetLink, s.printLink)),
		s.linkSetCommand(),
		s.idCommand("delete LINK", "Delete a link that no LSP uses", s.completeLinks(), deleting(s, s.api.DeleteLink, "Deleted link %q.")))
	cmd.AddCommand(stateCommands(s, "link", s.completeLinks(), s.api.SetLinkState)...)
	return cmd
}

func (s *session) linkSetCommand() *cobra.Command {
	var changes linkChanges
	edit := editorOf(s, "link", s.api.GetLink, s.api.PutLinkWithBody, "length-km", "cost", "srlgs", "blocked-slots", "a-interface", "z-interface")
	cmd := leaf(s.completeLinks(), &cobra.Command{
		Use:   "set LINK",
		Short: "Change some fields of a link, or add one",
		Long: `Change the fields given and keep the others. A change that would break an LSP is refused.

The cost stays when the length changes; --unset cost makes it the length again.`,
		Example: `  pce link set London-Paris --cost 900
  pce link set London-Paris --srlg "Channel crossing" --srlg "Paris north"
  pce link set Madrid-Porto --create --a Madrid --z Porto --blocked-slots 0,92-95`,
		RunE: setting(s, edit, &changes, s.printLink),
	})
	flags := cmd.Flags()
	flagx.Text(flags, &changes.A, "a", "the `node` at one end")
	flagx.Text(flags, &changes.Z, "z", "the `node` at the other end")
	flagx.Float(flags, &changes.LengthKm, "length-km", "length of the fibre")
	flagx.Float(flags, &changes.Cost, "cost", "routing metric")
	flags.StringArrayVar(&changes.SRLGs, "srlg", nil, "an `SRLG` of the link; repeat for each, as they replace the present ones")
	flags.Var(&changes.BlockedSlots, "blocked-slots", "slots never to book, such as 0,92-95; they replace the present ones")
	flagx.Int(flags, &changes.AInterface, "a-interface", "the id that --a gives the link in RSVP-TE")
	flagx.Int(flags, &changes.ZInterface, "z-interface", "the id that --z gives the link in RSVP-TE")
	edit.addFlags(cmd)
	completeFlag(cmd, "a", s.completeNodes())
	completeFlag(cmd, "z", s.completeNodes())
	completeFlag(cmd, "srlg", s.completeSRLGs())
	return cmd
}

func (s *session) printLink(l openapi.LinkDetail) error {
	var facts display.Table
	facts.Row("Link", l.ID)
	facts.Row("Ends", ends(l.A, l.Z, true))
	facts.Row("Length (km)", l.LengthKm)
	facts.Row("Cost", l.Cost)
	facts.Row("SRLGs", l.SRLGs)
	facts.Row("Blocked slots", slotList(l.BlockedSlots))
	if l.AInterface != nil || l.ZInterface != nil {
		facts.Row("A interface", l.AInterface)
		facts.Row("Z interface", l.ZInterface)
	}
	facts.Row("Admin state", l.AdminState)
	facts.Row("Oper state", l.OperState)
	facts.Row("Usable", l.Usable)
	return facts.Print(s.out)
}
