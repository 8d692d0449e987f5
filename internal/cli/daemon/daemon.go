// Package daemon holds what the commands that run for long or keep data have in common: their
// log, signals, folder and database.
package daemon

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
)

// Logging holds the flags of the log.
type Logging struct{ level, format string }

// AddFlags defines --log-level, with the given default, and --log-format.
func (l *Logging) AddFlags(cmd *cobra.Command, level string) {
	flags := cmd.Flags()
	flags.StringVar(&l.level, "log-level", level, "least `level` logged: debug, info, warn or error")
	flags.StringVar(&l.format, "log-format", "text", "`format` of the log: text or json")
	flagx.BindEnv(flags, "log-level", "log-format")
	CompleteWith(cmd, "log-level", "debug", "info", "warn", "error")
	CompleteWith(cmd, "log-format", "text", "json")
}

// CompleteWith offers a flag's values to the shell.
func CompleteWith(cmd *cobra.Command, flag string, values ...string) {
	// It fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}

// Logger returns the log that the flags describe.
func (l *Logging) Logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(l.level)) != nil {
		return nil, failure.Usage("the log level is %q; it must be debug, info, warn or error", l.level)
	}
	switch settings := (&slog.HandlerOptions{Level: level}); l.format {
	case "text":
		return slog.New(slog.NewTextHandler(w, settings)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, settings)), nil
	}
	return nil, failure.Usage("the log format is %q; it must be text or json", l.format)
}

// UntilSignal returns a context that ends when the process is asked to stop, or its terminal
// closes outside nohup. A second signal ends the process at once.
//
// Until the returned function is called, output that nobody reads is an error and no longer fatal:
// Ctrl-C also ends the program that a log is piped to, and the shutdown has yet to be logged.
func UntilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE) // not Ignore, which children would inherit
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, signals...)
	context.AfterFunc(ctx, stop)
	return ctx, func() {
		stop()
		signal.Stop(brokenPipes)
	}
}

// DataFolder returns where pce keeps data by default, under the XDG base directory rules.
func DataFolder() (string, error) {
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "pce"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("there is no home folder to keep data in")
	}
	return filepath.Join(home, ".local", "share", "pce"), nil
}
