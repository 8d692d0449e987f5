package clientcmd

import (
	"context"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

var tokenColumns = columns[openapi.Token]{
	headings: []any{"ID", "NAME", "ROLE", "STATE", "CREATED", "BY", "EXPIRES", "NETWORK", "NODE", "CUSTOMER"},
	row: func(t openapi.Token) []any {
		return []any{t.ID, t.Name, t.Role, tokenState(t), t.CreatedAt, t.CreatedBy, t.ExpiresAt, t.Network, t.Node, t.Customer}
	},
}

func tokenState(t openapi.Token) string {
	switch {
	case t.RevokedAt != nil:
		return "revoked"
	case t.ExpiresAt != nil && t.ExpiresAt.Before(time.Now()):
		return "expired"
	}
	return "live"
}

func (s *session) tokenPages(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error) {
	return s.api.ListTokens(ctx, nil, page)
}

func (s *session) tokenCommand() *cobra.Command {
	list := leaf(nil, &cobra.Command{
		Use:   "list",
		Short: "List the tokens, without their secrets",
		RunE:  s.onServer(func(ctx context.Context, _ []string) error { return tokenColumns.list(ctx, s, s.tokenPages) }),
	})
	revoke := leaf(s.completeFrom(s.tokenPages, false), &cobra.Command{
		Use:     "revoke TOKEN",
		Short:   "End a token at once, by id or name",
		Example: "  pce token revoke noc",
		RunE:    s.onServer(s.revokeToken),
	})
	return group("token", "Create, list and revoke tokens (for admins)", s.tokenCreateCommand(), list, revoke)
}

func (s *session) tokenCreateCommand() *cobra.Command {
	var request openapi.TokenRequest
	var expires string
	cmd := leaf(nil, &cobra.Command{
		Use:   "create NAME",
		Short: "Make a token and print its secret",
		Long:  "Make a token. Its secret is all that goes to standard output, and cannot be read again.",
		Example: `  pce token create wallboard
  pce token create noc --role operator --expires 90d
  pce token create paris-agent --role agent --network core --node Paris
  pce token create acme-portal --role operator --network core --customer acme`,
	})
	cmd.RunE = s.onServer(func(ctx context.Context, args []string) error {
		request.Name = args[0]
		if err := s.confine(ctx, &request, cmd.Flags().Changed("network")); err != nil {
			return err
		}
		if expires != "" {
			expiry, err := parseExpiry(expires, time.Now())
			if err != nil {
				return err
			}
			request.ExpiresAt = &expiry
		}
		body, err := bodyOf(s.api.CreateToken(ctx, nil, request, withNewKey()))
		if err != nil {
			return err
		}
		return show(s, body, func(token openapi.IssuedToken) error {
			s.remark("Made %s (%q, %s). Keep its secret, which cannot be shown again.", token.ID, token.Name, token.Role)
			return s.say("%s", token.Secret)
		})
	})
	cmd.Flags().StringVar((*string)(&request.Role), "role", string(openapi.TokenRoleViewer), "`role`: viewer, operator, admin or agent")
	flagx.Text(cmd.Flags(), &request.Node, "node", "the `node` that an agent's token speaks for")
	flagx.Text(cmd.Flags(), &request.Customer, "customer", "confine the token to the LSPs of this `customer`")
	cmd.Flags().StringVar(&expires, "expires", "", "`when` it ends: after a time such as 12h or 90d, or at a date and time (default never)")
	completeFlag(cmd, "role", completeEnum("TokenRole"))
	completeFlag(cmd, "node", s.completeNodes())
	completeFlag(cmd, "customer", s.completeCustomers())
	return cmd
}

// confine gives a request the network of its node or customer. It makes sure that those exist,
// since the server would take a misspelt one for one that is yet to be made.
func (s *session) confine(ctx context.Context, request *openapi.TokenRequest, networkGiven bool) error {
	get, id := s.api.GetNode, request.Node
	if id == nil {
		get, id = s.api.GetCustomer, request.Customer
	}
	switch {
	case (request.Role == openapi.TokenRoleAgent) != (request.Node != nil):
		return failure.Usage("--role agent and --node go together")
	case id == nil && networkGiven:
		return failure.Usage("--network needs --node or --customer; any other token reaches every network")
	case id == nil:
		return nil
	}
	if err := s.chooseNetwork(ctx); err != nil {
		return err
	}
	request.Network = &s.network
	_, err := bodyOf(get(ctx, s.network, *id))
	return err
}

func parseExpiry(text string, now time.Time) (time.Time, error) {
	if duration, err := flagx.ParseDuration(text); err == nil {
		return now.Add(duration), nil
	}
	if at, readable := parseTime(text, now.Location()); readable {
		return at, nil
	}
	return time.Time{}, failure.Usage("--expires is %q; it must be like 12h, 90d, 2030-01-31 or 2030-01-31T12:00:00Z", text)
}

func (s *session) revokeToken(ctx context.Context, args []string) error {
	tokens, err := collect[openapi.Token](ctx, s.tokenPages)
	if err != nil {
		return err
	}
	var found *openapi.Token
	for _, token := range tokens {
		if token.ID == args[0] {
			found = &token
			break
		}
		// A name is used again only once its token is dead, so the newest is the live one if any is.
		if token.Name == args[0] {
			found = &token
		}
	}
	if found == nil {
		// The argument is not quoted back, in case it is a secret.
		return notFound(`there is no token with that id or name; see "pce token list"`)
	}
	if _, err := bodyOf(s.api.RevokeToken(ctx, found.ID)); err != nil {
		return err
	}
	return s.say("Revoked %s (%q).", found.ID, found.Name)
}
