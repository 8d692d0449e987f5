package sndlib

import (
	"strings"

	"pce/internal/format/draft"
	"pce/internal/format/xmlwalk"
	"pce/internal/model"
)

// ReadXML reads the nodes and links of a <network>.
func ReadXML(root xmlwalk.Element) (*draft.Draft, error) {
	if err := checkRoot(root); err != nil {
		return nil, err
	}
	d := &draft.Draft{NamesLinks: true}
	return d, root.Each(func(part xmlwalk.Element) error {
		switch part.Name {
		case "networkStructure":
			return part.Each(func(list xmlwalk.Element) error { return readXMLList(d, list) })
		case "demands":
			return part.Each(func(xmlwalk.Element) error {
				d.Warnings.Note(demandsIgnored)
				return nil
			})
		}
		return nil
	})
}

func checkRoot(root xmlwalk.Element) error {
	if root.Name != "network" {
		return model.Errorf(model.CodeUnreadable, "%s: the file begins with <%.40s>, not SNDlib's <network>", root.Where(), root.Name)
	}
	return nil
}

func readXMLList(d *draft.Draft, list xmlwalk.Element) error {
	coordinatesType := strings.ToLower(list.Attribute("coordinatesType"))
	return list.Each(func(item xmlwalk.Element) error {
		switch item.Name {
		case "node":
			return readXMLNode(d, item, coordinatesType)
		case "link":
			return readXMLLink(d, item)
		}
		return nil
	})
}

func readXMLNode(d *draft.Draft, element xmlwalk.Element, coordinatesType string) error {
	node := draft.Node{Where: element.Where(), Key: strings.TrimSpace(element.Attribute("id"))}
	point := &node.Position
	switch coordinatesType {
	case "geographical":
		point = &node.LonLat
	case "pixel":
		point = &node.Plane
	}
	err := element.Each(func(child xmlwalk.Element) error {
		return child.Each(func(axis xmlwalk.Element) error {
			value, err := axis.Text()
			switch {
			case err != nil || child.Name != "coordinates":
			case axis.Name == "x":
				point.X, err = draft.Number(axis.Where(), "x", value)
			case axis.Name == "y":
				point.Y, err = draft.Number(axis.Where(), "y", value)
			}
			return err
		})
	})
	if err != nil {
		return err
	}
	return d.AddNode(node)
}

func readXMLLink(d *draft.Draft, element xmlwalk.Element) error {
	link := draft.Link{Where: element.Where(), ID: element.Attribute("id")}
	err := element.Each(func(child xmlwalk.Element) (err error) {
		switch child.Name {
		case "source":
			link.A, err = child.Text()
		case "target":
			link.Z, err = child.Text()
		}
		return err
	})
	if err != nil {
		return err
	}
	return d.AddLink(link)
}
