package clientcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/model"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
	"pce/openapi"
)

// pcepRequest holds the flags of "pce pcep request".
type pcepRequest struct {
	pce, from              string
	tlsCert, tlsKey, tlsCA string
	timeout                time.Duration

	gbps             *float64
	maxHops          *int
	bidirectional    bool
	priority         int
	include, exclude []string
}

func (s *session) pcepRequestCommand() *cobra.Command {
	var r pcepRequest
	cmd := leaf(s.completeNodes(), &cobra.Command{
		Use:   "request SOURCE DESTINATION",
		Short: "Ask for a path over PCEP, as a router would",
		Long: `Ask for a path over PCEP, as a router would. Nothing is booked.

Nodes are given by address, or by id, which is looked up through the API.
The PCE answers only connections that come from a node's address.`,
		Example: `  pce pcep request 127.0.0.2 127.0.0.5
  pce pcep request Paris Berlin --pce 192.0.2.10:4189 --exclude-node Brussels`,
		RunE: func(cmd *cobra.Command, args []string) error { return s.requestByPCEP(cmd, &r, args) },
	})
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&r.pce, "pce", fmt.Sprint("127.0.0.1:", proto.Port), "`address` on which the PCE serves PCEP")
	flags.StringVar(&r.from, "from", "", "connect from this `node`'s address (default the source's, if this machine has it)")
	flagx.Float(flags, &r.gbps, "bandwidth-gbps", "bandwidth (default the lowest rate among the modes)")
	flags.BoolVar(&r.bidirectional, "bidirectional", true, "take both directions; --bidirectional=false takes one")
	flags.IntVar(&r.priority, "setup-priority", model.WeakestPriority, "from 0 (strongest) to 7")
	flags.StringArrayVar(&r.include, "include-node", nil, "pass this `node`; repeat in order")
	flags.StringArrayVar(&r.exclude, "exclude-node", nil, "avoid this `node`; repeatable")
	flagx.Int(flags, &r.maxHops, "max-hops", "most links in the route")
	flags.StringVar(&r.tlsCert, "tls-cert", "", "use PCEPS, with the client's certificate in this PEM `file`")
	flags.StringVar(&r.tlsKey, "tls-key", "", "PEM `file` with that certificate's key")
	flags.StringVar(&r.tlsCA, "tls-ca", "", "PEM `file` with the issuer of the PCE's certificate")
	flags.DurationVar(&r.timeout, "timeout", 30*time.Second, "`time` to wait for the answer")
	return cmd
}

func (r *pcepRequest) check() error {
	_, _, err := net.SplitHostPort(r.pce)
	switch {
	case err != nil:
		return failure.Usage("--pce is %q; it must be HOST:PORT, such as 127.0.0.1:4189", r.pce)
	case r.priority < 0 || r.priority > model.WeakestPriority:
		return failure.Usage("--setup-priority is %d; it must be from 0 to 7", r.priority)
	case (r.gbps != nil && *r.gbps <= 0) || (r.maxHops != nil && *r.maxHops <= 0) || r.timeout <= 0:
		return failure.Usage("--bandwidth-gbps, --max-hops and --timeout must be above 0")
	case (r.tlsCert == "") != (r.tlsKey == "") || (r.tlsCert == "") != (r.tlsCA == ""):
		return failure.Usage("--tls-cert, --tls-key and --tls-ca go together")
	}
	return nil
}

// addressBook finds the addresses of nodes, and keeps its first error. It needs the API only for ids.
type addressBook struct {
	s   *session
	cmd *cobra.Command
	err error
}

func (b *addressBook) find(node string) netip.Addr {
	addr, err := netip.ParseAddr(node)
	if err == nil || b.err != nil {
		return addr.Unmap()
	}
	b.err = b.s.inNetwork(func(ctx context.Context, _ []string) error {
		found, err := read[openapi.Node](bodyOf(b.s.api.GetNode(ctx, b.s.network, node)))
		if err != nil || found.Address == nil {
			return cmp.Or(err, fmt.Errorf("the node %q has no address, and PCEP knows nodes by that alone", node))
		}
		addr, err = netip.ParseAddr(*found.Address)
		return err
	})(b.cmd, []string{node})
	return addr
}

func (b *addressBook) route(nodes []string, like wire.Subobject) (route wire.Route) {
	for _, node := range nodes {
		like.Addr = b.find(node)
		route = append(route, like)
	}
	return route
}

func (r *pcepRequest) message(ends proto.EndPoints, book *addressBook) proto.Message {
	m := proto.Message{Type: proto.TypeRequest}
	m.Require(proto.RP{ID: 1, Bidirectional: r.bidirectional}, ends, proto.LSPA{Setup: uint8(r.priority), Hold: uint8(r.priority)})
	if r.gbps != nil {
		m.Require(proto.BandwidthOf(*r.gbps))
	}
	if r.maxHops != nil {
		m.Require(proto.Metric{Kind: proto.MetricHops, Bound: true, Value: float32(*r.maxHops)})
	}
	m.Add(proto.Metric{Kind: proto.MetricTE, Report: true}, proto.Metric{Kind: proto.MetricDelay, Report: true})
	if len(r.include) > 0 {
		m.Require(proto.IRO{Route: book.route(r.include, wire.Subobject{Kind: wire.KindIPv4, Loose: true})})
	}
	if len(r.exclude) > 0 {
		m.Require(proto.XRO{Route: book.route(r.exclude, wire.Subobject{Kind: wire.KindIPv4, Flags: wire.ExcludeNode})})
	}
	return m
}

func (s *session) requestByPCEP(cmd *cobra.Command, r *pcepRequest, args []string) (err error) {
	if err := cmp.Or(s.readFlags(cmd), r.check()); err != nil {
		return err
	}
	book := &addressBook{s: s, cmd: cmd}
	ends := proto.EndPoints{Source: proto.EndPoint{Addr: book.find(args[0])}, Destination: proto.EndPoint{Addr: book.find(args[1])}}
	dialer := pcep.Dialer{From: ends.Source.Addr, Open: proto.Open{Keepalive: 30, DeadTimer: 120, GMPLS: true}}
	if r.from != "" {
		dialer.From = book.find(r.from)
	}
	request := r.message(ends, book)
	if book.err != nil {
		return book.err
	}
	if _, err := request.Marshal(); err != nil {
		return failure.Usage("the request cannot be put in PCEP: %v", err)
	}
	if r.tlsCert != "" {
		if dialer.TLS, err = pcep.ClientTLS(r.tlsCert, r.tlsKey, r.tlsCA); err != nil {
			return err
		}
		dialer.TLS.ServerName, _, _ = net.SplitHostPort(r.pce) // it has been checked
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), r.timeout)
	defer cancel()
	client, err := dialer.Dial(ctx, r.pce)
	if _, otherFamily := errors.AsType[*net.AddrError](err); r.from == "" && (otherFamily || errors.Is(err, syscall.EADDRNOTAVAIL)) {
		dialer.From = netip.Addr{}
		client, err = dialer.Dial(ctx, r.pce)
	}
	if err != nil {
		return explainPCEP(r.pce, err)
	}
	defer client.Close()
	reply, err := client.Request(ctx, request)
	if err != nil {
		return explainPCEP(r.pce, err)
	}
	return s.printPCEPReply(reply)
}

func explainPCEP(address string, err error) error {
	known := &failure.Error{Exit: failure.ExitFailed, Code: "failed", Err: fmt.Errorf("PCEP with %s: %w", address, err)}
	_, isNetwork := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, pcep.ErrTurnedAway):
		known.Hint = "The network that the PCE serves must exist, and the connection must come from a node's address; choose one with --from."
	case errors.Is(err, proto.CodeSecondConnection):
		known.Hint = "Connect from another node's address with --from."
	case isNetwork, errors.Is(err, context.DeadlineExceeded):
		known.Exit, known.Code = failure.ExitUnavailable, codeUnreachable
		known.Hint = `Start a server with "pce serve --pcep-listen ADDRESS --pcep-network NETWORK", or name one with --pce.`
	}
	return known
}
