// Package inventory holds the live state of one network in memory: its topology, lightpaths
// and LSPs, the spectrum and indexes derived from them, and a journal of what has changed.
//
// A State serves one goroutine at a time. The records in it are immutable, so a reader may
// keep them after it has let go of the State, and several States may share them.
package inventory

import (
	"iter"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
)

// Counters hold the last ids given out.
type Counters struct {
	LSP       model.LSPID
	Lightpath model.LightpathID
	Teardown  model.TeardownID
}

// State is one network.
type State struct {
	topology   *model.Topology
	spectrum   *graph.Spectrum
	counters   Counters
	lsps       table[model.LSPID, model.LSP]
	lightpaths table[model.LightpathID, Carrier]
	teardowns  table[model.TeardownID, model.Teardown]
	entries    shelves
	indexes
	journal
}

// New returns a network without LSPs.
func New(t *model.Topology) *State { return Load(t, Counters{}, nil, nil) }

// Load returns the State that holds the given records, which are in order of id.
// Every lightpath that an LSP names must be among them.
func Load(t *model.Topology, counters Counters, lightpaths []*model.Lightpath, lsps []*model.LSP, teardowns ...*model.Teardown) *State {
	s := &State{topology: t, spectrum: graph.NewSpectrum(t), counters: counters, entries: shelves{}, indexes: newIndexes(t)}
	for _, lightpath := range lightpaths {
		s.setLightpath(lightpath.ID, lightpath)
	}
	for _, lsp := range lsps {
		s.setLSP(lsp.ID, lsp)
	}
	for _, teardown := range teardowns {
		s.setTeardown(teardown.ID, teardown)
	}
	s.obstructForeign(true)
	s.DiscardChanges()
	return s
}

// Clone returns an independent State with the same records and an empty journal.
func (s *State) Clone() *State {
	clone := Load(s.topology, s.counters, s.records(), slices.Collect(s.LSPs(0)), slices.Collect(s.Teardowns())...)
	for kind, shelf := range s.entries {
		clone.entries[kind] = slices.Clone(shelf)
	}
	return clone
}

// Whole returns the State whose every record is in c.
func Whole(c *Changes) *State {
	s := Load(c.Topology, c.Counters, c.Lightpaths, c.LSPs, c.Teardowns...)
	for _, entry := range c.Entries {
		s.entries.swap(model.KeyOf(entry), entry)
	}
	return s
}

func (s *State) records() []*model.Lightpath {
	records := make([]*model.Lightpath, 0, s.lightpaths.live)
	for carrier := range s.Lightpaths(0) {
		records = append(records, carrier.Lightpath)
	}
	return records
}

// Topology returns the present topology.
func (s *State) Topology() *model.Topology { return s.topology }

// Spectrum returns the slots in use. The caller must not change them.
func (s *State) Spectrum() *graph.Spectrum { return s.spectrum }

// Counters returns the last ids given out.
func (s *State) Counters() Counters { return s.counters }

// Size returns the numbers of LSPs and lightpaths.
func (s *State) Size() (lsps, lightpaths int) { return s.lsps.live, s.lightpaths.live }

// LSP returns an LSP, or nil.
func (s *State) LSP(id model.LSPID) *model.LSP { return s.lsps.get(id) }

// LSPNamed returns the LSP that has a name, or nil.
func (s *State) LSPNamed(name string) *model.LSP { return s.lsps.get(s.names[name]) }

// LSPs yields the LSPs whose ids are above after, in order.
func (s *State) LSPs(after model.LSPID) iter.Seq[*model.LSP] { return s.lsps.after(after) }

// Lightpath returns a lightpath, or nil.
func (s *State) Lightpath(id model.LightpathID) *Carrier { return s.lightpaths.get(id) }

// Lightpaths yields the lightpaths whose ids are above after, in order.
func (s *State) Lightpaths(after model.LightpathID) iter.Seq[*Carrier] {
	return s.lightpaths.after(after)
}

// NextLSPID gives out an id.
func (s *State) NextLSPID() model.LSPID {
	s.counters.LSP++
	return s.counters.LSP
}

// NextLightpathID gives out an id.
func (s *State) NextLightpathID() model.LightpathID {
	s.counters.Lightpath++
	return s.counters.Lightpath
}

// PutLightpath adds or replaces a lightpath. The caller has made sure that its slots are to be had.
func (s *State) PutLightpath(lightpath *model.Lightpath) {
	s.edits = append(s.edits, edit{lightpath: lightpath.ID, oldLightpath: s.setLightpath(lightpath.ID, lightpath)})
}

// PutLSP adds or replaces an LSP. A lightpath that loses its last LSP goes too.
func (s *State) PutLSP(lsp *model.LSP) { s.replaceLSP(lsp.ID, lsp) }

// DeleteLSP removes an LSP, and the lightpaths that only it rode.
func (s *State) DeleteLSP(id model.LSPID) { s.replaceLSP(id, nil) }

func (s *State) replaceLSP(id model.LSPID, lsp *model.LSP) {
	old := s.setLSP(id, lsp)
	s.edits = append(s.edits, edit{lsp: id, oldLSP: old})
	if old == nil {
		return
	}
	for _, segment := range old.Segments {
		if len(s.Lightpath(segment.Lightpath).Riders) == 0 {
			s.edits = append(s.edits, edit{lightpath: segment.Lightpath, oldLightpath: s.setLightpath(segment.Lightpath, nil)})
		}
	}
}

// UpdateLightpath replaces a lightpath with a changed copy.
func (s *State) UpdateLightpath(c *Carrier, change func(*model.Lightpath)) {
	changed := *c.Lightpath
	change(&changed)
	s.PutLightpath(&changed)
}

// SetLSPState replaces an LSP with a copy in another state. Preempted or failed, it loses its slots.
func (s *State) SetLSPState(id model.LSPID, state model.LSPState, reason string) {
	changed := *s.LSP(id)
	if changed.State, changed.Reason = state, reason; state == model.StatePreempted || state == model.StateFailed {
		changed.Segments = nil
	}
	s.PutLSP(&changed)
}

// Evict takes an LSP's slots away and leaves it waiting for room.
func (s *State) Evict(id model.LSPID, reason string) { s.SetLSPState(id, model.StatePreempted, reason) }
