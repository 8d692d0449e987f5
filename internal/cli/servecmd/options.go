// Package servecmd holds the commands that run a server: serve and demo.
package servecmd

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/daemon"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/cli/localservers"
)

// options holds what serve and demo are both told.
type options struct {
	listen          string
	database        daemon.Database
	keep            retention
	tlsCert, tlsKey string
	logging         daemon.Logging
	adminToken      string
	version         string
}

// addFlags defines the flags that mean the same to both commands.
func (o *options) addFlags(cmd *cobra.Command, logLevel string) {
	flags := cmd.Flags()
	flags.StringVar(&o.listen, "listen", localservers.DefaultAddress, "`address` to listen on; port 0 picks a free one")
	flags.StringVar(&o.tlsCert, "tls-cert", "", "serve HTTPS with the certificate chain in this PEM `file`")
	flags.StringVar(&o.tlsKey, "tls-key", "", "PEM `file` with the certificate's key")
	flagx.BindEnv(flags, "listen", "tls-cert", "tls-key")
	o.logging.AddFlags(cmd, logLevel)
}

// resolve adds the environment to the flags, and checks that they agree.
func (o *options) resolve(cmd *cobra.Command) error {
	if err := o.database.Resolve(cmd); err != nil {
		return err
	}
	if (o.tlsCert == "") != (o.tlsKey == "") {
		return failure.Usage("--tls-cert and --tls-key go together")
	}
	// A token read from a file often ends in a newline, which no header can carry.
	o.adminToken = strings.TrimSpace(os.Getenv("PCE_ADMIN_TOKEN"))
	return nil
}
