package service

import (
	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/store"
)

// mirror is a copy of a network at one head. The zero mirror holds nothing.
type mirror struct {
	head   store.Head
	engine *engine.Engine
	// sessions is replaced, never changed, so copies may share it.
	sessions store.Sessions
}

func (m *mirror) topology() *model.Topology {
	if m.engine == nil {
		return nil
	}
	return m.engine.State().Topology()
}

// accepts reports whether an update can be applied. One that spans several
// revisions names all they touched, so it serves from any point on its way.
func (m *mirror) accepts(u store.Update) bool {
	return !u.From.Exists() || (!m.head.Before(u.From) && m.head.Before(u.To))
}

func (m *mirror) apply(u store.Update) {
	switch c := u.Changes; {
	case !u.To.Exists():
		m.engine = nil
	case !u.From.Exists():
		m.engine = engine.New(inventory.Whole(c))
	default:
		m.engine.State().Apply(c)
	}
	if m.head = u.To; u.Sessions != nil || !u.From.Exists() {
		m.sessions = u.Sessions
	}
}
