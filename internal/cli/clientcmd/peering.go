package clientcmd

import (
	"context"
	"net/http"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var (
	peeringColumns = columns[openapi.Peering]{
		headings: []any{"ID", "NODE", "AS", "ADDRESS", "BGP", "OBGP", "DARK", "ROUTES", "WAVELENGTHS", "IDLE"},
		row: func(p openapi.Peering) []any {
			status := p.Status
			return []any{p.ID, p.Node, p.ASN, p.Address, status.BGP, status.OBGP, status.Dark, status.Routes, len(p.Wavelengths), status.Idle}
		},
	}
	learntRouteColumns = columns[openapi.LearntRoute]{
		headings: []any{"PREFIX", "AS PATH"},
		row:      func(r openapi.LearntRoute) []any { return []any{r.Prefix, asPath(r.ASPath)} },
	}
	wavelengthColumns = columns[openapi.Wavelength]{
		headings: []any{"WAVELENGTH", "THZ", "STATE", "CONNECTION", "LSP", "CUSTOMER", "PRIORITY", "AS PATH", "DISPLACED"},
		row: func(w openapi.Wavelength) []any {
			var displaced []string
			for _, c := range w.Displaced {
				displaced = append(displaced, c.ID)
			}
			if h := w.Holder; h != nil {
				return []any{w.Wavelength, w.CenterTHz, w.State, h.ID, h.LSP, h.Customer, h.Priority, asPath(h.ASPath), displaced}
			}
			return []any{w.Wavelength, w.CenterTHz, w.State, "", "", "", "", "", displaced}
		},
	}
)

func (s *session) completePeerings() cobra.CompletionFunc {
	return s.completeFrom(pagesOf(s, s.api.ListPeerings, nil), true)
}

func (s *session) peeringCommand() *cobra.Command {
	ids := s.completePeerings()
	return group("peering", "List and edit the fibres and BGP connections to other domains",
		listCommand(s, "list", "List the peerings, and the state of their BGP connections", peeringColumns, pagesOf(s, s.api.ListPeerings, nil)),
		s.idCommand("show PEERING", "Show a peering", ids, showing(s, s.api.GetPeering, s.printPeering)),
		s.idCommand("routes PEERING", "List the routes that BGP has learnt over a peering", ids, s.listLearntRoutes),
		s.idCommand("wavelengths PEERING", "Show a peering's wavelength table", ids, s.listWavelengths),
		s.peeringSetCommand(),
		s.idCommand("delete PEERING", "Delete a peering that no lightpath crosses", ids, deleting(s, s.api.DeletePeering, "Deleted peering %q.")))
}

func (s *session) listLearntRoutes(ctx context.Context, peering string) error {
	return learntRouteColumns.list(ctx, s, func(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error) {
		return s.api.ListLearntRoutes(ctx, s.network, peering, nil, page)
	})
}

func (s *session) listWavelengths(ctx context.Context, peering string) error {
	return wavelengthColumns.list(ctx, s, func(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error) {
		return s.api.ListWavelengths(ctx, s.network, peering, nil, page)
	})
}

func (s *session) peeringSetCommand() *cobra.Command {
	var changes struct {
		Node        *string  `json:"node,omitempty"`
		ASN         *int     `json:"asn,omitempty"`
		Address     *string  `json:"address,omitempty"`
		Port        *int     `json:"port,omitempty"`
		LocalPort   *int     `json:"local_port,omitempty"`
		Wavelengths slotList `json:"wavelengths,omitempty"`
		Slots       *int     `json:"slots,omitempty"`
		Converts    *bool    `json:"converts,omitempty"`
	}
	edit := editorOf(s, "peering", s.api.GetPeering, s.api.PutPeeringWithBody, "port", "local-port", "wavelengths", "slots", "converts")
	cmd := leaf(s.completePeerings(), &cobra.Command{
		Use:   "set PEERING",
		Short: "Change some fields of a peering, or add one",
		Long:  "Change the fields given and keep the others. A change that would break a lightpath is refused.",
		Example: `  pce peering set france --create --node Barcelona --asn 64502 --address 198.51.100.6 --wavelengths 0-7
  pce peering set france --wavelengths 0-15`,
		RunE: setting(s, edit, &changes, s.printPeering),
	})
	flags := cmd.Flags()
	flags.SortFlags = false
	flagx.Text(flags, &changes.Node, "node", "the border `node`")
	flagx.Int(flags, &changes.ASN, "asn", "the neighbour's AS number")
	flagx.Text(flags, &changes.Address, "address", "`IP` address of the neighbour's border node")
	flagx.Int(flags, &changes.Port, "port", "the TCP port on which the neighbour listens (default 179)")
	flagx.Int(flags, &changes.LocalPort, "local-port", "the TCP port on which the border node listens (default the same)")
	flags.Var(&changes.Wavelengths, "wavelengths", "the first slot of every wavelength, such as 0-7,12")
	flagx.Int(flags, &changes.Slots, "slots", "the width of each (default enough for 50 GHz)")
	flagx.Bool(flags, &changes.Converts, "converts", "let light change its slot at the border (default as the node does)")
	edit.addFlags(cmd)
	completeFlag(cmd, "node", s.completeNodes())
	return cmd
}

func (s *session) printPeering(p openapi.Peering) error {
	var facts display.Table
	facts.Row("Peering", p.ID)
	facts.Row("Border node", p.Node)
	facts.Row("Local port", p.LocalPort)
	facts.Row("Neighbour's AS", p.ASN)
	facts.Row("Address", p.Address)
	facts.Row("Port", p.Port)
	facts.Row("Wavelengths", slotList(p.Wavelengths))
	facts.Row("Slots each", p.Slots)
	facts.Row("Converts", p.Converts)
	facts.Row("BGP", p.Status.BGP)
	if p.Status.Reason != nil {
		facts.Row("Reason", p.Status.Reason)
	}
	facts.Row("OBGP", p.Status.OBGP)
	facts.Row("Dark", p.Status.Dark)
	facts.Row("Routes", p.Status.Routes)
	facts.Row("Idle", p.Status.Idle)
	return facts.Print(s.out)
}
