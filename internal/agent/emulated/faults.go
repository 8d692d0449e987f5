package emulated

import (
	"fmt"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// Always is the count that makes a switch reject commands until it is told otherwise.
const Always = -1

// SetFailed fails or recovers the whole switch. While failed it passes no light and takes no
// command, and its neighbours lose the light of their links to it. It keeps its cross-connects.
func (s *Switch) SetFailed(failed bool) {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	s.failed = failed
	s.plant.raiseAlarms()
}

// SetPeeringCut cuts or repairs the fibre of one of the node's peerings. Only this end raises
// the alarm, since the other is in another plant.
func (s *Switch) SetPeeringCut(peering string, cut bool) {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	s.cutPeerings = slices.DeleteFunc(slices.Clone(s.cutPeerings), func(other string) bool { return other == peering })
	if cut {
		s.cutPeerings = append(s.cutPeerings, peering)
		slices.Sort(s.cutPeerings)
	}
	s.plant.raiseAlarms()
}

// Reject makes the switch refuse the next count commands that add a cross-connect.
func (s *Switch) Reject(count int) {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	s.rejections = max(count, Always)
}

// Tamper changes the switch at once, behind its agent's back.
func (s *Switch) Tamper(change control.Change) error {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	return s.change(change)
}

// HoldForeign takes slots of one of the node's links, in both directions, for light that no agent made.
func (s *Switch) HoldForeign(link string, slot, width int) error {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	if s.plant.farEnd(link, s.node) == "" {
		return model.Errorf(model.CodeNotFound, "node %q has no link %.60q", s.node, link)
	}
	if slot < 0 || width < 1 || slot > model.MaxSlots-width {
		return model.Errorf(model.CodeInvalid, "no grid has %s from slot %d on", model.Count(width, "slot"), slot)
	}
	line := control.Port{Link: link, Slot: slot, Width: width}
	client := control.Port{Client: fmt.Sprintf("foreign %s %d", link, slot)}
	if err := s.change(control.Change{Add: []control.CrossConnect{{In: client, Out: line}, {In: line, Out: client}}}); err != nil {
		return model.Errorf(model.CodeInUse, "%v", err)
	}
	return nil
}

// DropForeign removes the foreign light that covers a slot of a link.
func (s *Switch) DropForeign(link string, slot int) error {
	if s.removeAt(link, slot, true) == 0 {
		return model.Errorf(model.CodeNotFound, "node %q holds no foreign light on slot %d of %.60q", s.node, slot, link)
	}
	return nil
}

// Lose removes, behind the agent's back, the cross-connects that it made on a slot of a link.
func (s *Switch) Lose(link string, slot int) error {
	if s.removeAt(link, slot, false) == 0 {
		return model.Errorf(model.CodeNotFound, "the agent of %q has no cross-connect on slot %d of %.60q", s.node, slot, link)
	}
	return nil
}

func (s *Switch) removeAt(link string, slot int, foreign bool) int {
	s.plant.mu.Lock()
	defer s.plant.mu.Unlock()
	covers := func(port control.Port) bool {
		return port.Link == link && port.Slot <= slot && slot < port.Slot+port.Width
	}
	var change control.Change
	for _, connect := range s.table.List() {
		if (connect.Owner == "") == foreign && (covers(connect.In) || covers(connect.Out)) {
			change.Remove = append(change.Remove, connect)
		}
	}
	_ = s.change(change) // removals cannot fail
	return len(change.Remove)
}
