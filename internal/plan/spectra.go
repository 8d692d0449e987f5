package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
)

// Spectra is a network's spectrum as a plan found it, and as the plan would leave it. It can be stored as JSON.
type Spectra struct {
	Document model.Document `json:"document"`
	// Conditions has what the document leaves out, by node.
	Conditions map[string]*model.Condition `json:"conditions,omitempty"`
	Teardowns  []*model.Teardown           `json:"teardowns,omitempty"`
	// Ids above these were only lent to the plan's own LSPs and lightpaths.
	Counters inventory.Counters `json:"counters"`

	// Before is in order of id. Changed adds to it, or replaces.
	Before  []Light `json:"before"`
	Changed []Light `json:"changed"`
}

// Light is a lightpath with the LSPs that ride it.
type Light struct {
	Lightpath *model.Lightpath `json:"lightpath"`
	Riders    []model.LSPID    `json:"riders"`
}

func lightOf(c *inventory.Carrier) Light {
	light := Light{Lightpath: c.Lightpath}
	for _, rider := range c.Riders {
		light.Riders = append(light.Riders, rider.ID)
	}
	return light
}

func spectraOf(state *inventory.State) *Spectra {
	t := state.Topology()
	s := &Spectra{Document: t.Document(), Conditions: map[string]*model.Condition{}, Teardowns: slices.Collect(state.Teardowns()), Counters: state.Counters()}
	for _, node := range t.Nodes {
		if node.Condition != nil {
			s.Conditions[node.ID] = node.Condition
		}
	}
	for c := range state.Lightpaths(0) {
		s.Before = append(s.Before, lightOf(c))
	}
	return s
}

// Topology returns the topology that the lightpaths' indexes hold for.
func (s *Spectra) Topology() (*model.Topology, error) {
	doc := s.Document
	doc.Nodes = slices.Clone(doc.Nodes)
	for i := range doc.Nodes {
		doc.Nodes[i].Condition = s.Conditions[doc.Nodes[i].ID]
	}
	return model.NewTopology(doc)
}

// After returns the lightpaths once the plan has been carried out, in order of id.
func (s *Spectra) After() []Light {
	byID := map[model.LightpathID]Light{}
	for _, light := range slices.Concat(s.Before, s.Changed) {
		byID[light.Lightpath.ID] = light
	}
	return slices.SortedFunc(maps.Values(byID), func(a, b Light) int { return cmp.Compare(a.Lightpath.ID, b.Lightpath.ID) })
}

// addNew notes the lightpaths that a plan has lit in the State that it found.
func (s *Spectra) addNew(state *inventory.State) {
	for c := range state.Lightpaths(s.Counters.Lightpath) {
		s.Changed = append(s.Changed, lightOf(c))
	}
}

// move shows moves as finished, which with agents the engine would not.
func (s *Spectra) move(t *model.Topology, moves []model.Move) error {
	for _, move := range moves {
		id, _ := model.ParseLightpathID(move.Lightpath)
		at, found := slices.BinarySearchFunc(s.Before, id, func(l Light, id model.LightpathID) int { return cmp.Compare(l.Lightpath.ID, id) })
		working, workingErr := t.FindRoute(move.To.Working)
		backup, backupErr := t.FindRoute(move.To.Backup)
		if !found || workingErr != nil || backupErr != nil {
			return fmt.Errorf("the move of %s names what the network lacks", move.Lightpath)
		}
		moved := *s.Before[at].Lightpath
		if moved.Working, moved.Backup = working, backup; !move.To.Working.Equal(move.From.Working) {
			moved.Detour, moved.Active = nil, model.RoleWorking
		}
		s.Changed = append(s.Changed, Light{&moved, s.Before[at].Riders})
	}
	return nil
}

func slotsUsed(lights []Light) (slots int) {
	for _, light := range lights {
		for _, route := range light.Lightpath.Routes() {
			for _, hop := range route.Hops {
				slots = max(slots, int(hop.Slot)+route.Width)
			}
		}
	}
	return slots
}
