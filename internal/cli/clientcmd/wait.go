package clientcmd

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/openapi"
)

const (
	firstPoll = 10 * time.Millisecond
	lastPoll  = 500 * time.Millisecond
)

func addWaitFlag(cmd *cobra.Command, wait *time.Duration, until string) {
	flagx.Duration(cmd.Flags(), wait, "wait", 0, "wait until "+until+", for a minute or as long as --wait=TIME says")
	cmd.Flags().Lookup("wait").NoOptDefVal = "1m"
}

// outwait returns the JSON of an LSP once it is no longer in a state. It rides out an absent server.
func (s *session) outwait(ctx context.Context, id string, state openapi.LSPState, deadline time.Time) ([]byte, error) {
	for interval := firstPoll; ; interval = min(2*interval, lastPoll) {
		body, err := bodyOf(s.api.GetLSP(ctx, s.network, id))
		if err == nil {
			if lsp, err := decode[openapi.LSP](body); err != nil || lsp.State != state {
				return body, err
			}
			err = &failure.Error{Exit: failure.ExitFailed, Code: codeTimeout, Err: fmt.Errorf("%s is still %s", id, state)}
		} else if !unavailable(err) {
			return nil, err
		}
		if !time.Now().Before(deadline) {
			return nil, err
		}
		if !pause(ctx, min(interval, time.Until(deadline))) {
			return nil, ctx.Err()
		}
	}
}

// awaitUp prints a newly booked LSP once its set-up has ended, and fails unless that ended well.
func (s *session) awaitUp(ctx context.Context, booked []byte, wait time.Duration) error {
	lsp, err := decode[openapi.LSP](booked)
	if err != nil {
		return err
	}
	body, err := s.outwait(ctx, lsp.ID, openapi.LSPStateProvisioning, time.Now().Add(wait))
	if err != nil {
		return hint(err, codeTimeout, `It stays booked. See "pce agents".`)
	}
	if lsp, err = decode[openapi.LSP](body); err != nil {
		return err
	}
	if err := show(s, body, s.printLSP); err != nil || lsp.State == openapi.LSPStateUp || lsp.State == openapi.LSPStateReserved {
		return err
	}
	return &failure.Error{Exit: failure.ExitRefused, Code: codeNotUp, Err: fmt.Errorf("%s did not come up: its state is %s", lsp.ID, lsp.State)}
}
