package servecmd

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"pce/internal/service"
)

// Serve returns the serve command of the given build.
func Serve(version string) *cobra.Command {
	o, front := &options{version: version}, &pcepFront{}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long: `Run the server, and bring its database up to date.

With no --database-url it runs a private Postgres in the data folder.

The first start makes an admin token and saves it in the data folder. Client
commands of the same user on this machine find the server and that token by
themselves. PCE_ADMIN_TOKEN sets an admin token instead, which is never saved;
it is also the way back in if every admin token is lost.`,
		Example: `  pce serve
  pce serve --data-dir /var/lib/pce --listen 127.0.0.1:9000
  pce serve --database-url postgres://pce@localhost/pce
  pce serve --listen :8443 --tls-cert cert.pem --tls-key key.pem
  pce serve --pcep-listen :4189 --pcep-network core`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return runServe(cmd, o, front) },
	}
	o.database.AddFlags(cmd)
	o.keep.addFlags(cmd)
	o.addFlags(cmd, "info")
	front.addFlags(cmd)
	return cmd
}

func runServe(cmd *cobra.Command, o *options, front *pcepFront) error {
	if err := o.resolve(cmd); err != nil {
		return err
	}
	if err := o.keep.check(); err != nil {
		return err
	}
	log, err := o.logging.Logger(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	endpoint, err := bind(o, false, log)
	if err != nil {
		return err
	}
	defer endpoint.listener.Close()
	if err := front.bind(); err != nil {
		return err
	}

	var saved savedToken
	s := &server{options: o, log: log, endpoint: endpoint}
	s.prepare = func(ctx context.Context, svc *service.Service) (_ string, err error) {
		if o.adminToken == "" {
			saved, err = ensureAdminToken(ctx, svc, o, log)
		}
		return saved.secret, err
	}
	if front.listener != nil {
		defer front.listener.Close()
		s.accompany = func(_ context.Context, svc *service.Service) (func(), error) { return front.serve(svc, log), nil }
	}
	s.greet = func(bool) {
		greeting := "Serving at " + endpoint.url() + "\n"
		if front.listener != nil {
			greeting += "Serving PCEP on " + front.listener.Addr().String() + "\n"
		}
		if saved.path != "" {
			greeting += "The admin token is in " + saved.path + "\n"
		}
		fmt.Fprint(cmd.OutOrStdout(), greeting)
	}
	return s.run(cmd.Context())
}
