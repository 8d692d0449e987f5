// Package strictjson decodes JSON and refuses whatever would otherwise be ignored: unknown or
// repeated fields, wrong types and trailing data.
package strictjson

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"pce/internal/format/jsonwalk"
	"pce/internal/format/text"
	"pce/internal/model"
)

// maxItems bounds every array, since an item takes far more memory than its text.
const maxItems = model.MaxLinks

// Decode fills the value that into points to. Field names are case-sensitive, and null leaves a
// field as it is. Every fault in data is a *model.Error that names its place. It panics on a type
// that no request has: a map, an interface or an embedded pointer.
func Decode(data []byte, into any) error {
	if len(data) > model.MaxFileBytes {
		return model.Errorf(model.CodeTooLarge, "%d bytes is past the limit of %d", len(data), model.MaxFileBytes)
	}
	content, err := text.DecodeUnicode(data)
	if err != nil {
		return err
	}
	root, err := jsonwalk.Parse(content)
	if err != nil {
		return err
	}
	return DecodeValue(root, into)
}

// DecodeValue is Decode for JSON that is already parsed.
func DecodeValue(root jsonwalk.Value, into any) error {
	target := reflect.ValueOf(into)
	if target.Kind() != reflect.Pointer || target.IsNil() {
		panic(fmt.Sprintf("strictjson: %T is not a pointer to decode into", into))
	}
	if bad := decode(root, target.Elem()); bad != nil {
		return bad.toError()
	}
	return nil
}

func decode(value jsonwalk.Value, target reflect.Value) *fault {
	if value.Kind() == jsonwalk.Null {
		return nil
	}
	if target.Kind() == reflect.Pointer {
		if target.IsNil() {
			target.Set(reflect.New(target.Type().Elem()))
		}
		return decode(value, target.Elem())
	}
	switch into := target.Addr().Interface().(type) {
	case *time.Time:
		return decodeTime(value, into)
	case json.Unmarshaler, encoding.TextUnmarshaler:
		if err := json.Unmarshal([]byte(value.Raw()), into); err != nil {
			return invalid(value, "cannot be %s", describe(value))
		}
		return nil
	}
	switch kind := target.Kind(); {
	case kind == reflect.Struct:
		return decodeStruct(value, target)
	case kind == reflect.Slice:
		return decodeSlice(value, target)
	case target.CanInt() || target.CanUint():
		return decodeInteger(value, target)
	}
	return decodeScalar(value, target)
}

// decodeTime refuses a time that could be stored, but never written as JSON in UTC again.
func decodeTime(value jsonwalk.Value, into *time.Time) *fault {
	if err := json.Unmarshal([]byte(value.Raw()), into); err != nil {
		return invalid(value, "cannot be %s; write a time with its zone, as in 2030-01-31T22:00:00Z", describe(value))
	}
	if year := into.UTC().Year(); year < 1 || year > 9999 {
		return invalid(value, "is in the year %d in UTC; it must be from 1 to 9999", year)
	}
	return nil
}

func decodeStruct(value jsonwalk.Value, target reflect.Value) *fault {
	if value.Kind() != jsonwalk.Object {
		return mismatch(value, jsonwalk.Object)
	}
	fields := fieldsOf(target.Type())
	seen := make([]bool, len(fields.names))
	for name, member := range value.Members() {
		position, known := fields.position[name]
		if !known {
			return unknown(member, name, fields.names).inField(name)
		}
		if seen[position] {
			return repeated(member).inField(name)
		}
		seen[position] = true
		if bad := decode(member, target.FieldByIndex(fields.indexes[position])); bad != nil {
			return bad.inField(name)
		}
	}
	return nil
}

func decodeSlice(value jsonwalk.Value, target reflect.Value) *fault {
	if value.Kind() != jsonwalk.Array {
		return mismatch(value, jsonwalk.Array)
	}
	count := value.Len()
	if count > maxItems {
		return tooMany(value)
	}
	target.Set(reflect.MakeSlice(target.Type(), count, count))
	for index, item := range value.Items() {
		// A null item cannot be absent, and would pass for a 0 or an empty id.
		if item.Kind() == jsonwalk.Null {
			return invalid(item, "cannot be null").inItem(index)
		}
		if bad := decode(item, target.Index(index)); bad != nil {
			return bad.inItem(index)
		}
	}
	return nil
}

// decodeInteger accepts 96.0 and 1e2, which many encoders write for whole numbers.
func decodeInteger(value jsonwalk.Value, target reflect.Value) *fault {
	const expected = "a whole number"
	if value.Kind() != jsonwalk.Number {
		return mismatch(value, expected)
	}
	digits := value.Raw()
	if strings.ContainsAny(digits, ".eE") {
		number, err := strconv.ParseFloat(digits, 64)
		if err != nil || math.Abs(number) > 1<<53 {
			return outOfRange(value)
		}
		if number != math.Trunc(number) {
			return mismatch(value, expected)
		}
		digits = strconv.FormatInt(int64(number), 10)
	}
	if target.CanUint() {
		number, err := strconv.ParseUint(digits, 10, target.Type().Bits())
		if err != nil {
			return outOfRange(value)
		}
		target.SetUint(number)
		return nil
	}
	number, err := strconv.ParseInt(digits, 10, target.Type().Bits())
	if err != nil {
		return outOfRange(value)
	}
	target.SetInt(number)
	return nil
}

func decodeScalar(value jsonwalk.Value, target reflect.Value) *fault {
	switch {
	case target.Kind() == reflect.String:
		if value.Kind() != jsonwalk.String {
			return mismatch(value, jsonwalk.String)
		}
		// A named type is a choice among words, and an empty one would pass for its default.
		if value.Text() == "" && target.Type() != reflect.TypeFor[string]() {
			return invalid(value, "cannot be empty; give a value, or leave it out")
		}
		// A copy, so that one long-lived id does not keep the whole input in memory.
		target.SetString(strings.Clone(value.Text()))
	case target.Kind() == reflect.Bool:
		if value.Kind() != jsonwalk.Boolean {
			return mismatch(value, jsonwalk.Boolean)
		}
		target.SetBool(value.Raw() == "true")
	case target.CanFloat():
		if value.Kind() != jsonwalk.Number {
			return mismatch(value, jsonwalk.Number)
		}
		number, err := strconv.ParseFloat(value.Raw(), target.Type().Bits())
		if err != nil {
			return outOfRange(value)
		}
		target.SetFloat(number)
	default:
		panic(fmt.Sprintf("strictjson: cannot decode into a %s", target.Type()))
	}
	return nil
}
