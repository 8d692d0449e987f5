package api

import (
	"cmp"
	"iter"
	"net/netip"
	"slices"
	"strings"

	"pce/internal/inventory"
	"pce/internal/model"
)

// lspFilter selects LSPs. A zero field lets all pass.
type lspFilter struct {
	ids                       []model.LSPID // ascending
	state                     model.LSPState
	protection                model.Protection
	layer                     model.Layer
	source, destination, name string
	link, node                string
	search                    string // in lower case
	customer                  string
	protected, across         *bool
}

func readLSPFilter(q *query) *lspFilter {
	return &lspFilter{
		ids:        q.lspIDs("id"),
		state:      model.LSPState(choice(q, "state", Enum("LSPState")...)),
		protection: choice(q, "protection", model.ProtectNone, model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated),
		layer:      choice(q, "layer", model.LayerOptical, model.LayerPacket),
		source:     q.text("source"), destination: q.text("destination"), name: q.text("name"),
		link: q.text("link"), node: q.text("node"), search: strings.ToLower(q.text("q")), protected: q.boolean("protected"),
		customer: q.text("customer"), across: q.boolean("across"),
	}
}

// checkElements refuses a misspelt id, whose empty list would say that nothing uses the element.
func (f *lspFilter) checkElements(t *model.Topology) error {
	destination := f.destination
	if _, err := netip.ParseAddr(destination); err == nil {
		destination = "" // it may be in another domain
	}
	return cmp.Or(
		checkFilter(t, "source", model.ElementNode, f.source),
		checkFilter(t, "destination", model.ElementNode, destination),
		checkFilter(t, "node", model.ElementNode, f.node),
		checkFilter(t, "link", model.ElementLink, f.link),
	)
}

func checkFilter(t *model.Topology, parameter string, element model.Element, id string) error {
	if _, known := t.FindRisk(element, id); !known && id != "" {
		return invalid("the query parameter %q: there is no %s %.60q", parameter, element.Noun(), id)
	}
	return nil
}

// candidates yields the LSPs above an id, oldest first: those asked for by id, or else all.
func (f *lspFilter) candidates(state *inventory.State, after model.LSPID) iter.Seq[*model.LSP] {
	if f.ids == nil {
		return state.LSPs(after)
	}
	return func(yield func(*model.LSP) bool) {
		for _, id := range f.ids {
			if lsp := state.LSP(id); id > after && lsp != nil && !yield(lsp) {
				return
			}
		}
	}
}

// passesRecord applies the filters that need no view.
func (f *lspFilter) passesRecord(lsp *model.LSP) bool {
	destination := lsp.Destination
	if lsp.Across != nil {
		destination = lsp.Across.Destination
	}
	return passes(f.state, lsp.State) && passes(f.protection, lsp.Protection) && passes(f.layer, lsp.Layer) &&
		passes(f.source, lsp.Source) && passes(f.destination, destination) && passes(f.name, lsp.Name) &&
		passes(f.customer, lsp.Customer) && (f.across == nil || *f.across == (lsp.Across != nil)) &&
		(f.search == "" || slices.ContainsFunc([]string{lsp.ID.String(), lsp.Name, lsp.Source, destination},
			func(text string) bool { return strings.Contains(strings.ToLower(text), f.search) }))
}

func (f *lspFilter) passesRoutes(v inventory.View) bool {
	if f.protected != nil && *f.protected != v.Protected {
		return false
	}
	if link, given := v.Topology.LinkIndex(f.link); given && !v.Crosses(link) {
		return false
	}
	node, given := v.Topology.NodeIndex(f.node)
	return !given || f.node == v.Source || f.node == v.Destination ||
		slices.ContainsFunc(v.Topology.Out(node), func(arc model.Arc) bool { return v.Crosses(arc.Link()) })
}

func passes[T ~string](wanted, value T) bool { return wanted == "" || wanted == value }
