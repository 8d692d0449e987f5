// Package agentcmd holds the commands that run node agents: agent and lab.
package agentcmd

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/agent"
	"pce/internal/agent/transport"
	"pce/internal/cli/clientcmd"
	"pce/internal/cli/daemon"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/proto/bgp"
)

type agentOptions struct {
	servers       []string
	network, node string
	caCert        string
	transport     string
	port          uint16
	stateDir      string
	secrets       secretOptions
	driver        driverOptions
	tuning        tuning
	logging       daemon.Logging
}

// tuning holds the flags that an agent and a lab share.
type tuning struct {
	driftInterval time.Duration
	hopByHop      bool
	bgpHoldTime   time.Duration
}

func (t *tuning) addFlags(cmd *cobra.Command, driftInterval time.Duration) {
	cmd.Flags().DurationVar(&t.driftInterval, "drift-interval", driftInterval, "`time` between comparisons of a switch with what was signalled")
	cmd.Flags().BoolVar(&t.hopByHop, "hop-by-hop", false, "set a switch when Resv arrives, not when Path does")
	cmd.Flags().DurationVar(&t.bgpHoldTime, "bgp-hold-time", bgp.DefaultHoldTime, "`time` after which a border node gives up on a silent neighbour")
}

func (t *tuning) check() error {
	if t.driftInterval < 10*time.Millisecond {
		return failure.Usage("--drift-interval must be 10ms or more")
	}
	if hold := t.bgpHoldTime; hold < 3*time.Second || hold > 18*time.Hour || hold%time.Second != 0 {
		return failure.Usage("--bgp-hold-time must be whole seconds, from 3s to 18h")
	}
	return nil
}

// Agent returns the agent command.
func Agent() *cobra.Command {
	o := &agentOptions{}
	cmd := &cobra.Command{
		Use:   "agent",
		Short: "Run the agent of one node",
		Long: `Run the agent of one node. It takes the node's lightpaths from the PCE, signals
them to its neighbours with RSVP-TE, and sets the node's switch through a driver.

It binds to the address that the network gives the node. Protection keeps working
while the PCE is away, and stopping the agent leaves the light on. At a border
node it also holds a BGP connection for each of the node's peerings.

PCE_RSVP_KEYS may hold the text of a --keys-file.`,
		Example: `  pce token create paris --role agent --network core --node Paris > paris.token
  pce agent --server https://pce.example.net --network core --node Paris \
    --token-file paris.token --driver program --program ./my-switch`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.servers, "server", nil, "`URL` of the PCE; repeat it, or use commas, for replicas")
	flags.StringVarP(&o.network, "network", "n", "", "`name` of the network")
	flags.StringVar(&o.node, "node", "", "`id` of the node")
	flags.StringVar(&o.caCert, "ca-cert", "", "trust the certificates in this PEM `file` instead of the system's")
	flags.StringVar(&o.transport, "transport", "udp", "`carrier` of RSVP: udp, or ip for protocol 46, which needs CAP_NET_RAW")
	flags.Uint16Var(&o.port, "rsvp-port", transport.DefaultPort, "UDP `port` of every node")
	flags.StringVar(&o.stateDir, "state-dir", "", "`folder` of the node's cached state (default one under ~/.local/share/pce/agents)")
	flagx.BindEnv(flags, "server", "network", "node", "ca-cert", "transport", "rsvp-port", "state-dir")
	o.secrets.addFlags(flags)
	o.driver.addFlags(cmd)
	o.tuning.addFlags(cmd, agent.DefaultDriftInterval)
	o.logging.AddFlags(cmd, "info")
	daemon.CompleteWith(cmd, "transport", "udp", "ip")
	_ = cmd.MarkFlagDirname("state-dir") // the flag exists
	return cmd
}

func (o *agentOptions) run(cmd *cobra.Command) error {
	config, err := o.config(cmd)
	if err != nil {
		return err
	}
	folder, err := o.openFolder()
	if err != nil {
		return err
	}
	defer folder.Close()
	driver, finish, err := o.driver.open(o.node, folder, config.Log)
	if err != nil {
		return err
	}
	config.Cache, config.Driver = folder, driver

	ctx, stop := daemon.UntilSignal(cmd.Context())
	defer stop()
	config.Log.Info("starting", "network", o.network, "node", o.node, "driver", o.driver.name, "integrity_keys", len(config.RSVP.Keys))
	agent.Run(ctx, config)
	config.Log.Info("stopped; the switch is left as it is")
	return finish()
}

func (o *agentOptions) config(cmd *cobra.Command) (config agent.Config, err error) {
	if err := flagx.RefuseEmpty(cmd.Flags(), "keys-file", "token-file", "ca-cert", "state-dir"); err != nil {
		return config, err
	}
	if err := flagx.ApplyEnv(cmd.Flags()); err != nil {
		return config, err
	}
	if len(o.servers) == 0 || o.network == "" || o.node == "" {
		return config, failure.Usage("an agent needs --server, --network and --node")
	}
	if err := errors.Join(o.driver.check(cmd.Flags()), o.tuning.check()); err != nil {
		return config, err
	}
	config = agent.Config{Network: o.network, Node: o.node, DriftInterval: o.tuning.driftInterval}
	config.RSVP.HopByHop, config.BGP.HoldTime = o.tuning.hopByHop, o.tuning.bgpHoldTime
	for _, text := range o.servers {
		server, err := clientcmd.ServerURL(text)
		if err != nil {
			return config, err
		}
		config.Servers = append(config.Servers, server)
	}
	if config.Listen, err = o.listener(cmd.Flags()); err != nil {
		return config, err
	}
	if config.Log, err = o.logging.Logger(cmd.ErrOrStderr()); err != nil {
		return config, err
	}
	if config.Token, err = o.secrets.tokenSource(cmd.Flags()); err != nil {
		return config, err
	}
	if config.RSVP.Keys, err = o.secrets.keys(); err != nil {
		return config, err
	}
	config.Client, err = clientcmd.NewClient(o.caCert)
	return config, err
}

func (o *agentOptions) listener(flags *pflag.FlagSet) (transport.Listener, error) {
	switch {
	case o.transport == "ip":
		return transport.IP, refuseFlags(flags, "--transport udp", "rsvp-port")
	case o.transport != "udp":
		return nil, failure.Usage("the transport is %q; it must be udp or ip", o.transport)
	case o.port == 0:
		return nil, failure.Usage("--rsvp-port cannot be 0, since every node must use the same")
	}
	return transport.UDP(o.port), nil
}

func (o *agentOptions) openFolder() (*agent.Folder, error) {
	dir := o.stateDir
	if dir == "" {
		data, err := daemon.DataFolder()
		if err != nil {
			return nil, fmt.Errorf("%w; name a folder with --state-dir", err)
		}
		// Ids may hold anything, and be longer than a file's name.
		digest := sha256.Sum256(fmt.Appendf(nil, "%q %q", o.network, o.node))
		dir = filepath.Join(data, "agents", fmt.Sprintf("%x", digest[:8]))
	}
	return agent.OpenFolder(dir, o.network, o.node)
}
