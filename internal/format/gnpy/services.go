package gnpy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pce/internal/format/demandlist"
	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// ServicesWrapper is the key under which the YANG form keeps the requests.
const ServicesWrapper = "gnpy-path-computation:services"

var weakestFirst = []model.Disjoint{"", model.DisjointLink, model.DisjointSRLG, model.DisjointNode}

// ReadServices makes a demand of each request, named by its id. networkFile may be absent.
func ReadServices(root, networkFile jsonwalk.Value, into *demandlist.List) error {
	root = unwrap(root, ServicesWrapper)
	requests := root.Get("path-request")
	if requests.Kind() != jsonwalk.Array {
		return model.Errorf(model.CodeInvalid, `a GNPy services file needs the array "path-request"`)
	}
	if requests.Len() > model.MaxPlannedLSPs {
		return model.Errorf(model.CodeTooLarge, "the file is past the limit of %d requests", model.MaxPlannedLSPs)
	}
	p, err := newPlaces(into, networkFile)
	if err != nil {
		return err
	}
	byID := map[string]*model.Demand{}
	for _, item := range requests.Items() {
		id := scalar(item.Get("request-id"))
		if id == "" || byID[id] != nil {
			return model.Errorf(model.CodeInvalid, `line %d: each request needs a "request-id" of its own`, item.Line())
		}
		byID[id] = &model.Demand{Request: model.Request{Name: id}}
	}
	groups, err := array(root, "synchronization")
	if err != nil {
		return err
	}
	for index, item := range groups.Items() {
		if err := p.readGroup(index, item, byID); err != nil {
			return atLine(item, err)
		}
	}
	for _, item := range requests.Items() {
		d := byID[scalar(item.Get("request-id"))]
		where := fmt.Sprintf("request %.60q", d.Name)
		if err := p.readRequest(item, d); err != nil {
			return model.Errorf(model.CodeOf(err), "line %d: %s: %v", item.Line(), where, err)
		}
		if err := into.Add(where, *d); err != nil {
			return atLine(item, err)
		}
	}
	return nil
}

func (p *places) readGroup(index int, item jsonwalk.Value, byID map[string]*model.Demand) error {
	svec := item.Get("svec")
	// GNPy's ids need not be unique, so the position is part of the name.
	name := strings.TrimSpace(fmt.Sprintf("synchronization[%d] %.60s", index, scalar(item.Get("synchronization-id"))))
	var disjoint model.Disjoint
	for word := range strings.FieldsSeq(strings.ToLower(scalar(svec.Get("disjointness")))) {
		if !slices.Contains(weakestFirst, model.Disjoint(word)) {
			return model.Errorf(model.CodeInvalid, "%s: disjointness has %.40q; it may have node, link and srlg", name, word)
		}
		disjoint = stricter(disjoint, model.Disjoint(word))
	}
	if disjoint == "" {
		p.list.Warnings.Add("groups that state no disjointness, kept apart by links and SRLGs", "%s", name)
		disjoint = model.DisjointSRLG
	}
	if scalar(svec.Get("relaxable")) == "true" {
		p.list.Warnings.Add("relaxable groups enforced in full", "%s", name)
	}
	members := svec.Get("request-id-number")
	if members.Kind() != jsonwalk.Array {
		return model.Errorf(model.CodeInvalid, `%s needs the array "svec.request-id-number"`, name)
	}
	for _, member := range members.Items() {
		d := byID[scalar(member)]
		switch {
		case d == nil:
			return model.Errorf(model.CodeInvalid, "%s: there is no request %.60q", name, scalar(member))
		case len(d.Groups) == 0 || d.Groups[len(d.Groups)-1] != name:
			d.Groups, d.Disjoint = append(d.Groups, name), stricter(d.Disjoint, disjoint)
		}
	}
	return nil
}

func stricter(a, b model.Disjoint) model.Disjoint {
	return weakestFirst[max(slices.Index(weakestFirst, a), slices.Index(weakestFirst, b))]
}

func (p *places) readRequest(item jsonwalk.Value, d *model.Demand) (err error) {
	if d.Source, err = p.end(item, "source"); err != nil {
		return err
	}
	if d.Destination, err = p.end(item, "destination"); err != nil {
		return err
	}
	switch text := scalar(item.Get("bidirectional")); text {
	case "true", "false", "":
		d.Bidirectional = new(text == "true")
	default:
		return model.Errorf(model.CodeInvalid, "bidirectional is %.40q; it must be true or false", text)
	}
	if err := p.readRoute(item.Get("explicit-route-objects"), d); err != nil {
		return err
	}
	return readBandwidth(item.Get("path-constraints").Get("te-bandwidth"), d, p.list)
}

func (p *places) end(item jsonwalk.Value, name string) (string, error) {
	uid := scalar(item.Get(name))
	if id := p.node(uid); id != "" {
		return id, nil
	}
	advice := ""
	if p.elements == nil {
		advice = `; give GNPy's network file too, as "pce plan demands --gnpy-network" takes it, or name the ROADM`
	}
	return "", model.Errorf(model.CodeInvalid, "%s is %.60q, which leads to no node of the network%s", name, uid, advice)
}

// routeObject is one element that a route must pass or avoid.
type routeObject struct {
	index           float64
	uid             string
	exclude, strict bool
}

func (p *places) readRoute(route jsonwalk.Value, d *model.Demand) error {
	const name = "route-object-include-exclude"
	if route.Len() > 0 && scalar(route) != "" {
		return model.Errorf(model.CodeInvalid, "explicit-route-objects must be an object with the array %q", name)
	}
	for other := range route.Members() {
		if other != name {
			p.list.Warnings.AddName("parts of explicit-route-objects ignored", other)
		}
	}
	list, err := array(route, name)
	if err != nil {
		return err
	}
	if list.Len() > model.MaxListedIDs {
		return model.Errorf(model.CodeTooLarge, "the route is past the limit of %d objects", model.MaxListedIDs)
	}
	var objects []routeObject
	for position, item := range list.Items() {
		index, err := number(item, "index")
		if err != nil {
			return err
		}
		hop := item.Get("num-unnum-hop")
		objects = append(objects, routeObject{
			index: *cmp.Or(index, new(float64(position))), uid: scalar(hop.Get("node-id")),
			exclude: strings.Contains(scalar(item.Get("explicit-route-usage")), "exclude"),
			strict:  !strings.EqualFold(scalar(hop.Get("hop-type")), "LOOSE"),
		})
	}
	slices.SortStableFunc(objects, func(a, b routeObject) int { return cmp.Compare(a.index, b.index) })
	var c model.Constraints
	for _, object := range objects {
		if err := p.constrain(&c, object); err != nil {
			return err
		}
	}
	if c.IncludeNodes = slices.Compact(c.IncludeNodes); len(c.IncludeNodes)+len(c.ExcludeNodes)+len(c.ExcludeLinks) > 0 {
		c.IncludeNodes, d.Constraints = c.Via(d.Source, d.Destination), &c
	}
	return nil
}

func (p *places) constrain(c *model.Constraints, object routeObject) error {
	warnings := &p.list.Warnings
	switch node, line := p.node(object.uid), p.line(object.uid); {
	case node != "" && object.exclude:
		c.ExcludeNodes = append(c.ExcludeNodes, node)
	case node != "":
		c.IncludeNodes = append(c.IncludeNodes, node)
	case line != nil && object.exclude:
		warnings.AddName("fibres and amplifiers avoided by avoiding every link between their ROADMs", object.uid)
		c.ExcludeLinks = append(c.ExcludeLinks, p.links(line)...)
	case line != nil:
		warnings.AddName("fibres and amplifiers included as the ROADMs at the ends of their line", object.uid)
		if passed := c.IncludeNodes; len(passed) < 2 || !slices.Equal(passed[len(passed)-2:], line) {
			c.IncludeNodes = append(c.IncludeNodes, line...)
		}
	case object.strict:
		return model.Errorf(model.CodeInvalid, "the route has the STRICT hop %.60q, which is no node of the network; "+
			"a fibre or an amplifier is found only with GNPy's network file", object.uid)
	default:
		warnings.AddName("LOOSE hops dropped because the network has no such element", object.uid)
		return nil
	}
	if !object.strict {
		warnings.Note("LOOSE hops are enforced, where GNPy would give them up for want of a route")
	}
	return nil
}
