package obgp

import (
	"slices"
	"time"

	"pce/internal/model"
)

// Close tears a connection down from its source.
func (m *Machine) Close(id string) {
	if c := m.edit(id); c != nil && !c.Ending() {
		m.end(c)
		m.resume()
	}
}

// Fail ends a connection for a cause that lies in this domain.
func (m *Machine) Fail(id string, cause model.Cause) {
	if c := m.edit(id); c != nil && !c.Ending() {
		m.fail(c, cause)
		m.resume()
	}
}

// Cleared says that the switches hold nothing more of a connection that is releasing.
func (m *Machine) Cleared(id string) {
	if c := m.edit(id); c != nil && c.State == model.ConnectionReleasing && c.Lit {
		c.Lit, c.Due = false, m.expiry()
		m.letGo(c)
		m.resume()
	}
}

// Tick does what has fallen due.
func (m *Machine) Tick() {
	for _, c := range slices.Clone(m.Domain.Connections()) {
		if c.Due.IsZero() || c.Due.After(m.Now) {
			continue
		}
		c = new(*c)
		switch c.State {
		case model.ConnectionReleased:
			m.Domain.Delete(c)
		case model.ConnectionReleasing:
			// A neighbour that comes back will name the connection, and be told that it is unknown.
			for _, side := range c.Sides() {
				side.Ending, side.Cleared = true, true
			}
			m.letGo(c)
		default:
			m.fail(c, model.CauseExpired)
		}
	}
	m.resume()
}

func (m *Machine) fail(c *model.Connection, cause model.Cause) {
	c.Fault = model.Fault{AS: m.AS, Cause: cause}
	c.Ingress.Subphase, c.Egress.Subphase = subphases(c)
	m.end(c)
}

// subphases says what has failed if a connection fails now, and what the domains before and after hold.
func subphases(c *model.Connection) (before, after uint8) {
	switch four := c.Mode == model.SetupFour; {
	case c.State == model.ConnectionWaiting || c.State == model.ConnectionDiscovering:
		return DiscoveryVirtual, DiscoveryVirtual
	case c.State == model.ConnectionReserved:
		return ReservationVirtual, ReservationReserved
	case c.State == model.ConnectionConnecting && four:
		return SetupConnected, ReservationReserved
	case c.State != model.ConnectionUp && !four:
		return SetupVirtual, SetupConnected
	}
	return SetupConnected, SetupConnected
}

// heardEnd takes in that the neighbour on one side is releasing a connection.
func (m *Machine) heardEnd(c *model.Connection, side *model.Side, peer *Peer, message *Message) {
	cleared := side.Cleared || message.Cleared || message.Phase == PhaseConfirmation
	// A repeat means that the answer was lost, so a released connection lingers afresh to give it.
	if side.Ending && side.Cleared == cleared && c.State != model.ConnectionReleased {
		return
	}
	side.Ending, side.Cleared = true, cleared
	if c.Ending() {
		m.letGo(c)
		return
	}
	switch onward := opposite(c, side); {
	case message.Phase == PhaseError:
		c.Fault, onward.Subphase = message.Fault, message.Subphase
		if cause := c.Fault.Cause; cause == model.CauseNoWavelength || cause == model.CauseDisplaced {
			m.Domain.Contended(peer.ID)
		}
	case message.Phase != PhaseTeardown || side == &c.Egress:
		c.Fault = model.Fault{AS: peer.AS, Cause: model.CauseUnknown}
		c.Ingress.Subphase, c.Egress.Subphase = subphases(c)
	}
	m.end(c)
}

// end starts a release. The neighbours are told at once, and the switches cleared meanwhile.
func (m *Machine) end(c *model.Connection) {
	c.State, c.Due = model.ConnectionReleasing, m.expiry()
	if c.Lit {
		c.Due = time.Time{}
	}
	for _, side := range [...]*model.Side{&c.Ingress, &c.Egress} {
		if !side.Exists() {
			*side = model.Side{}
		} else if !side.State.Firm() {
			side.State = model.WavelengthIdle
		}
	}
	m.letGo(c)
}

// letGo frees what a releasing connection no longer needs. The end that chooses wavelengths
// waits for the other's switches too, or it could connect one that still carries the old light.
func (m *Machine) letGo(c *model.Connection) {
	over := !c.Lit
	for _, side := range c.Sides() {
		if !c.Lit && (side.Cleared || side == &c.Egress) {
			side.State = model.WavelengthIdle
		}
		over = over && side.Cleared
	}
	if over {
		c.State, c.Due = model.ConnectionReleased, m.Now.Add(m.Linger).Truncate(time.Microsecond)
	}
	m.Domain.Put(c)
	if over && m.Linger == 0 {
		m.Domain.Delete(c)
	}
}
