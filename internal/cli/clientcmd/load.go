package clientcmd

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/daemon"
	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/load"
	"pce/internal/model"
	"pce/openapi"
)

const (
	maxLoadClients  = 1000
	maxLoadRequests = 1_000_000
	maxLoadDuration = 10 * time.Minute
	loadTorusSide   = 7
)

func (s *session) loadCommand() *cobra.Command {
	var run load.Run
	cmd := leaf(nil, &cobra.Command{
		Use:   "load",
		Short: "Measure how fast a server on this machine books LSPs",
		Long: `Measure bookings and then dry runs between random nodes, on a network of 49 nodes
that is made for the purpose and deleted afterwards. The server must be on a
loopback address, and the token an admin's.`,
		Example: "  pce load --clients 32 --requests 10000",
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.checkLoad(cmd, run); err != nil {
				return err
			}
			return s.onServer(func(ctx context.Context, _ []string) error { return s.measureLoad(ctx, run) })(cmd, args)
		},
	})
	flags := cmd.Flags()
	flags.AddFlagSet(s.serverFlags())
	flags.IntVar(&run.Clients, "clients", 32, "`number` of clients")
	flags.IntVar(&run.Requests, "requests", 10_000, "`number` of bookings, and of dry runs")
	flags.DurationVar(&run.Duration, "duration", 30*time.Second, "longest `time` for each of the two")
	flags.StringVar((*string)(&run.Protection), "protection", string(model.ProtectShared), "protection `class` of the requests")
	flags.Uint64Var(&run.Seed, "seed", 1, "`number` that decides the pairs of nodes")
	completeFlag(cmd, "protection", completeEnum("Protection"))
	return cmd
}

// checkLoad runs before anything is sent.
func (s *session) checkLoad(cmd *cobra.Command, run load.Run) error {
	switch {
	case run.Clients < 1 || run.Clients > maxLoadClients:
		return failure.Usage("--clients must be from 1 to %d", maxLoadClients)
	case run.Requests < 1 || run.Requests > maxLoadRequests:
		return failure.Usage("--requests must be from 1 to %d", maxLoadRequests)
	case run.Duration <= 0 || run.Duration > maxLoadDuration:
		return failure.Usage("--duration must be above 0 and at most %v", maxLoadDuration)
	}
	if err := s.readFlags(cmd); err != nil {
		return err
	}
	to, err := s.dial()
	if err != nil {
		return err
	}
	if address, _ := netip.ParseAddr(to.url.Hostname()); !address.IsLoopback() && to.url.Hostname() != "localhost" {
		return failure.Usage("%s is not on a loopback address; run load on the server's own machine", to.url)
	}
	return nil
}

func (s *session) measureLoad(ctx context.Context, run load.Run) (err error) {
	ctx, stop := daemon.UntilSignal(ctx)
	defer stop()
	to, err := s.dial()
	if err != nil {
		return err
	}
	if run.Client, err = newHTTPClient(to, s.caCert); err != nil {
		return err
	}
	run.Client.Transport.(*http.Transport).MaxIdleConnsPerHost, run.Token = run.Clients, to.token

	// Only an admin could delete the network again.
	if _, err := bodyOf(s.api.ListTokens(ctx, nil)); err != nil {
		return err
	}
	network, doc := "load-"+strings.ToLower(rand.Text()[:8]), load.Torus(loadTorusSide)
	text, _ := json.Marshal(doc) // it holds only texts and whole numbers
	if _, err := bodyOf(s.api.PutNetworkWithBody(ctx, network, nil, jsonType, bytes.NewReader(text))); err != nil {
		return err
	}
	defer func() {
		_, failed := bodyOf(s.api.DeleteNetwork(context.WithoutCancel(ctx), network, &openapi.DeleteNetworkParams{Force: new(true)}))
		err = errors.Join(err, failed)
	}()
	for _, node := range doc.Nodes {
		run.Nodes = append(run.Nodes, node.ID)
	}
	reports := map[string]load.Report{}
	table := display.NewTable("KIND", "SERVED", "REFUSED", "A SECOND", "MEDIAN MS", "99TH PERCENTILE MS")
	for _, part := range []struct{ key, title, route string }{{"bookings", "Bookings", "lsps"}, {"dry_runs", "Dry runs", "paths"}} {
		run.URL = s.server + "/api/v1/networks/" + network + "/" + part.route
		r, err := run.Measure(ctx)
		if err != nil {
			return err
		}
		reports[part.key] = r
		table.Row(part.title, r.Served, r.Refused, r.PerSecond, r.MedianMs, r.P99Ms)
	}
	if s.json {
		text, _ := json.Marshal(reports) // the numbers are finite
		return display.JSON(s.out, text)
	}
	return table.Print(s.out)
}
