package servecmd

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"os"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/localservers"
	"pce/internal/demo"
	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/service"
)

// example says which demo to run.
type example struct{ domains, noLab bool }

// Demo returns the demo command of the given build.
func Demo(version string) *cobra.Command {
	o := &options{version: version}
	var e example
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a server with an example network and traffic",
		Long: `Run a server with an example European backbone and a few hundred LSPs, and print
a link that signs in. A lab gives each node an agent and an emulated switch, so
the LSPs are signalled, and "pce lab cut" cuts a fibre.

With --domains it runs the networks of three operators instead, each with a lab,
whose border agents speak BGP on loopback addresses and light an LSP across them.

Its data is temporary unless --data-dir or --database-url is given. It ignores
PCE_DATA_DIR and PCE_DATABASE_URL, so that it never touches real data unasked.
If the default port is taken it picks a free one.`,
		Example: `  pce demo
  pce demo --domains
  pce demo --data-dir ./demo-data`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return runDemo(cmd, o, e) },
	}
	cmd.Flags().StringVar(&o.database.Dir, "data-dir", "", "keep the data in this `folder` (default a temporary one)")
	cmd.Flags().StringVar(&o.database.URL, "database-url", "", "keep the data in the Postgres database at this `URL`")
	_ = cmd.MarkFlagDirname("data-dir") // the flag exists
	cmd.Flags().BoolVar(&e.noLab, "no-lab", false, "run no agents, and keep the inventory only")
	cmd.Flags().BoolVar(&e.domains, "domains", false, "run three small domains, with an LSP across them")
	o.addFlags(cmd, "warn")
	return cmd
}

func runDemo(cmd *cobra.Command, o *options, e example) (err error) {
	if e.domains && e.noLab {
		return failure.Usage("domains talk through their agents; give --domains or --no-lab, not both")
	}
	if err := o.resolve(cmd); err != nil {
		return err
	}
	log, err := o.logging.Logger(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	endpoint, err := bind(o, o.listen == localservers.DefaultAddress && !cmd.Flags().Changed("listen"), log)
	if err != nil {
		return err
	}
	defer endpoint.listener.Close()

	temporary := o.database.Dir == "" && o.database.URL == ""
	if temporary {
		if o.database.Dir, err = os.MkdirTemp("", "pce-demo-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(o.database.Dir)) }()
	}
	// The token is printed, so it lasts for this run only and never enters the database.
	o.adminToken = cmp.Or(o.adminToken, "pce_"+rand.Text())

	fmt.Fprintln(cmd.OutOrStdout(), "Starting the demo...")
	s := &server{options: o, log: log, endpoint: endpoint}
	prepare, tour := s.prepareDomains, domainTour
	if !e.domains {
		prepare = func(ctx context.Context, svc *service.Service) (err error) {
			tour, err = s.prepareBackbone(ctx, svc, !e.noLab)
			return err
		}
	}
	s.prepare = func(ctx context.Context, svc *service.Service) (string, error) {
		return o.adminToken, prepare(ctx, svc)
	}
	s.greet = func(announced bool) { fmt.Fprint(cmd.OutOrStdout(), s.tour(announced, temporary, tour)) }
	return s.run(cmd.Context())
}

// prepareBackbone makes the European backbone, and returns the tour that suits it.
func (s *server) prepareBackbone(ctx context.Context, svc *service.Service, withLab bool) ([]step, error) {
	doc, err := demo.Document()
	if err != nil {
		return nil, err
	}
	if withLab {
		doc.Signalling = model.SignallingAgents
	}
	if _, err = installExample(ctx, svc, demo.Network, doc, demo.Populate); err == nil && withLab {
		// A network kept from an earlier run is left as it is.
		err = svc.Read(ctx, demo.Network, func(snapshot *service.Snapshot) error {
			withLab = snapshot.Engine.State().Topology().Signals()
			return nil
		})
	}
	if withLab {
		s.accompany = func(ctx context.Context, svc *service.Service) (func(), error) {
			return s.startLab(ctx, svc, demo.Network)
		}
	}
	return backboneTour(withLab), err
}

// installExample makes a network and fills it in one commit, unless the network exists.
func installExample(ctx context.Context, svc *service.Service, network string, doc model.Document,
	fill func(*engine.Engine, model.Origin) error,
) (created bool, err error) {
	created, err = commit(ctx, svc, network, func(tx *service.Tx) (bool, error) {
		if tx.Engine != nil {
			return false, nil
		}
		if err := tx.CreateNetwork(doc); err != nil {
			return false, err
		}
		return true, fill(tx.Engine, tx.Origin)
	})
	if err != nil {
		return false, fmt.Errorf("make the example network %q: %w", network, err)
	}
	return created, nil
}

// commit runs a change to a network that need not exist, and returns what it returned.
func commit(ctx context.Context, svc *service.Service, network string, run func(*service.Tx) (changed bool, err error)) (bool, error) {
	reply, err := svc.Write(ctx, service.Command{Network: network, Actor: "demo", Create: true, Run: func(tx *service.Tx) service.Reply {
		switch changed, err := run(tx); {
		case err != nil:
			return service.Reply{Status: http.StatusConflict, Header: map[string]string{"code": string(model.CodeOf(err))}, Body: []byte(err.Error())}
		case changed:
			return service.Reply{Status: http.StatusCreated}
		}
		return service.Reply{Status: http.StatusOK}
	}})
	if err == nil && reply.Status == http.StatusConflict {
		err = model.Errorf(model.Code(reply.Header["code"]), "%s", reply.Body)
	}
	return reply.Status == http.StatusCreated, err
}
