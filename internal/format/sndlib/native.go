// Package sndlib reads the networks and demands of SNDlib, in its native format and as XML.
package sndlib

import (
	"fmt"
	"strings"

	"pce/internal/format/draft"
	"pce/internal/model"
)

const (
	nativeHeader   = "?SNDlib native format"
	demandsIgnored = "the file's demands were not imported"
)

// DetectNative reports whether content begins with the native format's header.
func DetectNative(content string) bool {
	content = strings.TrimSpace(content)
	return strings.EqualFold(content[:min(len(content), len(nativeHeader))], nativeHeader)
}

// ReadNative reads the nodes and links of a native file. Capacities and costs are of no use here.
func ReadNative(content string) (*draft.Draft, error) {
	t := &tokens{rest: content, line: 1}
	if DetectNative(content) {
		header := t.restOfLine()
		if strings.Contains(header, "type: solution") || strings.Contains(header, "type: model") {
			return nil, model.Errorf(model.CodeUnreadable, "this is an SNDlib model or solution, not a topology; import the network file")
		}
	}
	d := &draft.Draft{NamesLinks: true}
	for t.peek() != "" {
		if err := readSection(t, d); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func readSection(t *tokens, d *draft.Draft) error {
	name := t.take()
	opened := t.line
	if err := t.expect("(", "the name of a section"); err != nil {
		return err
	}
	var read func(*tokens, *draft.Draft) error
	switch strings.ToUpper(name) {
	case "META":
		return t.skipFreeText(opened)
	case "NODES":
		read = readNode
	case "LINKS":
		read = readLink
	case "DEMANDS":
		if t.peek() != ")" {
			d.Warnings.Note(demandsIgnored)
		}
		return t.skipGroup(opened)
	default:
		return t.skipGroup(opened)
	}
	for t.peek() != ")" {
		if t.peek() == "" {
			return neverClosed(opened)
		}
		if err := read(t, d); err != nil {
			return err
		}
	}
	t.take()
	return nil
}

// readNode reads: name [ ( longitude latitude ) ].
func readNode(t *tokens, d *draft.Draft) error {
	name, err := t.word("the name of a node")
	if err != nil {
		return err
	}
	node := draft.Node{Where: fmt.Sprintf("line %d", t.line), Key: name}
	if t.peek() == "(" {
		x, y, err := t.pair("longitude", "latitude")
		if err != nil {
			return err
		}
		if node.Position.X, err = draft.Number(node.Where, "longitude", x); err != nil {
			return err
		}
		if node.Position.Y, err = draft.Number(node.Where, "latitude", y); err != nil {
			return err
		}
	}
	return d.AddNode(node)
}

// readLink reads: id ( source target ), then up to four numbers and a list of modules.
func readLink(t *tokens, d *draft.Draft) error {
	const costFields = 4
	id, err := t.word("the id of a link")
	if err != nil {
		return err
	}
	line := t.line
	link := draft.Link{Where: fmt.Sprintf("line %d", line), ID: id}
	if link.A, link.Z, err = t.pair("source", "target"); err != nil {
		return err
	}
	for i := 0; i < costFields && isWord(t.peek()) && t.line == line; i++ {
		if _, err := draft.Number(link.Where, "a capacity or cost", t.take()); err != nil {
			return err
		}
	}
	if t.peek() == "(" {
		t.take()
		if err := t.skipGroup(line); err != nil {
			return err
		}
	}
	return d.AddLink(link)
}
