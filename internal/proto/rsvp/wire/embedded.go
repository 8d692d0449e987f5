package wire

// This file lends other protocols the fields that they take over from RSVP-TE unchanged.

// Layout says how the subobjects of a route are laid out.
type Layout uint8

// The layouts of an explicit, a recorded and an exclude route.
const (
	LayoutExplicit = Layout(classExplicitRoute)
	LayoutRecorded = Layout(classRecordRoute)
	LayoutExcluded = Layout(classExcludeRoute)
)

// ParseRoute decodes bare subobjects, of which there may be none.
func ParseRoute(layout Layout, body []byte) (Route, error) {
	if len(body) == 0 {
		return nil, nil
	}
	return readRoute(class(layout), body)
}

// AppendRoute is the inverse of ParseRoute.
func AppendRoute(b []byte, layout Layout, route Route) ([]byte, error) {
	e := encoder{bytes: b, current: class(layout)}
	e.route(class(layout), route)
	return e.bytes, e.err
}

// CutLabel decodes the label at the start of b, and returns what follows it.
func CutLabel(b []byte) (label Label, rest []byte, ok bool) {
	if label, ok = labelAt(b); !ok {
		return Label{}, nil, false
	}
	return label, b[label.size():], true
}

// AppendLabel appends a bare label.
func AppendLabel(b []byte, label Label) []byte {
	e := encoder{bytes: b}
	e.label(label)
	return e.bytes
}

// ParseTspec decodes the body of a SENDER_TSPEC that has the given C-Type.
func ParseTspec(cType uint8, body []byte) (traffic Traffic, ok bool) {
	if (cType != cTypeFlexiGrid || len(body) != 4) && (cType != cTypeIntServ || len(body) != intServLength) {
		return Traffic{}, false
	}
	traffic, err := readTraffic(classSenderTspec, cType, body)
	return traffic, err == nil
}

// Tspec is the inverse of ParseTspec.
func Tspec(traffic Traffic) (cType uint8, body []byte) {
	var e encoder
	e.traffic(classSenderTspec, traffic)
	return e.bytes[3], e.bytes[4:]
}
