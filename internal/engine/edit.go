package engine

import (
	"cmp"
	"fmt"
	"slices"

	"pce/internal/model"
	"pce/internal/provision"
)

// PutNetwork replaces the topology. Elements whose state the document leaves out keep theirs.
func (e *Engine) PutNetwork(doc model.Document, origin model.Origin) error {
	old := e.state.Topology()
	doc.Nodes, doc.Links = slices.Clone(doc.Nodes), slices.Clone(doc.Links)
	for i, node := range doc.Nodes {
		if index, known := old.NodeIndex(node.ID); known {
			doc.Nodes[i] = inherit(node, old.Nodes[index])
		}
	}
	// Links get their ids, and SRLGs exist, only once the document has been checked.
	checked, err := model.NewTopology(doc)
	if err != nil {
		return err
	}
	filled := checked.Document()
	for i, link := range filled.Links {
		if index, known := old.LinkIndex(link.ID); known && doc.Links[i].AdminState == "" {
			filled.Links[i].AdminState = old.Links[index].AdminState
		}
	}
	if doc.DownSRLGs == nil {
		filled.DownSRLGs = stillUsed(old.Document().DownSRLGs, filled.Links)
	}
	return e.replace(filled, model.Event{Origin: origin, Type: model.EventNetworkUpdated, Detail: size(doc)})
}

// PutNode adds or replaces a node, and reports which it did.
func (e *Engine) PutNode(node model.Node, origin model.Origin) (created bool, err error) {
	doc, event := e.state.Topology().Document(), model.Event{Origin: origin, Type: model.EventNodeUpdated, Subject: node.ID}
	index, known := e.state.Topology().NodeIndex(node.ID)
	if !known {
		doc.Nodes, event.Type = append(doc.Nodes, node), model.EventNodeCreated
		return true, e.replace(doc, event)
	}
	doc.Nodes[index] = inherit(node, doc.Nodes[index])
	return false, e.replace(doc, event)
}

// inherit gives a node what an edit does not say: its alarms, and perhaps its admin state.
func inherit(node, old model.Node) model.Node {
	node.AdminState, node.Condition = cmp.Or(node.AdminState, old.AdminState), old.Condition
	return node
}

// PutLink adds or replaces a link, which must have an id, and reports which it did.
func (e *Engine) PutLink(link model.Link, origin model.Origin) (created bool, err error) {
	if err := model.CheckID("id", link.ID); err != nil {
		return false, err
	}
	doc, event := e.state.Topology().Document(), model.Event{Origin: origin, Type: model.EventLinkUpdated, Subject: link.ID}
	index, known := e.state.Topology().LinkIndex(link.ID)
	if known {
		link.AdminState = cmp.Or(link.AdminState, doc.Links[index].AdminState)
		doc.Links[index] = link
	} else {
		doc.Links, event.Type = append(doc.Links, link), model.EventLinkCreated
	}
	doc.DownSRLGs = stillUsed(doc.DownSRLGs, doc.Links)
	return !known, e.replace(doc, event)
}

// DeleteNode removes a node that has no links.
func (e *Engine) DeleteNode(id string, origin model.Origin) error {
	t := e.state.Topology()
	index, known := t.NodeIndex(id)
	if !known {
		return notFound(model.ElementNode, id)
	}
	if arcs := t.Out(index); len(arcs) > 0 {
		err := &model.Error{Code: model.CodeInUse}
		for _, arc := range arcs {
			err.Links = append(err.Links, t.Links[arc.Link()].ID)
		}
		err.Detail = fmt.Sprintf("the node %q has links; delete %s first", id, model.List(err.Links))
		return err
	}
	doc := t.Document()
	doc.Nodes = slices.Delete(doc.Nodes, index, index+1)
	return e.replace(doc, model.Event{Origin: origin, Type: model.EventNodeDeleted, Subject: id})
}

// DeleteLink removes a link that no LSP uses.
func (e *Engine) DeleteLink(id string, origin model.Origin) error {
	index, known := e.state.Topology().LinkIndex(id)
	if !known {
		return notFound(model.ElementLink, id)
	}
	doc := e.state.Topology().Document()
	doc.Links = slices.Delete(doc.Links, index, index+1)
	doc.DownSRLGs = stillUsed(doc.DownSRLGs, doc.Links)
	return e.replace(doc, model.Event{Origin: origin, Type: model.EventLinkDeleted, Subject: id})
}

// SetState sets the admin state of a link, node or SRLG, and moves the traffic to suit.
func (e *Engine) SetState(element model.Element, id string, state model.Status, origin model.Origin) error {
	if state != model.StatusUp && state != model.StatusDown {
		return model.Errorf(model.CodeInvalid, `state is %.40q; it must be "up" or "down"`, state)
	}
	t := e.state.Topology()
	risk, known := t.FindRisk(element, id)
	if !known {
		return notFound(element, id)
	}
	doc := t.Document()
	switch _, index := t.ElementOf(risk); element {
	case model.ElementLink:
		doc.Links[index].AdminState = state
	case model.ElementNode:
		doc.Nodes[index].AdminState = state
	case model.ElementSRLG:
		doc.DownSRLGs = slices.DeleteFunc(doc.DownSRLGs, func(down string) bool { return down == id })
		if state == model.StatusDown {
			doc.DownSRLGs = append(doc.DownSRLGs, id)
		}
	}
	return e.replace(doc, model.Event{Origin: origin})
}

// replace installs a document, unless it changes nothing. It records the event, if that has a
// type, and one for each element that went down or up.
func (e *Engine) replace(doc model.Document, event model.Event) error {
	old := e.state.Topology()
	t, err := model.NewTopology(doc)
	if err != nil || t.Equal(old) {
		return err
	}
	if err := e.checkBorders(t); err != nil {
		return err
	}
	if err := e.state.SetTopology(t); err != nil {
		return err
	}
	if event.Type != "" {
		e.state.Record(event)
	}
	e.recordStates(old, event.Origin)
	provision.FollowTopology(e.state, old, event.Origin.At)
	mark := e.state.Mark()
	e.restore(event.Origin)
	// A failure makes no room, and its reaction should not wait for searches that must fail.
	if isFailure := event.Type == "" && len(t.Unusable()) > len(old.Unusable()); !isFailure || e.state.FreedSince(mark) {
		e.bringBack(event.Origin)
	}
	provision.Reconsider(e.state, event.Origin)
	return nil
}

// recordStates records an event for each element whose admin or oper state is not what it was.
func (e *Engine) recordStates(old *model.Topology, origin model.Origin) {
	t := e.state.Topology()
	for risk := range model.Risk(t.Risks()) {
		element, id := t.RiskID(risk)
		before, known := old.FindRisk(element, id)
		record := func(what any) {
			e.state.Record(model.Event{Origin: origin, Type: model.EventType(fmt.Sprint(element, ".", what)), Subject: id})
		}
		if known && old.StatusOf(before) != t.StatusOf(risk) {
			record(t.StatusOf(risk))
		}
		if status := t.OperStatusOf(risk); known && old.OperStatusOf(before) != status {
			record(map[model.Status]string{model.StatusDown: "failed", model.StatusUp: "recovered"}[status])
		}
	}
}

// stillUsed drops the SRLGs that have lost their last link.
func stillUsed(srlgs []string, links []model.Link) []string {
	if len(srlgs) == 0 {
		return nil
	}
	used := map[string]bool{}
	for _, link := range links {
		for _, id := range link.SRLGs {
			used[id] = true
		}
	}
	return slices.DeleteFunc(srlgs, func(id string) bool { return !used[id] })
}

func notFound(element model.Element, id string) error {
	return model.Errorf(model.CodeNotFound, "there is no %s %.60q", element.Noun(), id)
}
