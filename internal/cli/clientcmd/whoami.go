package clientcmd

import (
	"context"

	"github.com/spf13/cobra"

	"pce/internal/cli/display"
	"pce/openapi"
)

func (s *session) whoamiCommand() *cobra.Command {
	return leaf(nil, &cobra.Command{
		Use:   "whoami",
		Short: "Show which server and token the commands use",
		RunE: s.onServer(func(ctx context.Context, _ []string) error {
			body, err := bodyOf(s.api.WhoAmI(ctx))
			if err != nil {
				return err
			}
			return show(s, body, func(identity openapi.Identity) error {
				var facts display.Table
				facts.Row("Server", s.server)
				// A proxy may keep the health check to itself.
				if health, err := read[openapi.Health](bodyOf(s.api.GetHealth(ctx))); err == nil {
					facts.Row("Version", health.Version)
				}
				facts.Row("Token", identity.Name+" ("+identity.ID+")")
				facts.Row("Role", identity.Role)
				if identity.Node != nil {
					facts.Row("Network", identity.Network)
					facts.Row("Node", identity.Node)
				}
				if identity.Customer != nil {
					facts.Row("Network", identity.Network)
					facts.Row("Customer", identity.Customer)
				}
				return facts.Print(s.out)
			})
		}),
	})
}
