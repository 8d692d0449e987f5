package obgp

import (
	"slices"
	"strings"
	"time"

	"pce/internal/model"
)

// ActionKind says what a Router asks for, or announces.
type ActionKind int

const (
	// Send passes a message over a peering.
	Send ActionKind = iota
	// Connect sets the switch, and is answered by a call of Switched.
	Connect
	// Disconnect clears it, and is answered likewise.
	Disconnect
	// Up tells the source that every domain has connected.
	Up
	// Failed tells the source that its connection was refused, or is lost.
	Failed
)

// Action is something that a Router wants done.
type Action struct {
	Kind       ActionKind
	Connection *model.Connection
	Peering    string
	Message    Message
}

// Router is the paper's domain: one switch, with a Machine that keeps its records in memory.
// The actions that a call returns are valid until the next.
type Router struct {
	machine Machine
	memory
}

// NewRouter returns a router that admits some customers, each at a priority.
func NewRouter(config Config, peers []Peer, customers map[string]int) *Router {
	r := &Router{memory: memory{as: config.AS, peers: slices.Clone(peers), customers: customers, moving: map[string]int{}}}
	r.machine = Machine{Config: config, Domain: &r.memory}
	return r
}

func (r *Router) at(now time.Time) *Machine {
	r.machine.Now, r.now, r.actions = now, now, r.actions[:0]
	return &r.machine
}

// Open starts a connection.
func (r *Router) Open(request Request, now time.Time) []Action {
	if _, cause := r.at(now).Open(request); cause != "" {
		r.act(Failed, &model.Connection{
			LSP: request.LSP, ASPath: request.ASPath, Customer: request.Customer, Mode: request.Mode,
			State: model.ConnectionReleased, Fault: model.Fault{AS: r.as, Cause: cause},
		})
	}
	return r.actions
}

// Receive takes in a neighbour's message.
func (r *Router) Receive(peering string, message Message, now time.Time) []Action {
	r.at(now).Receive(peering, &message)
	return r.actions
}

// Switched says that the oldest Connect or Disconnect of a connection is done.
func (r *Router) Switched(id string, now time.Time) []Action {
	m := r.at(now)
	r.moving[id]--
	if r.moving[id] <= 0 {
		delete(r.moving, id)
		m.Connected(id)
		m.Cleared(id)
	}
	return r.actions
}

// Close tears a connection down.
func (r *Router) Close(id string, now time.Time) []Action {
	r.at(now).Close(id)
	return r.actions
}

// Tick expires what has fallen due.
func (r *Router) Tick(now time.Time) []Action {
	r.at(now).Tick()
	return r.actions
}

// Table returns the wavelength table of a peering.
func (r *Router) Table(peering string) []Row {
	return Table(peering, r.machine.peer(peering).Wavelengths, r.connections)
}

// memory is the Domain of a Router. It turns each change of a record into actions.
type memory struct {
	as          model.ASN
	peers       []Peer
	customers   map[string]int
	connections []*model.Connection
	moving      map[string]int
	now         time.Time
	actions     []Action
}

func (d *memory) find(id string) (int, bool) {
	return slices.BinarySearchFunc(d.connections, id, func(c *model.Connection, id string) int { return strings.Compare(c.ID, id) })
}

func (d *memory) Connections() []*model.Connection { return d.connections }

func (d *memory) Connection(id string) *model.Connection {
	if i, found := d.find(id); found {
		return d.connections[i]
	}
	return nil
}

func (d *memory) Put(c *model.Connection) {
	old := &model.Connection{}
	if i, found := d.find(c.ID); found {
		old, d.connections[i] = d.connections[i], c
	} else {
		d.connections = slices.Insert(d.connections, i, c)
	}
	d.tell(old, &old.Ingress, c, &c.Ingress)
	d.tell(old, &old.Egress, c, &c.Egress)
	ended, source := c.Ending() && !old.Ending(), !c.Ingress.Exists()
	if ended && source && c.Fault.Cause != "" {
		d.act(Failed, c)
	}
	switch {
	case ended && c.Lit:
		d.moving[c.ID]++
		d.act(Disconnect, c)
	case c.Lit && !old.Lit:
		d.moving[c.ID]++
		d.act(Connect, c)
	case source && c.State == model.ConnectionUp && old.State != c.State:
		d.act(Up, c)
	}
}

func (d *memory) tell(old *model.Connection, oldSide *model.Side, c *model.Connection, side *model.Side) {
	message, due := Say(d.as, c, side)
	if !due || !side.Exists() {
		return
	}
	if before, said := Say(d.as, old, oldSide); !said || before.Heading != message.Heading {
		d.actions = append(d.actions, Action{Kind: Send, Connection: c, Peering: side.Peering, Message: message})
	}
}

func (d *memory) act(kind ActionKind, c *model.Connection) {
	d.actions = append(d.actions, Action{Kind: kind, Connection: c})
}

func (d *memory) Delete(c *model.Connection) {
	if i, found := d.find(c.ID); found {
		d.connections = slices.Delete(d.connections, i, i+1)
	}
}

func (d *memory) Peers() []Peer { return d.peers }

func (d *memory) Contended(peering string) {
	d.peers[slices.IndexFunc(d.peers, func(peer Peer) bool { return peer.ID == peering })].ContendedAt = d.now
}

func (d *memory) Priority(customer string) (int, bool) {
	priority, admitted := d.customers[customer]
	return priority, admitted
}

func (*memory) Fits(*model.Connection, int) model.Cause { return "" }

func (*memory) Book(*model.Connection, int) model.Cause { return "" }
