package servecmd

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"time"

	"pce/internal/api"
	"pce/internal/cli/daemon"
	"pce/internal/cli/localservers"
	"pce/internal/service"
	"pce/internal/store/localpg"
	"pce/web"
)

const (
	// The API sets its own deadlines for bodies and replies: one for all would cut event streams.
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// drainTimeout is how long requests under way get to finish at shutdown.
	drainTimeout = 10 * time.Second
)

// server is one run of the service, with the steps in which serve and demo differ.
type server struct {
	*options
	log      *slog.Logger
	endpoint *endpoint
	// prepare runs before the first request, and returns the token to share with client commands, if any.
	prepare func(context.Context, *service.Service) (token string, err error)
	// accompany, if set, starts a client of the server or a second front, which is stopped before the server is.
	accompany func(context.Context, *service.Service) (stop func(), err error)
	// greet tells the user that the server is ready, and whether client commands can find it.
	greet func(announced bool)
}

// run serves until a signal asks it to stop, which is no error, or until something fails.
func (s *server) run(ctx context.Context) (err error) {
	ctx, stopSignals := daemon.UntilSignal(ctx)
	defer stopSignals()

	databaseURL := s.database.URL
	var databaseEnded <-chan struct{}
	if databaseURL == "" {
		cluster, startErr := s.startCluster(ctx)
		if startErr != nil {
			return unlessInterrupted(ctx, startErr)
		}
		defer func() { err = errors.Join(err, cluster.Stop()) }()
		databaseURL, databaseEnded = cluster.URL(), cluster.Done()
	}
	svc, err := service.Open(ctx, service.Config{
		DatabaseURL: databaseURL, AdminToken: s.adminToken, Log: s.log,
		KeepEvents: s.keep.events, KeepKeys: s.keep.keys,
	})
	if err != nil {
		return unlessInterrupted(ctx, err)
	}
	defer svc.Close()
	token, err := s.prepare(ctx, svc)
	if err != nil {
		return unlessInterrupted(ctx, err)
	}
	return s.serveHTTP(ctx, svc, token, databaseEnded)
}

func (s *server) startCluster(ctx context.Context) (*localpg.Cluster, error) {
	const advice = "name a folder with --data-dir, or a database with --database-url"
	dir, err := s.database.Folder()
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, advice)
	}
	cluster, err := localpg.Start(ctx, localpg.Options{Dir: dir, Log: s.log})
	if _, isPath := errors.AsType[*fs.PathError](err); isPath && s.database.Dir == "" {
		err = fmt.Errorf("%w; %s", err, advice)
	}
	return cluster, err
}

func (s *server) serveHTTP(ctx context.Context, svc *service.Service, token string, databaseEnded <-chan struct{}) error {
	httpServer := &http.Server{
		Handler:           api.New(api.Config{Service: svc, Log: s.log, Version: s.version, Dashboard: web.Handler()}),
		TLSConfig:         s.endpoint.tls,
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	httpServer.RegisterOnShutdown(svc.EndWatches)
	defer s.drain(httpServer)

	withdraw, err := localservers.Announce(localservers.Server{URL: s.endpoint.url(), Token: token})
	announced := err == nil
	if announced {
		defer withdraw() // before the port is free for another to take
	} else {
		s.log.Warn("client commands will need --server and --token, as this server cannot leave word for them", "error", err)
	}

	ended := make(chan error, 1)
	go func() {
		if s.endpoint.tls != nil {
			ended <- httpServer.ServeTLS(s.endpoint.listener, "", "")
		} else {
			ended <- httpServer.Serve(s.endpoint.listener)
		}
	}()
	s.log.Info("serving", "url", s.endpoint.url(), "version", s.version)
	if s.accompany != nil {
		stop, err := s.accompany(ctx, svc)
		if err != nil {
			return unlessInterrupted(ctx, err)
		}
		defer stop()
	}
	s.greet(announced)

	select {
	case <-ctx.Done():
		s.log.Info("shutting down", "cause", context.Cause(ctx).Error())
		return nil
	case <-databaseEnded:
		return errors.New("the private Postgres stopped") // Cluster.Stop adds the cause
	case err := <-ended:
		return fmt.Errorf("accept connections: %w", err)
	}
}

func (s *server) drain(httpServer *http.Server) {
	ctx, cancel := context.WithTimeout(context.Background(), drainTimeout)
	defer cancel()
	if httpServer.Shutdown(ctx) != nil {
		s.log.Warn("closing connections whose requests did not finish in time")
		_ = httpServer.Close()
	}
}

// unlessInterrupted drops the error of a start that the user cut short.
func unlessInterrupted(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}
