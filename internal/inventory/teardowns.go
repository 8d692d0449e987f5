package inventory

import (
	"cmp"
	"iter"
	"slices"

	"pce/internal/model"
)

// Teardowns yields the routes that are on their way out of the switches, oldest first.
func (s *State) Teardowns() iter.Seq[*model.Teardown] { return s.teardowns.after(0) }

// TeardownsAt lists the teardowns that start at or leave a node. The list changes with the State.
func (s *State) TeardownsAt(node string) []*model.Teardown { return s.teardownsAt[node] }

// PutTeardown replaces a teardown, or adds one that has no id yet.
func (s *State) PutTeardown(teardown model.Teardown) {
	if teardown.ID == 0 {
		s.counters.Teardown++
		teardown.ID = s.counters.Teardown
	}
	s.edits = append(s.edits, edit{teardown: teardown.ID, oldTeardown: s.setTeardown(teardown.ID, &teardown)})
}

// DeleteTeardown frees the slots of a teardown.
func (s *State) DeleteTeardown(id model.TeardownID) {
	s.edits = append(s.edits, edit{teardown: id, oldTeardown: s.setTeardown(id, nil)})
}

func (s *State) setTeardown(id model.TeardownID, teardown *model.Teardown) (old *model.Teardown) {
	if old = s.teardowns.swap(id, teardown); old != nil {
		s.obstructTeardown(old, false)
		for _, hop := range old.Hops {
			s.teardownsAt[hop.From] = slices.DeleteFunc(s.teardownsAt[hop.From], func(listed *model.Teardown) bool { return listed == old })
		}
	}
	if teardown != nil {
		s.obstructTeardown(teardown, true)
		for _, hop := range teardown.Hops {
			list := s.teardownsAt[hop.From]
			i, _ := slices.BinarySearchFunc(list, id, func(listed *model.Teardown, id model.TeardownID) int { return cmp.Compare(listed.ID, id) })
			s.teardownsAt[hop.From] = slices.Insert(list, i, teardown)
		}
	}
	return old
}

func (s *State) obstructTeardown(teardown *model.Teardown, add bool) {
	for _, hop := range teardown.Hops {
		if arc, known := s.topology.ArcBetween(hop.Link, hop.From, hop.To); known {
			if s.spectrum.Obstruct(arc, hop.Slot, teardown.Width, add); teardown.Bidirectional {
				s.spectrum.Obstruct(arc.Reverse(), hop.Slot, teardown.Width, add)
			}
		}
	}
}

func (s *State) obstructForeign(add bool) {
	for _, node := range s.topology.Nodes {
		if node.Condition == nil {
			continue
		}
		for _, run := range node.Condition.Foreign {
			if link, known := s.topology.LinkIndex(run.Link); known {
				s.spectrum.Obstruct(model.ArcOf(link), run.Slot, run.Slots, add)
				s.spectrum.Obstruct(model.ArcOf(link).Reverse(), run.Slot, run.Slots, add)
			}
		}
	}
}
