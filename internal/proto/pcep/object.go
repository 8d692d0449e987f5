package pcep

// Object is one object of a message.
type Object struct {
	Body Body
	// Required is the P flag: the PCE must honour the object. Ignored is the I flag: it has not.
	Required, Ignored bool
}

// Body is what an object holds: one of this package's types, by value.
type Body interface {
	// write appends the body, and returns what belongs in its header.
	write(*writer) (class, uint8)
}

// Objects is the objects of a message, or of one request or report in it.
type Objects []Object

// Find returns the first body of a type.
func Find[T Body](objects Objects) (body T, found bool) {
	for _, object := range objects {
		if body, found = object.Body.(T); found {
			break
		}
	}
	return body, found
}

// All returns every body of a type.
func All[T Body](objects Objects) (bodies []T) {
	for _, object := range objects {
		if body, found := object.Body.(T); found {
			bodies = append(bodies, body)
		}
	}
	return bodies
}

// Requests cuts a PCReq or a PCRep before each RP, and returns what precedes the first too.
func (m Message) Requests() (leading Objects, requests []Objects) {
	for _, object := range m.Objects {
		switch {
		case is[RP](object, classRP):
			requests = append(requests, Objects{object})
		case len(requests) == 0:
			leading = append(leading, object)
		default:
			requests[len(requests)-1] = append(requests[len(requests)-1], object)
		}
	}
	return leading, requests
}

// LSPs cuts a PCRpt, PCUpd or PCInitiate into the parts that concern one LSP each.
func (m Message) LSPs() (parts []Objects) {
	for i, object := range m.Objects {
		if i == 0 || is[SRP](object, classSRP) || (is[LSP](object, classLSP) && !is[SRP](m.Objects[i-1], classSRP)) {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], object)
	}
	return parts
}

// Errors cuts a PCErr into parts, each of which has some errors and what they are about. That
// comes first (RFC 8231 §6.3), or from some clients last.
func (m Message) Errors() (parts []Objects) {
	isError := func(i int) bool { return is[Error](m.Objects[i], classError) }
	for i, object := range m.Objects {
		if i == 0 || (isError(i) == isError(0) && isError(i-1) != isError(0)) {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], object)
	}
	return parts
}

// is reports whether an object is a T, or was meant to be one.
func is[T Body](object Object, c class) bool {
	raw, _ := object.Body.(Raw)
	_, found := object.Body.(T)
	return found || class(raw.Class) == c
}

type class uint8

const (
	classOpen          class = 1
	classRP            class = 2
	classNoPath        class = 3
	classEndPoints     class = 4
	classBandwidth     class = 5
	classMetric        class = 6
	classERO           class = 7
	classRRO           class = 8
	classLSPA          class = 9
	classIRO           class = 10
	classSVEC          class = 11
	classNotification  class = 12
	classError         class = 13
	classLoadBalancing class = 14
	classClose         class = 15
	classXRO           class = 17
	classObjective     class = 21
	classLSP           class = 32
	classSRP           class = 33
	classAssociation   class = 40
	classWA            class = 42
)

type objectKind struct {
	class      class
	objectType uint8
}

var parsers = map[objectKind]func(*reader) Body{
	{classOpen, 1}: readOpen, {classClose, 1}: readClose, {classError, 1}: readError, {classNotification, 1}: readNotification,
	{classRP, 1}: readRP, {classNoPath, 1}: readNoPath, {classMetric, 1}: readMetric, {classLSPA, 1}: readLSPA,
	{classSVEC, 1}: readSVEC, {classObjective, 1}: readObjective, {classWA, 1}: readWA,
	{classEndPoints, 1}: readEndPoints(4), {classEndPoints, 2}: readEndPoints(16), {classEndPoints, 5}: readGeneralizedEndPoints,
	{classBandwidth, 1}: readBandwidth(false), {classBandwidth, 2}: readBandwidth(true),
	{classBandwidth, 3}: readGeneralizedBandwidth(false), {classBandwidth, 4}: readGeneralizedBandwidth(true),
	{classERO, 1}: readERO, {classRRO, 1}: readRRO, {classIRO, 1}: readIRO, {classXRO, 1}: readXRO,
	{classLSP, 1}: readLSP, {classSRP, 1}: readSRP, {classAssociation, 1}: readAssociation,
}

// Raw is an object that was not decoded.
type Raw struct {
	Class, Type uint8
	Bytes       string
	// Fault is the error that answers the object, if it may not be ignored.
	Fault Code
}

func (r Raw) write(w *writer) (class, uint8) {
	w.bytes = append(w.bytes, r.Bytes...)
	w.pad()
	return class(r.Class), r.Type
}

// IsEndPoints reports whether the object was meant to be an END-POINTS.
func (r Raw) IsEndPoints() bool { return class(r.Class) == classEndPoints }

func parseBody(c class, objectType uint8, body []byte) Body {
	fault := CodeUnknownClass
	if parse, known := parsers[objectKind{c, objectType}]; known {
		r := reader{rest: body, fault: new(Code)}
		if parsed := parse(&r); *r.fault == (Code{}) {
			return parsed
		}
		fault = *r.fault
	} else if _, known := parsers[objectKind{c, 1}]; known {
		fault = CodeUnknownType
	} else if c == classLoadBalancing {
		fault = CodeUnsupportedClass
	}
	return Raw{Class: uint8(c), Type: objectType, Bytes: string(body), Fault: fault}
}
