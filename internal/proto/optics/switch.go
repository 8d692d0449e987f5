// Package optics models optical switches and the light that passes through them.
package optics

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pce/internal/proto/control"
)

// ErrInvalid is wrapped by the error for a cross-connect with a port that no switch can have.
var ErrInvalid = errors.New("invalid cross-connect")

// ConflictError says that a cross-connect could not be added, and which one is in its way.
type ConflictError struct {
	// With is in the switch, or comes earlier in the same change.
	With control.CrossConnect
	// Port is the input or the output of the one to add, whichever is taken.
	Port control.Port
}

func (e *ConflictError) Error() string {
	holder := cmp.Or(e.With.Owner, "a foreign cross-connect")
	if e.Port.Peering != "" {
		return fmt.Sprintf("slots %d to %d of peering %s are held by %s", e.Port.Slot, end(e.Port)-1, e.Port.Peering, holder)
	}
	if e.Port.Link == "" {
		return fmt.Sprintf("transponder %s is held by %s", e.Port.Client, holder)
	}
	return fmt.Sprintf("slots %d to %d of link %s are held by %s", e.Port.Slot, end(e.Port)-1, e.Port.Link, holder)
}

// Switch is a table of cross-connects, no two of which conflict. The zero value is empty and
// ready. It is not safe for concurrent use.
//
// The owner is part of a cross-connect's identity: a removal that names another owner removes
// nothing, and an addition that does is a conflict.
type Switch struct {
	inputs, outputs side
	count           int
}

// Apply makes the removals of a change and then its additions, or leaves the switch as it was.
// The error is a *ConflictError, or wraps ErrInvalid.
func (s *Switch) Apply(change control.Change) error {
	for _, connect := range change.Add {
		if !validPort(connect.In) || !validPort(connect.Out) {
			return fmt.Errorf("%w from %+v to %+v: a port is slots of a link, slots of a peering, or a client",
				ErrInvalid, connect.In, connect.Out)
		}
	}
	var removed, added []*control.CrossConnect
	for _, connect := range change.Remove {
		if held := s.find(connect); held != nil {
			s.remove(held)
			removed = append(removed, held)
		}
	}
	for _, connect := range change.Add {
		if s.Has(connect) {
			continue
		}
		if err := s.conflict(connect); err != nil {
			s.undo(removed, added)
			return err
		}
		s.add(&connect)
		added = append(added, &connect)
	}
	return nil
}

// Has reports whether the switch holds exactly this cross-connect.
func (s *Switch) Has(connect control.CrossConnect) bool { return s.find(connect) != nil }

// Len returns the number of cross-connects.
func (s *Switch) Len() int { return s.count }

// List returns a copy of the cross-connects, ordered by output: clients, peerings, then links.
func (s *Switch) List() []control.CrossConnect {
	list := make([]control.CrossConnect, 0, s.count)
	for _, place := range s.outputs.places() {
		for _, held := range s.outputs[place] {
			list = append(list, *held.connect)
		}
	}
	return list
}

func (s *Switch) find(connect control.CrossConnect) *control.CrossConnect {
	if held := s.outputs.overlapping(connect.Out); held != nil && *held == connect {
		return held
	}
	return nil
}

func (s *Switch) conflict(wanted control.CrossConnect) error {
	if held := s.outputs.overlapping(wanted.Out); held != nil {
		return &ConflictError{With: *held, Port: wanted.Out}
	}
	// A client may feed several outputs, and so may one and the same run of a peering.
	if held := s.inputs.overlapping(wanted.In); held != nil && !isClient(wanted.In) && (wanted.In.Link != "" || held.In != wanted.In) {
		return &ConflictError{With: *held, Port: wanted.In}
	}
	return nil
}

func (s *Switch) add(connect *control.CrossConnect) {
	if s.inputs == nil {
		s.inputs, s.outputs = side{}, side{}
	}
	s.inputs.add(connect.In, connect)
	s.outputs.add(connect.Out, connect)
	s.count++
}

func (s *Switch) remove(connect *control.CrossConnect) {
	s.inputs.remove(connect.In, connect)
	s.outputs.remove(connect.Out, connect)
	s.count--
}

func (s *Switch) undo(removed, added []*control.CrossConnect) {
	for _, connect := range slices.Backward(added) {
		s.remove(connect)
	}
	for _, connect := range removed {
		s.add(connect)
	}
}

func validPort(port control.Port) bool {
	if isClient(port) {
		return port.Client != ""
	}
	return port.Client == "" && (port.Link == "" || port.Peering == "") && port.Slot >= 0 && port.Width > 0 && port.Width <= math.MaxInt32-port.Slot
}

func isClient(port control.Port) bool { return port.Link == "" && port.Peering == "" }

// end returns the slot after a port's last.
func end(port control.Port) int { return port.Slot + port.Width }
