package obgp

import (
	"cmp"
	"slices"
	"time"

	"pce/internal/model"
)

// contentionMemory is how long the automatic mode keeps to four phases after a contention.
const contentionMemory = 10 * time.Second

// Request starts a connection at its source.
type Request struct {
	LSP model.LSPID
	// ASPath has the source first, and at least one other domain.
	ASPath        []model.ASN
	Destination   string
	Customer      string
	Mode          model.SetupMode
	Rate          model.Mbps
	Bidirectional bool
	// Peering, if set, is the only one to leave by.
	Peering string
}

// Open starts a connection, or says why it cannot.
func (m *Machine) Open(r Request) (*model.Connection, model.Cause) {
	priority, admitted := m.Domain.Priority(r.Customer)
	if !admitted {
		return nil, model.CauseAdmission
	}
	// The clock keeps the numbers of forgotten connections from coming round again.
	number := uint64(max(m.Now.UnixMicro(), 0))
	for m.Domain.Connection(connectionID(m.AS, number)) != nil {
		number++
	}
	c := &model.Connection{
		ID: connectionID(m.AS, number), ASPath: r.ASPath, Destination: r.Destination, Customer: r.Customer, Priority: priority,
		Mode: r.Mode, Rate: r.Rate, Bidirectional: r.Bidirectional, State: model.ConnectionDiscovering, Due: m.expiry(), LSP: r.LSP,
	}
	if cause := m.leave(c, r.Peering); cause != "" {
		return nil, cause
	}
	if c.Mode != model.SetupFour && c.Mode != model.SetupTwo {
		c.Mode = model.SetupTwo
		if at := m.peer(c.Egress.Peering).ContendedAt; !at.IsZero() && m.Now.Sub(at) < contentionMemory {
			c.Mode = model.SetupFour
		}
	}
	m.Domain.Put(c)
	return c, ""
}

// receiveNew takes in a message about a connection of which there is no record.
func (m *Machine) receiveNew(peer *Peer, message *Message) {
	count := 0
	for _, other := range m.Domain.Connections() {
		if other.Ingress.Peering == peer.ID {
			count++
		}
	}
	if count >= model.MaxConnections {
		return
	}
	c := &model.Connection{ID: message.Connection, Mode: message.Mode, State: model.ConnectionWaiting, Due: m.expiry(), Ingress: newSide(peer)}
	if message.Phase == PhaseDiscovery {
		m.admit(c, peer, message)
	} else {
		m.disown(c, &c.Ingress, message)
	}
}

// disown tells the neighbour on one side that the domain holds nothing of a connection, unless it has no need to know.
func (m *Machine) disown(c *model.Connection, side *model.Side, message *Message) {
	switch {
	case !message.Ends():
		c.Fault, side.Subphase = model.Fault{AS: m.AS, Cause: model.CauseUnknown}, SetupConnected
	case message.Phase != PhaseConfirmation || message.Waiting:
		side.Ending, side.Cleared = true, true
	default:
		return
	}
	m.end(c)
}

func newSide(peer *Peer) model.Side {
	return model.Side{Peering: peer.ID, State: model.WavelengthIdle, Wavelength: model.NoWavelength, Proposed: model.NoWavelength}
}

func (m *Machine) admit(c *model.Connection, peer *Peer, message *Message) {
	c.ASPath, c.Destination, c.Customer = message.ASPath, message.Destination.String(), message.Customer
	c.Rate, c.Bidirectional = message.Rate, message.Bidirectional
	c.Ingress.Proposed, c.Ingress.Priority = message.Proposed, message.Priority
	c.Ingress.Offer = slices.DeleteFunc(slices.Clone(peer.Wavelengths), func(w int) bool { return !slices.Contains(message.Wavelengths, w) })
	source, _ := splitID(c.ID)
	priority, admitted := m.Domain.Priority(c.Customer)
	switch place := slices.Index(c.ASPath, m.AS); {
	case place < 1 || c.ASPath[place-1] != peer.AS || c.ASPath[0] != source:
		m.fail(c, model.CauseProtocol)
	case !admitted:
		m.fail(c, model.CauseAdmission)
	default:
		c.Priority = priority
		if !m.enter(c) {
			m.Domain.Put(c)
		}
	}
}

// enter takes a discovery through the domain. It reports false, and changes nothing, if that has to wait.
func (m *Machine) enter(c *model.Connection) bool {
	peer := m.peer(c.Ingress.Peering)
	t := m.tableFor(c, peer)
	choices := t.choices(c)
	if len(choices) == 0 && t.worthWaiting(c) {
		return false
	}
	if len(choices) == 0 || t.guarded(m.guardBand(c), c.Priority) {
		m.Domain.Contended(peer.ID)
		m.fail(c, model.CauseNoWavelength)
		return true
	}
	if choices[0].Holder != nil {
		m.Domain.Contended(peer.ID)
	}
	c.State = model.ConnectionDiscovering
	if peer.Converts && c.Ingress.Proposed != model.NoWavelength {
		c.Ingress.Wavelength, c.Ingress.State = choices[0].Wavelength, model.WavelengthVirtual
	}
	var cause model.Cause
	if c.ASPath[len(c.ASPath)-1] == m.AS {
		cause = m.makeFirm(c)
	} else {
		cause = m.leave(c, "")
	}
	if cause != "" {
		m.fail(c, cause)
	} else {
		m.Domain.Put(c)
	}
	return true
}

// resume lets the waiting discoveries try again, the highest first.
func (m *Machine) resume() {
	var waiting []*model.Connection
	for _, c := range m.Domain.Connections() {
		if c.State == model.ConnectionWaiting {
			waiting = append(waiting, new(*c))
		}
	}
	slices.SortStableFunc(waiting, func(a, b *model.Connection) int { return cmp.Compare(b.Priority, a.Priority) })
	for _, c := range waiting {
		m.enter(c)
	}
}

// leave gives a connection its egress: the first peering with the next domain that will do.
func (m *Machine) leave(c *model.Connection, only string) model.Cause {
	next, cause := c.ASPath[slices.Index(c.ASPath, m.AS)+1], model.CauseNoNeighbour
	for _, peer := range m.Domain.Peers() {
		if peer.AS != next || peer.Down || (only != "" && peer.ID != only) {
			continue
		}
		if cause = m.leaveBy(c, &peer); cause == "" {
			return ""
		}
		c.Egress = model.Side{}
	}
	return cause
}

func (m *Machine) leaveBy(c *model.Connection, peer *Peer) model.Cause {
	c.Egress = newSide(peer)
	if cause := m.Domain.Fits(c, model.NoWavelength); cause != "" {
		return cause
	}
	// Light that is not converted at a border keeps its slot through the domain.
	fits := func(wavelength int) bool { return m.Domain.Fits(c, wavelength) == "" }
	suits := func(wavelength int) bool { return peer.Converts || fits(wavelength) }
	if in := m.peer(c.Ingress.Peering); in != nil && !in.Converts {
		var arriving []int
		for _, row := range m.tableFor(c, in).choices(c) {
			arriving = append(arriving, row.Wavelength)
		}
		if !peer.Converts {
			suits = func(wavelength int) bool { return slices.Contains(arriving, wavelength) && fits(wavelength) }
		} else if !slices.ContainsFunc(arriving, fits) {
			return model.CauseNoSegment
		}
	}
	t := m.tableFor(c, peer)
	offer, proposed := t.offer(c, suits)
	if len(offer) == 0 || t.guarded(m.guardBand(c), c.Priority) {
		m.Domain.Contended(peer.ID)
		return model.CauseNoWavelength
	}
	c.Egress.Offer, c.Egress.Priority = offer, c.Priority
	if proposed != nil {
		c.Egress.Proposed, c.Egress.Wavelength, c.Egress.State = proposed.Wavelength, proposed.Wavelength, model.WavelengthVirtual
		if proposed.Holder != nil {
			m.Domain.Contended(peer.ID)
		}
	}
	return ""
}
