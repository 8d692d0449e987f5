package servecmd

import (
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/service"
)

const defaultKeepEvents = 90 * 24 * time.Hour

// retention says how long history is kept. Its zero value keeps every event.
type retention struct{ events, keys time.Duration }

func (r *retention) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flagx.Duration(flags, &r.events, "keep-events", defaultKeepEvents, "how long events are kept, such as 12h or 30d; 0 keeps them all")
	flagx.Duration(flags, &r.keys, "keep-idempotency-keys", service.DefaultKeepKeys, "how long a retry is recognised by its key")
	flagx.BindEnv(flags, "keep-events", "keep-idempotency-keys")
}

func (r *retention) check() error {
	if r.keys < time.Minute {
		return failure.Usage("--keep-idempotency-keys must be at least 1m, or a retry could book twice")
	}
	return nil
}
