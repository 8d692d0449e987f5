package inventory

import (
	"slices"

	"pce/internal/model"
)

// journal records what has happened since the last TakeChanges.
type journal struct {
	edits        []edit
	events       []model.Event
	reviewed     int // the edits that Review has returned
	baseTopology *model.Topology
	baseCounters Counters
}

// edit names one lightpath, LSP, teardown or entry, and holds the record that was replaced.
type edit struct {
	lightpath    model.LightpathID
	oldLightpath *model.Lightpath
	lsp          model.LSPID
	oldLSP       *model.LSP
	teardown     model.TeardownID
	oldTeardown  *model.Teardown
	entry        *entryEdit
}

// Mark is a point that a State can roll back to.
type Mark struct {
	edits, events int
	counters      Counters
}

// Record adds an event to the journal.
func (s *State) Record(event model.Event) { s.events = append(s.events, event) }

// Mark returns the present point. It holds until the topology is replaced or the changes are taken.
func (s *State) Mark() Mark { return Mark{len(s.edits), len(s.events), s.counters} }

// Rollback undoes everything since a mark.
func (s *State) Rollback(mark Mark) {
	for _, e := range slices.Backward(s.edits[mark.edits:]) {
		switch {
		case e.lsp != 0:
			s.setLSP(e.lsp, e.oldLSP)
		case e.lightpath != 0:
			s.setLightpath(e.lightpath, e.oldLightpath)
		case e.entry != nil:
			s.entries.swap(e.entry.key, e.entry.old)
		default:
			s.setTeardown(e.teardown, e.oldTeardown)
		}
	}
	s.reviewed = min(s.reviewed, mark.edits)
	s.edits, s.events, s.counters = s.edits[:mark.edits], s.events[:mark.events], mark.counters
}

// Review returns what has been touched since the last call: each lightpath with the record
// that it had then (nil if it is new), and the LSPs. Call it before replacing the topology.
func (s *State) Review() (before map[model.LightpathID]*model.Lightpath, lsps []model.LSPID) {
	before = map[model.LightpathID]*model.Lightpath{}
	for _, e := range slices.Backward(s.edits[s.reviewed:]) {
		if e.lsp != 0 {
			lsps = append(lsps, e.lsp)
		} else if e.lightpath != 0 {
			before[e.lightpath] = e.oldLightpath
		}
	}
	s.SkipReview()
	return before, lsps
}

// SkipReview is Review for a caller that knows that there is nothing in it.
func (s *State) SkipReview() { s.reviewed = len(s.edits) }

// ChangedSince reports whether any record has been touched since a mark.
func (s *State) ChangedSince(mark Mark) bool { return len(s.edits) > mark.edits }

// FreedSince reports whether room may have appeared since a mark: a lightpath, LSP or teardown has
// gone, or a lightpath has left its backup, whose slots may then be shared again.
func (s *State) FreedSince(mark Mark) bool {
	return slices.ContainsFunc(s.edits[mark.edits:], func(e edit) bool {
		if c := s.Lightpath(e.lightpath); c != nil {
			return e.oldLightpath != nil && e.oldLightpath.Active == model.RoleBackup && c.Active != model.RoleBackup
		}
		return e.entry == nil && s.LSP(e.lsp) == nil && s.teardowns.get(e.teardown) == nil
	})
}

// Changes is the net effect of some commands. Every list of records is in order of id.
type Changes struct {
	// Topology is the one that the records refer to. It was replaced if it is not Previous.
	Topology, Previous *model.Topology
	// Records whose ids are above Before are new.
	Counters, Before Counters

	Lightpaths        []*model.Lightpath // added or replaced
	LSPs              []*model.LSP
	DeletedLightpaths []model.LightpathID
	DeletedLSPs       []model.LSPID
	Teardowns         []*model.Teardown
	DeletedTeardowns  []model.TeardownID
	Entries           []model.Entry
	DeletedEntries    []model.EntryKey
	Events            []model.Event
}

// Empty reports whether there is nothing to store.
func (c *Changes) Empty() bool {
	return c.Topology == c.Previous && c.Counters == c.Before &&
		len(c.Lightpaths)+len(c.LSPs)+len(c.DeletedLightpaths)+len(c.DeletedLSPs)+len(c.Teardowns)+len(c.DeletedTeardowns)+
			len(c.Entries)+len(c.DeletedEntries)+len(c.Events) == 0
}

// TakeChanges returns the net effect of the journal, and empties it.
func (s *State) TakeChanges() *Changes {
	c := &Changes{
		Topology: s.topology, Previous: s.baseTopology, Counters: s.counters, Before: s.baseCounters,
		Events: slices.Clone(s.events),
	}
	c.LSPs, c.DeletedLSPs = netEffect(s.edits, func(e edit) model.LSPID { return e.lsp }, s.LSP, c.Before.LSP)
	c.Teardowns, c.DeletedTeardowns = netEffect(s.edits, func(e edit) model.TeardownID { return e.teardown }, s.teardowns.get, c.Before.Teardown)
	c.Entries, c.DeletedEntries = s.entryChanges()
	var carriers []*Carrier
	carriers, c.DeletedLightpaths = netEffect(s.edits, func(e edit) model.LightpathID { return e.lightpath }, s.Lightpath, c.Before.Lightpath)
	for _, carrier := range carriers {
		c.Lightpaths = append(c.Lightpaths, carrier.Lightpath)
	}
	s.DiscardChanges()
	return c
}

// netEffect sorts the edited records of one kind into those that exist and those that used to.
func netEffect[ID ~int64, T any](edits []edit, idOf func(edit) ID, get func(ID) *T, lastOld ID) (present []*T, deleted []ID) {
	var ids []ID
	for _, e := range edits {
		if id := idOf(e); id != 0 {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		if record := get(id); record != nil {
			present = append(present, record)
		} else if id <= lastOld {
			deleted = append(deleted, id)
		}
	}
	return present, deleted
}

// DiscardChanges empties the journal and keeps the state, for callers that store nothing.
func (s *State) DiscardChanges() {
	s.journal = journal{edits: s.edits[:0], events: s.events[:0], baseTopology: s.topology, baseCounters: s.counters}
}

// Apply brings a State up to date with the changes made to its twin, and empties its journal.
// It reads Topology, Counters and the lists of records; deleting what is absent is harmless.
func (s *State) Apply(c *Changes) {
	// Everything that changes lets go first: one record may take over another's slots or name.
	for _, id := range c.DeletedLSPs {
		s.setLSP(id, nil)
	}
	for _, lsp := range c.LSPs {
		s.setLSP(lsp.ID, nil)
	}
	for _, id := range c.DeletedLightpaths {
		s.setLightpath(id, nil)
	}
	for _, lightpath := range c.Lightpaths {
		if carrier := s.Lightpath(lightpath.ID); carrier != nil {
			s.indexLightpath(carrier, false)
			carrier.Lightpath = nil
		}
	}
	for _, id := range c.DeletedTeardowns {
		s.setTeardown(id, nil)
	}
	s.relayout(c.Topology)
	for _, teardown := range c.Teardowns {
		s.setTeardown(teardown.ID, teardown)
	}
	for _, lightpath := range c.Lightpaths {
		s.setLightpath(lightpath.ID, lightpath)
	}
	for _, lsp := range c.LSPs {
		s.setLSP(lsp.ID, lsp)
	}
	for _, key := range c.DeletedEntries {
		s.entries.swap(key, nil)
	}
	for _, entry := range c.Entries {
		s.entries.swap(model.KeyOf(entry), entry)
	}
	s.counters = c.Counters
	s.DiscardChanges()
}
