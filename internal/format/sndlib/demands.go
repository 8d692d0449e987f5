package sndlib

import (
	"fmt"
	"math"
	"strings"

	"pce/internal/format/demandlist"
	"pce/internal/format/draft"
	"pce/internal/format/xmlwalk"
	"pce/internal/model"
)

const pathsDropped = "the file's admissible paths were dropped: any route may be taken"

// demand is a demand as the file spells it.
type demand struct {
	where, id, source, target string
	size, maxHops             string
}

// ReadNativeDemands reads the DEMANDS of a native file. A size of 1 stands for unitGbps.
func ReadNativeDemands(content string, unitGbps float64, into *demandlist.List) error {
	t := &tokens{rest: content, line: 1}
	if DetectNative(content) {
		t.restOfLine()
	}
	var demands []demand
	for t.peek() != "" {
		name := strings.ToUpper(t.take())
		opened := t.line
		err := t.expect("(", "the name of a section")
		switch {
		case err != nil:
		case name == "META":
			err = t.skipFreeText(opened)
		case name == "DEMANDS":
			demands, err = appendDemands(demands, t, opened)
		default:
			if name == "ADMISSIBLE_PATHS" && t.peek() != ")" {
				into.Warnings.Note(pathsDropped)
			}
			err = t.skipGroup(opened)
		}
		if err != nil {
			return err
		}
	}
	return convert(demands, unitGbps, into)
}

// appendDemands reads lines of: id ( source target ) routing_unit size max_path_length.
func appendDemands(demands []demand, t *tokens, opened int) (_ []demand, err error) {
	for t.peek() != ")" {
		if t.peek() == "" {
			return nil, neverClosed(opened)
		}
		d := demand{where: fmt.Sprintf("line %d", t.line)}
		if d.id, err = t.word("the id of a demand"); err != nil {
			return nil, err
		}
		if d.source, d.target, err = t.pair("source", "target"); err != nil {
			return nil, err
		}
		if _, err = t.word("the demand's routing unit"); err != nil {
			return nil, err
		}
		if d.size, err = t.word("the demand's size"); err != nil {
			return nil, err
		}
		if line := t.line; isWord(t.peek()) && t.line == line {
			d.maxHops = t.take()
		}
		if demands, err = appendDemand(demands, d); err != nil {
			return nil, err
		}
	}
	t.take()
	return demands, nil
}

func appendDemand(demands []demand, d demand) ([]demand, error) {
	if len(demands) == model.MaxPlannedLSPs {
		return nil, model.Errorf(model.CodeTooLarge, "%s: the file is past the limit of %d demands", d.where, model.MaxPlannedLSPs)
	}
	return append(demands, d), nil
}

// ReadXMLDemands reads the <demands> of a <network>. A size of 1 stands for unitGbps.
func ReadXMLDemands(root xmlwalk.Element, unitGbps float64, into *demandlist.List) error {
	if err := checkRoot(root); err != nil {
		return err
	}
	var demands []demand
	err := root.Each(func(part xmlwalk.Element) error {
		if part.Name != "demands" {
			return nil
		}
		return part.Each(func(item xmlwalk.Element) error {
			d, err := readXMLDemand(item, &into.Warnings)
			if err == nil {
				demands, err = appendDemand(demands, d)
			}
			return err
		})
	})
	if err != nil {
		return err
	}
	return convert(demands, unitGbps, into)
}

func readXMLDemand(element xmlwalk.Element, warnings *draft.Warnings) (demand, error) {
	d := demand{where: element.Where(), id: strings.TrimSpace(element.Attribute("id"))}
	parts := map[string]*string{"source": &d.source, "target": &d.target, "demandValue": &d.size, "maxPathLength": &d.maxHops}
	err := element.Each(func(child xmlwalk.Element) (err error) {
		if part := parts[child.Name]; part != nil {
			*part, err = child.Text()
		} else if child.Name == "admissiblePaths" {
			warnings.Note(pathsDropped)
		}
		return err
	})
	return d, err
}

func convert(demands []demand, unitGbps float64, into *demandlist.List) error {
	carrier, oneWay := demandlist.Carrier(into.Topology.Modes), listsBothWays(demands)
	into.Warnings.Note("SNDlib states no unit: a size of 1 was taken as %v Gb/s, and each demand divided among LSPs of up to %v Gb/s",
		unitGbps, carrier.Rate.Gbps())
	if oneWay {
		into.Warnings.Note("the file lists demands in both directions, so each was taken to be one-way")
	} else {
		into.Warnings.Note("the file lists no demand in both directions, so each was taken to be two-way")
	}
	for _, d := range demands {
		size, err := draft.Number(d.where, "the demand's size", d.size)
		switch {
		case err != nil:
			return err
		case size == nil || *size < 0:
			return model.Errorf(model.CodeInvalid, "%s: the demand needs a size of 0 or more", d.where)
		case *size == 0 || (d.source == d.target && d.source != ""):
			into.Warnings.Add("demands dropped for having no size, or one node at both ends", "%.60q", d.id)
			continue
		}
		made := model.Demand{Request: model.Request{Name: d.id, Source: d.source, Destination: d.target, Bidirectional: new(!oneWay)}}
		demandlist.Divide(&made, *size*unitGbps, carrier.Rate)
		if made.Constraints, err = d.constraints(); err != nil {
			return err
		}
		if err := into.Add(d.where, made); err != nil {
			return err
		}
	}
	return nil
}

func (d demand) constraints() (*model.Constraints, error) {
	if strings.EqualFold(d.maxHops, "UNLIMITED") {
		return nil, nil
	}
	hops, err := draft.Number(d.where, "the longest path", d.maxHops)
	if hops == nil {
		return nil, err
	}
	return &model.Constraints{MaxHops: new(int(max(min(*hops, math.MaxInt32), 0)))}, nil
}

func listsBothWays(demands []demand) bool {
	seen := map[[2]string]bool{}
	for _, d := range demands {
		if d.source != d.target && seen[[2]string{d.target, d.source}] {
			return true
		}
		seen[[2]string{d.source, d.target}] = true
	}
	return false
}
