// Package clientcmd holds the commands that are clients of the REST API.
package clientcmd

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/cli/localservers"
	"pce/openapi"
)

// session is the state of one command: its shared flags, and once connected its client.
type session struct {
	server, token, caCert string
	network               string
	json                  bool

	// api is filled in place, so that a command may take its methods before it is connected.
	api      openapi.Client
	in       io.Reader
	out, err io.Writer
}

// AddTo adds the client commands to root, in the help's group with the given id.
func AddTo(root *cobra.Command, group string) {
	s := &session{}
	flags := s.flags()
	commands := []*cobra.Command{
		s.importCommand(), s.exportCommand(), s.networkCommand(), s.pathCommand(), s.lspCommand(), s.lightpathCommand(),
		s.linkCommand(), s.nodeCommand(), s.srlgCommand(), s.agentsCommand(), s.occupancyCommand(), s.eventsCommand(),
		s.domainCommand(), s.peeringCommand(), s.customerCommand(), s.planCommand(), s.maintenanceCommand(), s.pcepCommand(),
		s.tokenCommand(), s.whoamiCommand(),
	}
	for _, cmd := range commands {
		cmd.PersistentFlags().AddFlagSet(flags)
	}
	completeFlag(commands[0], "network", s.completeNetworks()) // they all share the one flag
	for _, cmd := range append(commands, s.loadCommand()) {    // load makes a network of its own
		cmd.GroupID = group
		root.AddCommand(cmd)
	}
	// To find the command in "pce --json lsp list", the root must know that --json takes no value.
	root.Flags().Bool("json", false, "")
	root.Flags().Lookup("json").Hidden = true
}

func (s *session) flags() *pflag.FlagSet {
	flags := s.serverFlags()
	flags.StringVarP(&s.network, "network", "n", "", "`name` of the network (default the server's only one)")
	flagx.BindEnv(flags, "network")
	return flags
}

func (s *session) serverFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("client", pflag.ContinueOnError)
	flags.StringVar(&s.server, "server", "", "`URL` of the server (default the one you run here, else http://"+localservers.DefaultAddress+")")
	flags.StringVar(&s.token, "token", "", "`secret` of a token (default the admin token of a server you run here)")
	flags.StringVar(&s.caCert, "ca-cert", "", "trust the certificates in this PEM `file` instead of the system's")
	flags.BoolVar(&s.json, "json", false, "print the API's JSON, and errors as JSON")
	flagx.BindEnv(flags, "server", "token", "ca-cert")
	return flags
}

// action is the work of a command, once its session is connected.
type action func(ctx context.Context, args []string) error

type runner = func(*cobra.Command, []string) error

// onServer runs an action that needs no network.
func (s *session) onServer(act action) runner {
	return func(cmd *cobra.Command, args []string) error {
		if slices.Contains(args, "") {
			return failure.Usage("an argument is empty")
		}
		if err := s.connect(cmd.Context(), cmd); err != nil {
			return err
		}
		return act(cmd.Context(), args)
	}
}

// inNetwork runs an action with s.network set.
func (s *session) inNetwork(act action) runner {
	return s.onServer(func(ctx context.Context, args []string) error {
		if err := s.chooseNetwork(ctx); err != nil {
			return err
		}
		return act(ctx, args)
	})
}

func (s *session) readFlags(cmd *cobra.Command) error {
	s.in, s.out, s.err = cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	if err := flagx.RefuseEmpty(cmd.Flags()); err != nil {
		return err
	}
	err := flagx.ApplyEnv(cmd.Flags())
	s.token = strings.TrimSpace(s.token)
	return err
}

func (s *session) connect(ctx context.Context, cmd *cobra.Command) error {
	if err := s.readFlags(cmd); err != nil {
		return err
	}
	to, err := s.dial()
	if err == nil && to.token == "" {
		// Asking tells an absent server from an absent token, and waits for one that is still starting.
		if _, err = bodyOf(s.api.GetHealth(ctx)); err == nil {
			to, err = s.dial()
		}
	}
	if err != nil {
		return err
	}
	if to.token == "" {
		return &failure.Error{
			Exit: failure.ExitFailed, Code: "unauthorized", Err: errors.New("there is no token for " + to.url.String()),
			Hint: `Give one with --token or PCE_TOKEN. An admin makes one with "pce token create".`,
		}
	}
	s.server = to.url.String()
	return nil
}

// dial sets s.api to a client of the server that the flags and the running servers point to.
func (s *session) dial() (target, error) {
	to, err := chooseTarget(s.server, s.token, localservers.Running())
	if err != nil {
		return to, err
	}
	sender, err := newSender(to, s.caCert)
	if err != nil {
		return to, err
	}
	s.api = openapi.Client{Server: to.url.String() + "/", Client: sender}
	return to, nil
}

func (s *session) chooseNetwork(ctx context.Context) error {
	if s.network != "" {
		return nil
	}
	names, err := s.networkNames(ctx)
	switch {
	case err != nil:
		return err
	case len(names) == 0:
		return &failure.Error{
			Exit: failure.ExitFailed, Code: "not_found", Err: errors.New("the server has no network yet"),
			Hint: `Add one with "pce import FILE".`,
		}
	case len(names) > 1:
		return failure.Usage("the server has several networks (%s); choose one with --network or PCE_NETWORK", abridge(names))
	}
	s.network = names[0]
	return nil
}
