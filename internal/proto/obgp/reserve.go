package obgp

import (
	"slices"

	"pce/internal/model"
)

// anyVirtual is a rank above that of every virtual reservation.
const anyVirtual = model.TopClass + 1

// answered takes in the wavelength that the next domain has made firm, and passes the answer back.
func (m *Machine) answered(c *model.Connection, peer *Peer, wavelength int) {
	t := m.tableFor(c, peer)
	var cause model.Cause
	switch row := t.row(wavelength); {
	case row == nil || !slices.Contains(c.Egress.Offer, wavelength):
		cause = model.CauseProtocol
	case t.taken(c, row) || t.guarded(m.guardBand(c), anyVirtual):
		m.Domain.Contended(peer.ID)
		cause = model.CauseDisplaced
	default:
		c.Egress.Wavelength, c.Egress.State, c.Egress.Offer = wavelength, model.WavelengthReserved, nil
		cause = m.makeFirm(c)
	}
	if cause == "" {
		m.Domain.Put(c)
		return
	}
	c.Fault, c.Ingress.Subphase, c.Egress.Subphase = model.Fault{AS: m.AS, Cause: cause}, ReservationVirtual, ReservationReserved
	if c.Mode == model.SetupTwo {
		c.Ingress.Subphase, c.Egress.Subphase = SetupVirtual, SetupConnected
	}
	m.end(c)
}

// makeFirm settles the wavelength at the ingress, and books the segment. It is the receiving
// end of a peering that chooses, because with two phases it is the first to connect.
func (m *Machine) makeFirm(c *model.Connection) model.Cause {
	slot := model.NoWavelength
	if out := m.peer(c.Egress.Peering); out != nil && !out.Converts {
		slot = c.Egress.Wavelength
	}
	var cause model.Cause
	if c.Ingress.Exists() {
		cause = m.bookFromIngress(c, slot)
	} else {
		cause = m.Domain.Book(c, slot)
	}
	switch {
	case cause != "":
	case c.Mode == model.SetupFour && c.Ingress.Exists():
		c.State = model.ConnectionReserved
	default:
		c.State, c.Lit = model.ConnectionConnecting, true
	}
	return cause
}

func (m *Machine) bookFromIngress(c *model.Connection, slot int) model.Cause {
	peer := m.peer(c.Ingress.Peering)
	t, cause := m.tableFor(c, peer), model.CauseDisplaced
	choices := t.choices(c)
	if t.guarded(m.guardBand(c), anyVirtual) {
		choices = nil
	}
	for _, row := range choices {
		kept := slot
		if !peer.Converts {
			kept = row.Wavelength
			if slot != model.NoWavelength && slot != kept {
				continue
			}
		}
		before := c.Ingress
		c.Ingress.Wavelength, c.Ingress.State, c.Ingress.Offer = row.Wavelength, model.WavelengthReserved, nil
		if cause = m.Domain.Book(c, kept); cause == "" {
			return ""
		}
		// With conversion, another wavelength would ask the same of the inside.
		c.Ingress = before
		if peer.Converts {
			break
		}
	}
	if cause == model.CauseDisplaced {
		m.Domain.Contended(peer.ID)
	}
	return cause
}
