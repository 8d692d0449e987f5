package api

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pce/internal/model"
)

// query reads parameters and keeps the first fault, so that a handler checks once.
type query struct {
	values url.Values
	err    error
}

// repeatable ends the declared name of a parameter that may be given several times.
const repeatable = "..."

// parseQuery refuses a parameter that is not declared, is repeated without leave, or is not printable text.
// It refuses an empty one too, or a client's unset variable would turn a filter off.
func parseQuery(raw string, declared []string) (*query, error) {
	values, err := url.ParseQuery(raw)
	if err != nil {
		return nil, model.Errorf(model.CodeUnreadable, "the query cannot be read: %v", err)
	}
	known := convert(declared, func(name string) string { return strings.TrimSuffix(name, repeatable) })
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch given := values[name]; {
		case len(known) == 0:
			return nil, model.Errorf(model.CodeUnknownField, "unknown query parameter %.60q; this route takes none", name)
		case !slices.Contains(known, name):
			return nil, model.Errorf(model.CodeUnknownField, "unknown query parameter %.60q; this route takes %s", name, joined(known))
		case len(given) > 1 && !slices.Contains(declared, name+repeatable):
			return nil, invalid("the query parameter %q is given %d times; give it once", name, len(given))
		case slices.ContainsFunc(given, func(value string) bool { return !printable(value) }):
			return nil, invalid("the query parameter %q must be printable text", name)
		case slices.Contains(given, "") && name != "cursor" && name != "q":
			return nil, invalid("the query parameter %q is empty; give it a value, or leave it out", name)
		}
	}
	return &query{values: values}, nil
}

func (q *query) fail(err error) {
	if q.err == nil {
		q.err = err
	}
}

// text returns a parameter, or "" if it is absent or empty.
func (q *query) text(name string) string { return q.values.Get(name) }

// integer returns nil if the parameter is absent.
func (q *query) integer(name string, low, high int) *int {
	if !q.values.Has(name) {
		return nil
	}
	number, err := strconv.Atoi(q.text(name))
	if err != nil || number < low || number > high {
		q.fail(invalid("%s is %.40q; it must be a whole number from %d to %d", name, q.text(name), low, high))
		return nil
	}
	return &number
}

// boolean returns nil if the parameter is absent.
func (q *query) boolean(name string) *bool {
	if text := choice(q, name, "true", "false"); text != "" {
		return new(text == "true")
	}
	return nil
}

func (q *query) flag(name string, fallback bool) bool {
	if value := q.boolean(name); value != nil {
		return *value
	}
	return fallback
}

// list returns the values of a repeatable parameter, or nil if it is absent.
func (q *query) list(name string) []string {
	if count := len(q.values[name]); count > maxPageSize {
		q.fail(model.Errorf(model.CodeTooLarge, "the query parameter %q is given %d times, past the limit of %d", name, count, maxPageSize))
		return nil
	}
	return q.values[name]
}

// lspIDs reads a repeatable parameter into ascending order, each id once. It returns nil if that is absent.
func (q *query) lspIDs(name string) []model.LSPID {
	var ids []model.LSPID
	for _, text := range q.list(name) {
		id, valid := model.ParseLSPID(text)
		if !valid {
			q.fail(invalid("%s is %.40q; it must be the id of one LSP, such as lsp-7. Repeat the parameter for several", name, text))
			return nil
		}
		ids = append(ids, id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// choice returns "" if the parameter is absent.
func choice[T ~string](q *query, name string, options ...T) T {
	value := T(q.text(name))
	if q.values.Has(name) && !slices.Contains(options, value) {
		q.fail(invalid("%s is %.40q; it must be one of %s", name, value, joined(options)))
		return ""
	}
	return value
}
