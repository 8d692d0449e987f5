package clientcmd

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var connectionColumns = columns[openapi.Connection]{
	headings: []any{"ID", "LSP", "CUSTOMER", "PRIORITY", "AS PATH", "MODE", "PHASE", "INGRESS", "EGRESS"},
	row: func(c openapi.Connection) []any {
		return []any{c.ID, c.LSP, c.Customer, c.Priority, asPath(c.ASPath), c.Mode, c.Phase, crossing(c.Ingress), crossing(c.Egress)}
	},
}

func (s *session) domainCommand() *cobra.Command {
	inspect := leaf(nil, &cobra.Command{
		Use:   "show",
		Short: "Show the network's AS number, prefixes and guard bands",
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error {
			body, err := bodyOf(s.api.GetDomain(ctx, s.network))
			if err != nil {
				return err
			}
			return show(s, body, s.printDomain)
		}),
	})
	connections := listCommand(s, "connections", "List the lightpaths across domains that hold or await anything here",
		connectionColumns, pagesOf(s, s.api.ListConnections, nil))
	remove := leaf(nil, &cobra.Command{
		Use:   "delete",
		Short: "Take the AS number from a network that has no peerings",
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error {
			if _, err := bodyOf(s.api.DeleteDomain(ctx, s.network, nil)); err != nil {
				return err
			}
			return s.say("Network %q is no longer a domain.", s.network)
		}),
	})
	return group("domain", "Make a network an autonomous system, for LSPs across domains", inspect, s.domainSetCommand(), connections, remove)
}

func (s *session) domainSetCommand() *cobra.Command {
	var changes struct {
		ASN        *int               `json:"asn,omitempty"`
		Prefixes   []string           `json:"prefixes,omitempty"`
		GuardBands []int              `json:"guard_bands,omitempty"`
		Mode       *openapi.SetupMode `json:"mode,omitempty"`
		ExpiryS    *float64           `json:"expiry_s,omitempty"`
	}
	edit := &editor{
		ifAbsent: "Give --asn.", optional: []string{"prefixes", "guard-bands", "mode", "expiry-s"},
		get: func(ctx context.Context, network string) (*http.Response, error) {
			return s.api.GetDomain(ctx, network)
		},
		put: func(ctx context.Context, network string, body io.Reader, condition openapi.RequestEditorFn) (*http.Response, error) {
			return s.api.PutDomainWithBody(ctx, network, nil, jsonType, body, condition)
		},
	}
	cmd := leaf(nil, &cobra.Command{
		Use:   "set",
		Short: "Make the network a domain, or change some of its settings",
		Long:  "Change the settings given and keep the others. The first time, give --asn.",
		Example: `  pce domain set --asn 64501 --prefixes 192.0.2.0/24
  pce domain set --guard-bands 4,2`,
		RunE: s.inNetwork(func(ctx context.Context, _ []string) error {
			edit.create = changes.ASN != nil
			body, err := edit.apply(ctx, s.network, changes)
			if err != nil {
				return err
			}
			return show(s, body, s.printDomain)
		}),
	})
	flags := cmd.Flags()
	flags.SortFlags = false
	flagx.Int(flags, &changes.ASN, "asn", "the network's AS number")
	flags.StringSliceVar(&changes.Prefixes, "prefixes", nil, "all the IPv4 `prefixes` to advertise, with commas between")
	flags.IntSliceVar(&changes.GuardBands, "guard-bands", nil, "how many of a peering's last wavelengths priorities 0 and 1 leave to higher ones: `N,N`")
	flagx.Text(flags, &changes.Mode, "mode", "`phases` of a set-up that names none: auto (default), four or two")
	flagx.Float(flags, &changes.ExpiryS, "expiry-s", "seconds after which an unfinished set-up lapses (default 30)")
	edit.addUnsetFlag(cmd)
	completeFlag(cmd, "mode", completeEnum("SetupMode"))
	return cmd
}

func (s *session) printDomain(d openapi.Domain) error {
	bands := make([]string, len(d.GuardBands))
	for priority, band := range d.GuardBands {
		bands[priority] = fmt.Sprintf("%d at priority %d", band, priority)
	}
	var facts display.Table
	facts.Row("AS", d.ASN)
	facts.Row("Prefixes", d.Prefixes)
	facts.Row("Guard bands", bands)
	facts.Row("Mode", d.Mode)
	facts.Row("Expiry (s)", d.ExpiryS)
	return facts.Print(s.out)
}

func asPath(path []int64) string {
	numbers := make([]string, len(path))
	for i, as := range path {
		numbers[i] = strconv.FormatInt(as, 10)
	}
	return strings.Join(numbers, " ")
}

func crossing(c *openapi.Crossing) string {
	switch {
	case c == nil:
		return ""
	case c.Wavelength == nil:
		return c.Peering
	}
	return fmt.Sprintf("%s, wavelength %d (%s)", c.Peering, *c.Wavelength, c.State)
}

func addAcrossDomains(facts *display.Table, a openapi.AcrossDomains) {
	facts.Row("AS path", asPath(a.ASPath))
	facts.Row("This domain", a.Role)
	facts.Row("Connection", a.Connection)
	facts.Row("Mode", a.Mode)
	facts.Row("Phase", a.Phase)
	if a.Ingress != nil {
		facts.Row("Enters by", crossing(a.Ingress))
	}
	if a.Egress != nil {
		facts.Row("Leaves by", crossing(a.Egress))
	}
	for _, refusal := range a.Refusals {
		facts.Row("Refused", fmt.Sprintf("on %s by %s", asPath(refusal.ASPath), refusal.Detail))
	}
}
