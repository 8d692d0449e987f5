package gnpy

import (
	"math"

	"pce/internal/format/draft"
	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// scalar reads the YANG form's [null] as null.
func scalar(value jsonwalk.Value) string {
	for _, first := range value.Items() {
		if first.Kind() == jsonwalk.Null {
			return ""
		}
	}
	return value.Text()
}

// array returns a member that may be absent. Anything but an array would otherwise pass for an empty one.
func array(object jsonwalk.Value, name string) (jsonwalk.Value, error) {
	member := object.Get(name)
	if kind := member.Kind(); kind != jsonwalk.Array && kind != jsonwalk.Null {
		return member, model.Errorf(model.CodeInvalid, "%s must be an array, not %s", name, kind)
	}
	return member, nil
}

// giga reads a rate in bit/s or a width in Hz as Gb/s or GHz. An absent one is 0.
func giga(object jsonwalk.Value, name string) (float64, error) {
	const least, most = 1e6, 1e17
	value, err := number(object, name)
	switch {
	case value == nil || *value == 0:
		return 0, err
	case *value < least || *value > most:
		return 0, model.Errorf(model.CodeInvalid, "%s is %v; it is in bit/s or Hz, such as 50e9", name, *value)
	}
	return math.Round(*value/1e6) / 1e3, nil
}

func number(object jsonwalk.Value, name string) (*float64, error) {
	text := scalar(object.Get(name))
	value, err := draft.Number("", name, text)
	if err != nil {
		return nil, model.Errorf(model.CodeInvalid, "%s is %.40q; it must be a number", name, text)
	}
	return value, nil
}

func unwrap(root jsonwalk.Value, wrapper string) jsonwalk.Value {
	if wrapped := root.Get(wrapper); wrapped.Kind() != jsonwalk.Null {
		return wrapped
	}
	return root
}

func atLine(item jsonwalk.Value, err error) error {
	return model.Errorf(model.CodeOf(err), "line %d: %v", item.Line(), err)
}
