package sim

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"pce/internal/model"
	"pce/internal/proto/obgp"
	"pce/internal/proto/rsvp/rsvpnet"
)

// Classes is the number of priorities that customers have.
const Classes = model.TopClass + 1

// Domains is the network of Li (2007): a line of domains, each one router and one switch.
// Lightpaths run from the first to the last.
type Domains struct {
	Count, Wavelengths int
	// Processing is a router's time over a request or a message, Propagation that of a message to
	// the next router, and Switching that of a command. Nothing queues.
	Processing, Propagation, Switching time.Duration
	// Near adds a second source, which joins the line at its middle domain.
	Near bool
	// Classic has no conversion, no virtual reservation and no priorities.
	Classic bool
	// GuardBands is as in model.Domain, and the same everywhere.
	GuardBands []int
	Mode       model.SetupMode
}

// Formula returns the paper's set-up time along the whole line.
func (d Domains) Formula() time.Duration {
	n, passes := time.Duration(d.Count), time.Duration(4)
	if d.Mode == model.SetupTwo {
		passes = 2
	}
	return (passes*(n-1)+1)*d.Processing + passes*(n-1)*d.Propagation + n*d.Switching
}

func (d Domains) check() error {
	if d.Count < 2 || d.Count > model.MaxASPath || d.Wavelengths < 1 || d.Wavelengths > model.MaxWavelengths {
		return invalid("a line has 2 to %d domains and 1 to %d wavelengths, not %d and %d", model.MaxASPath, model.MaxWavelengths, d.Count, d.Wavelengths)
	}
	_, err := model.Domain{AS: 1, GuardBands: d.GuardBands, Mode: d.Mode}.Resolve()
	return err
}

// paths returns the AS path from each source. Domains are numbered from 1, and the near source last.
func (d Domains) paths() [][]model.ASN {
	var line []model.ASN
	for as := range d.Count {
		line = append(line, model.ASN(as+1))
	}
	if !d.Near {
		return [][]model.ASN{line}
	}
	return [][]model.ASN{line, append([]model.ASN{model.ASN(d.Count + 1)}, line[d.Count/2:]...)}
}

// internetwork runs the OBGP machines of some domains on a virtual clock.
type internetwork struct {
	Domains
	// clock is a network with no nodes.
	clock   *rsvpnet.Network
	paths   [][]model.ASN
	routers map[model.ASN]*router
	// ended hears at the source that a request is up or has failed.
	ended    func(source *router, outcome obgp.Action)
	messages int
}

type router struct {
	*obgp.Router
	// name is the id of every peering that leads to it.
	name       string
	neighbours map[string]*router
}

var customers = [Classes]string{"low", "medium", "high"}

func (d Domains) build() *internetwork {
	n := &internetwork{Domains: d, clock: rsvpnet.New(rsvpnet.Options{}), paths: d.paths(), routers: map[model.ASN]*router{}}
	wavelengths, priorities := make([]int, d.Wavelengths), map[string]int{}
	for i := range wavelengths {
		wavelengths[i] = i
	}
	for class, customer := range customers {
		priorities[customer] = class
		if d.Classic {
			priorities[customer] = 0
		}
	}
	peers := map[model.ASN][]obgp.Peer{}
	for _, path := range n.paths {
		for i, as := range path {
			if n.routers[as] == nil {
				n.routers[as] = &router{name: strconv.Itoa(int(as)), neighbours: map[string]*router{}}
			}
			if i == 0 || n.routers[as].neighbours[n.routers[path[i-1]].name] != nil {
				continue
			}
			for near, far := range map[model.ASN]model.ASN{as: path[i-1], path[i-1]: as} {
				to := n.routers[far]
				n.routers[near].neighbours[to.name] = to
				peers[near] = append(peers[near], obgp.Peer{ID: to.name, AS: far, Wavelengths: wavelengths, Converts: !d.Classic})
			}
		}
	}
	for as, r := range n.routers {
		r.Router = obgp.NewRouter(obgp.Config{AS: as, GuardBands: d.GuardBands}, peers[as], priorities)
	}
	return n
}

// request has a source start on a lightpath, which ended will know by its number.
func (n *internetwork) request(number model.LSPID, source, class int) {
	path := n.paths[source]
	r := n.routers[path[0]]
	n.clock.After(n.Processing, func() {
		n.perform(r, r.Open(obgp.Request{LSP: number, ASPath: path, Customer: customers[class], Mode: n.Mode}, n.clock.Now()))
	})
}

func (n *internetwork) perform(r *router, actions []obgp.Action) {
	for _, action := range actions {
		switch action.Kind {
		case obgp.Send:
			to := r.neighbours[action.Peering]
			n.messages++
			n.clock.After(n.Propagation+n.Processing, func() { n.perform(to, to.Receive(r.name, action.Message, n.clock.Now())) })
		case obgp.Connect, obgp.Disconnect:
			n.clock.After(n.Switching, func() { n.perform(r, r.Switched(action.Connection.ID, n.clock.Now())) })
		case obgp.Up, obgp.Failed:
			n.ended(r, action)
		}
	}
}

// runUntil reports whether done came true before the events ran out.
func (n *internetwork) runUntil(done func() bool) (time.Duration, bool) {
	return n.clock.RunUntil(math.MaxInt64, done)
}

func (n *internetwork) checkEmpty() error {
	for as, r := range n.routers {
		for peering := range r.neighbours {
			for _, row := range r.Table(peering) {
				if row.State != model.WavelengthIdle {
					return fmt.Errorf("at the end, AS %d still has wavelength %d to AS %s %s", as, row.Wavelength, peering, row.State)
				}
			}
		}
	}
	return nil
}

// SetUp times one request through the empty line, until its source has the lightpath up, and
// counts the messages until all is quiet.
func (d Domains) SetUp() (took time.Duration, messages int, err error) {
	if err := d.check(); err != nil {
		return 0, 0, err
	}
	n, up := d.build(), false
	n.ended = func(_ *router, outcome obgp.Action) { up = outcome.Kind == obgp.Up }
	n.request(1, 0, model.TopClass)
	if took, _ = n.runUntil(func() bool { return up }); !up {
		return 0, 0, fmt.Errorf("no lightpath came up across %d empty domains", d.Count)
	}
	n.runUntil(func() bool { return false })
	return took, n.messages, nil
}
