package servecmd

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/model"
	"pce/internal/pcep"
	"pce/internal/service"
)

// pcepFront is what serve is told of PCEP, and then its bound port.
type pcepFront struct {
	listen, network              string
	tlsCert, tlsKey, tlsClientCA string
	upstreamLabels               bool

	listener net.Listener // nil if PCEP is off
	tls      *tls.Config
}

func (p *pcepFront) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&p.listen, "pcep-listen", "", "serve PCEP on this `address`, such as :4189 (default off)")
	flags.StringVar(&p.network, "pcep-network", "", "`name` of the network that PCEP serves; it may be created later")
	flags.StringVar(&p.tlsCert, "pcep-tls-cert", "", "require PCEPS, with the certificate chain in this PEM `file`")
	flags.StringVar(&p.tlsKey, "pcep-tls-key", "", "PEM `file` with that certificate's key")
	flags.StringVar(&p.tlsClientCA, "pcep-tls-client-ca", "", "PEM `file` with the issuers of the clients' certificates")
	flags.BoolVar(&p.upstreamLabels, "pcep-upstream-labels", false, "give each hop of a bidirectional route an upstream label too")
	flagx.BindEnv(flags, "pcep-listen", "pcep-network", "pcep-tls-cert", "pcep-tls-key", "pcep-tls-client-ca", "pcep-upstream-labels")
}

func (p *pcepFront) check() error {
	switch {
	case (p.listen == "") != (p.network == ""):
		return failure.Usage("--pcep-listen and --pcep-network go together")
	case (p.tlsCert == "") != (p.tlsKey == "") || (p.tlsCert == "") != (p.tlsClientCA == ""):
		return failure.Usage("--pcep-tls-cert, --pcep-tls-key and --pcep-tls-client-ca go together")
	case p.listen == "" && (p.tlsCert != "" || p.upstreamLabels):
		return failure.Usage("PCEP is off; turn it on with --pcep-listen and --pcep-network")
	case p.listen == "":
		return nil
	}
	if _, _, err := net.SplitHostPort(p.listen); err != nil {
		return failure.Usage("--pcep-listen is %q; it must be HOST:PORT, such as 127.0.0.1:4189", p.listen)
	}
	if err := model.CheckID("--pcep-network", p.network); err != nil {
		return failure.Usage("%v", err)
	}
	return nil
}

// bind comes before the slow start of the database, as the API's does.
func (p *pcepFront) bind() (err error) {
	if err := p.check(); err != nil || p.listen == "" {
		return err
	}
	if p.tlsCert != "" {
		if p.tls, err = pcep.ServerTLS(p.tlsCert, p.tlsKey, p.tlsClientCA); err != nil {
			return err
		}
	}
	if p.listener, err = net.Listen("tcp", p.listen); err != nil {
		return fmt.Errorf("%w; choose another address with --pcep-listen", err)
	}
	return nil
}

func (p *pcepFront) serve(svc *service.Service, log *slog.Logger) (stop func()) {
	server := pcep.Serve(p.listener, pcep.Config{Service: svc, Network: p.network, TLS: p.tls, UpstreamLabels: p.upstreamLabels, Log: log})
	svc.Metrics().MustRegister(server)
	log.Info("serving PCEP", "address", p.listener.Addr().String(), "network", p.network, "tls", p.tls != nil)
	return server.Close
}
