// Package gnpy reads the networks, services and equipment of GNPy, in its legacy form and its YANG form.
package gnpy

import (
	"fmt"
	"strings"

	"pce/internal/format/draft"
	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// Wrapper is the key under which the YANG form keeps a network.
const Wrapper = "gnpy-network-topology:topology"

// maxElements is about what a file of the largest size holds when it is written sparingly.
const maxElements = 1_000_000

type role int

const (
	inline role = iota // An amplifier, a splice or anything else that light passes through.
	roadm
	transceiver
	fibre
)

// element is a vertex of GNPy's graph.
type element struct {
	uid      string
	role     role
	lengthKm float64
	next     []*element
	walked   bool
	index    int
	// line has the ROADMs at the ends of the line that an amplifier or fibre is part of.
	line *[2]string
}

func (e *element) where() string { return fmt.Sprintf("elements[%d] (%.60q)", e.index, e.uid) }

type network struct {
	draft    *draft.Draft
	elements []*element
	byUID    map[string]*element
}

// Read makes a node of each ROADM and a link of each chain of fibres between two of them.
func Read(root jsonwalk.Value) (*draft.Draft, error) {
	n, err := readNetwork(root)
	if err != nil {
		return nil, err
	}
	return n.draft, nil
}

func readNetwork(root jsonwalk.Value) (*network, error) {
	root = unwrap(root, Wrapper)
	elements, connections := root.Get("elements"), root.Get("connections")
	if elements.Kind() != jsonwalk.Array || connections.Kind() != jsonwalk.Array {
		return nil, model.Errorf(model.CodeInvalid, `a GNPy network needs the arrays "elements" and "connections"`)
	}
	if elements.Len() > maxElements {
		return nil, model.Errorf(model.CodeTooLarge, "the file is past the limit of %d elements", maxElements)
	}
	n := &network{draft: &draft.Draft{Directed: true}, byUID: map[string]*element{}}
	for index, item := range elements.Items() {
		if err := n.addElement(index, item); err != nil {
			return nil, atLine(item, err)
		}
	}
	if err := n.connect(connections); err != nil {
		return nil, err
	}
	return n, n.traceLinks()
}

func (n *network) addElement(index int, item jsonwalk.Value) (err error) {
	e := &element{uid: scalar(item.Get("uid")), index: index}
	kind := strings.TrimSpace(scalar(item.Get("type")))
	if e.uid == "" || kind == "" {
		return model.Errorf(model.CodeInvalid, `elements[%d] needs a "uid" and a "type"`, index)
	}
	if first, taken := n.byUID[e.uid]; taken {
		return model.Errorf(model.CodeInvalid, "%s: the uid is already that of elements[%d]", e.where(), first.index)
	}
	n.elements, n.byUID[e.uid] = append(n.elements, e), e
	switch strings.ToLower(kind[strings.LastIndexByte(kind, ':')+1:]) {
	case "roadm":
		e.role, err = roadm, n.addNode(e, item.Get("metadata").Get("location"))
	case "transceiver":
		e.role = transceiver
	case "fiber", "ramanfiber":
		e.role = fibre
		e.lengthKm, err = fibreLength(e.where(), item.Get("params"))
	case "edfa", "multiband_amplifier", "fused":
	default:
		n.draft.Warnings.AddName("unknown element types taken to pass light and have no length", kind)
	}
	return err
}

func (n *network) addNode(e *element, location jsonwalk.Value) error {
	node := draft.Node{Where: e.where(), Key: e.uid}
	for _, name := range []string{"latitude", "longitude"} {
		if err := n.draft.SetNodeAttribute(&node, name, scalar(location.Get(name))); err != nil {
			return err
		}
	}
	return n.draft.AddNode(node)
}

func fibreLength(where string, params jsonwalk.Value) (float64, error) {
	length, err := draft.Number(where, "params.length", scalar(params.Get("length")))
	if err != nil {
		return 0, err
	}
	if length == nil || *length < 0 {
		return 0, model.Errorf(model.CodeInvalid, "%s: a fibre needs a params.length of 0 or more", where)
	}
	switch units := scalar(params.Get("length_units")); strings.ToLower(units) {
	case "km", "":
		return *length, nil
	case "m":
		return *length / 1000, nil
	default:
		return 0, model.Errorf(model.CodeInvalid, `%s: params.length_units is %.40q; it must be "km" or "m"`, where, units)
	}
}

func (n *network) connect(connections jsonwalk.Value) error {
	known := map[[2]*element]bool{}
	for index, item := range connections.Items() {
		var ends [2]*element
		for i, name := range []string{"from_node", "to_node"} {
			uid := scalar(item.Get(name))
			if ends[i] = n.byUID[uid]; ends[i] == nil {
				return model.Errorf(model.CodeInvalid, "line %d: connections[%d]: %s is %.60q, but no element has that uid",
					item.Line(), index, name, uid)
			}
		}
		if !known[ends] {
			known[ends], ends[0].next = true, append(ends[0].next, ends[1])
		}
	}
	return nil
}
