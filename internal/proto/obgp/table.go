package obgp

import (
	"cmp"
	"slices"

	"pce/internal/model"
)

// Row is one wavelength of a peering.
type Row struct {
	Wavelength int
	State      model.WavelengthState
	// Holder is nil while the wavelength is idle.
	Holder *model.Connection
	// Displaced lists the other virtual holders, the highest first. The first regains the
	// wavelength if the Holder lets go.
	Displaced []*model.Connection
}

// Table returns the wavelength table of a peering, whose wavelengths are in order.
func Table(peering string, wavelengths []int, connections []*model.Connection) []Row {
	rows := make([]Row, len(wavelengths))
	for i, wavelength := range wavelengths {
		rows[i] = Row{Wavelength: wavelength, State: model.WavelengthIdle}
	}
	for _, c := range connections {
		for _, side := range [...]*model.Side{&c.Ingress, &c.Egress} {
			if side.Peering != peering || side.State == model.WavelengthIdle {
				continue
			}
			if i, listed := slices.BinarySearch(wavelengths, side.Wavelength); listed {
				rows[i].register(c, side.State)
			}
		}
	}
	return rows
}

func (r *Row) register(c *model.Connection, state model.WavelengthState) {
	if r.Holder == nil || state.Firm() || (!r.State.Firm() && c.Priority > r.Holder.Priority) {
		r.Holder, r.State, c = c, state, r.Holder
	}
	if c != nil {
		r.Displaced = append(r.Displaced, c)
		slices.SortStableFunc(r.Displaced, func(a, b *model.Connection) int { return cmp.Compare(b.Priority, a.Priority) })
	}
}

// rank is the priority that it takes more than to have the wavelength.
func (r *Row) rank() int {
	switch {
	case r.Holder == nil:
		return -1
	case r.State.Firm():
		return model.TopClass
	}
	return r.Holder.Priority
}

// anyHolder reports whether one of the holders, displaced or not, meets a condition.
func (r *Row) anyHolder(meets func(*model.Connection) bool) bool {
	return r.Holder != nil && (meets(r.Holder) || slices.ContainsFunc(r.Displaced, meets))
}

// table is a peering as one connection finds it: with every claim but its own.
type table struct {
	peer *Peer
	as   model.ASN
	rows []Row
	// leaving lists the connections that the neighbour may hold, or may yet give, a wavelength for.
	leaving []*model.Connection
}

func (m *Machine) tableFor(c *model.Connection, peer *Peer) *table {
	t := &table{peer: peer, as: m.AS}
	var others []*model.Connection
	for _, other := range m.Domain.Connections() {
		if other.ID == c.ID || (other.Ingress.Peering != peer.ID && other.Egress.Peering != peer.ID) {
			continue
		}
		others = append(others, other)
		if other.Egress.Peering == peer.ID && !other.Egress.Cleared {
			t.leaving = append(t.leaving, other)
		}
	}
	t.rows = Table(peer.ID, peer.Wavelengths, others)
	return t
}

func (t *table) row(wavelength int) *Row {
	if i, listed := slices.BinarySearch(t.peer.Wavelengths, wavelength); listed {
		return &t.rows[i]
	}
	return nil
}

func (t *table) enters(c *model.Connection) bool { return c.Ingress.Peering == t.peer.ID }

// guarded reports whether a guard band leaves nothing to a request that can take the
// wavelengths below a rank.
func (t *table) guarded(band, rank int) bool {
	left := 0
	for i := range t.rows {
		if !t.rows[i].State.Firm() && t.rows[i].rank() < rank {
			left++
		}
	}
	return band > 0 && left <= band
}

// offer lists what a leaving connection may be given, and the wavelength for it to hold
// virtually: an idle one, else the one that is held at the lowest priority.
func (t *table) offer(c *model.Connection, suits func(int) bool) (offer []int, proposed *Row) {
	for i := range t.rows {
		row := &t.rows[i]
		if row.State.Firm() || !suits(row.Wavelength) {
			continue
		}
		// The two ends start from opposite edges, so that their requests seldom meet.
		if t.peer.Converts && row.rank() < c.Priority &&
			(proposed == nil || row.rank() < proposed.rank() || (row.rank() == proposed.rank() && t.as > t.peer.AS)) {
			proposed = row
		}
		if !row.anyHolder(t.enters) {
			offer = append(offer, row.Wavelength)
		}
	}
	switch {
	case proposed == nil && t.peer.Converts:
		return nil, nil
	case proposed != nil && !slices.Contains(offer, proposed.Wavelength):
		offer = append(offer, proposed.Wavelength)
	}
	return offer, proposed
}

// choices lists the wavelengths that an entering connection can have, the best first: its
// own, the idle ones, and then those of lower priorities.
func (t *table) choices(c *model.Connection) []*Row {
	var rows []*Row
	for _, wavelength := range c.Ingress.Offer {
		if row := t.row(wavelength); row != nil && t.allows(c, row) {
			rows = append(rows, row)
		}
	}
	if c.Ingress.Proposed == model.NoWavelength && len(rows) > 0 {
		// Nothing keeps classic requests apart, so each starts somewhere else.
		start := hash(c.ID) >> 32 % uint64(len(rows))
		rows = slices.Concat(rows[start:], rows[:start])
	} else if t.peer.AS > t.as {
		slices.Reverse(rows)
	}
	// Ranks are doubled, so that the proposed wavelength can come first among those of its own.
	cost := func(row *Row) int {
		switch row.Wavelength {
		case c.Ingress.Wavelength:
			return -4 // below every other
		case c.Ingress.Proposed:
			return 2*row.rank() - 1
		}
		return 2 * row.rank()
	}
	slices.SortStableFunc(rows, func(a, b *Row) int { return cost(a) - cost(b) })
	return rows
}

func (t *table) allows(c *model.Connection, row *Row) bool {
	return !row.State.Firm() &&
		!row.anyHolder(func(other *model.Connection) bool { return t.enters(other) && other.Priority >= c.Priority }) &&
		!slices.ContainsFunc(t.leaving, func(other *model.Connection) bool { return t.yields(&c.Ingress, &other.Egress, row.Wavelength) })
}

// yields reports whether an entering connection must leave a wavelength to a leaving one. Where
// both discoveries offered it, the two ends judge from those messages alone, and so agree.
func (t *table) yields(entering, leaving *model.Side, wavelength int) bool {
	switch ours, theirs := leaving.Proposed == wavelength, entering.Proposed == wavelength; {
	case leaving.Offer == nil:
		return leaving.Wavelength == wavelength
	case !slices.Contains(leaving.Offer, wavelength):
		return false
	case ours != theirs:
		return ours
	case !ours:
		// Wavelengths that neither proposed are dealt out by a hash, since their numbers may all be even.
		return (uint32(wavelength)*2654435769>>31 == 0) == (t.as < t.peer.AS)
	case leaving.Priority != entering.Priority:
		return leaving.Priority > entering.Priority
	}
	return t.as > t.peer.AS
}

// worthWaiting reports whether the wavelength proposed for an entering connection is about to
// be free: its holder is on the way out, or the neighbour has displaced it and will say so.
func (t *table) worthWaiting(c *model.Connection) bool {
	row := t.row(c.Ingress.Proposed)
	if row == nil || !row.State.Firm() || !t.enters(row.Holder) {
		return false
	}
	holder := row.Holder
	accepted := holder.State == model.ConnectionUp || (holder.Mode == model.SetupFour && holder.State != model.ConnectionReserved)
	return holder.Ending() || (!accepted && holder.Ingress.Priority < c.Ingress.Priority)
}

// taken reports whether a leaving connection cannot have the wavelength that the neighbour gave
// it: it is firm for another, or a higher one holds it virtually and has nowhere else to go.
func (t *table) taken(c *model.Connection, row *Row) bool {
	isIdle := func(wavelength int) bool { return t.row(wavelength) != nil && t.row(wavelength).Holder == nil }
	return row.State.Firm() || row.anyHolder(func(other *model.Connection) bool {
		return !t.enters(other) && other.Priority > c.Priority && !slices.ContainsFunc(other.Egress.Offer, isIdle)
	})
}
