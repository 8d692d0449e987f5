package api

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// printable reports whether text is fit for an id, a log line and Postgres.
func printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

// joined lists every option for a message.
func joined[T ~string](options []T) string {
	return strings.Join(convert(options, func(option T) string { return string(option) }), ", ")
}

// names spells ids out. It never returns nil, which JSON would write as null.
func names[T fmt.Stringer](ids []T) []string {
	return convert(ids, T.String)
}

// convert maps a list. It never returns nil, which JSON would write as null.
func convert[From, To any](list []From, each func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = each(item)
	}
	return converted
}

// listed never returns nil, which JSON would write as null.
func listed[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// tidy drops the noise of floating-point sums, so that 0.1 and 0.2 km make 0.3.
func tidy(value float64) float64 { return math.Round(value*1e9) / 1e9 }

// timestamp keeps what Postgres keeps, so that a time reads the same after a restart.
func timestamp(at time.Time) time.Time { return at.UTC().Truncate(time.Microsecond) }

func timestampOrNull(at *time.Time) *time.Time {
	if at == nil {
		return nil
	}
	return new(timestamp(*at))
}
