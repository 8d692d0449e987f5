package clientcmd

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"pce/openapi"
)

// stateCommands returns "down" and "up" for the nodes, links or SRLGs whose state set changes.
func stateCommands[Params any](s *session, noun string, complete cobra.CompletionFunc,
	set func(ctx context.Context, network, id string, _ *Params, _ openapi.StateRequest, _ ...openapi.RequestEditorFn) (*http.Response, error),
) []*cobra.Command {
	command := func(state openapi.ElementState, short string) *cobra.Command {
		use := string(state) + " " + strings.ToUpper(noun)
		return s.idCommand(use, fmt.Sprintf(short, noun), complete, func(ctx context.Context, id string) error {
			body, err := bodyOf(set(ctx, s.network, id, nil, openapi.StateRequest{State: state}))
			if err != nil {
				return err
			}
			return show(s, body, func(element struct{ Usable *bool }) error {
				if state == openapi.ElementStateUp && element.Usable != nil && !*element.Usable {
					return s.say("Set %s %q up, but it is not usable: it raises an alarm, or something that it depends on is down.", noun, id)
				}
				return s.say("Set %s %q %s.", noun, id, state)
			})
		})
	}
	return []*cobra.Command{
		command(openapi.ElementStateDown, "Take the %s out of service, and move its traffic as after a failure"),
		command(openapi.ElementStateUp, "Return the %s to service"),
	}
}
