package model

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mbps is a bit rate in whole megabits a second, so that sums are exact.
type Mbps int64

// FromGbps rounds a decimal rate to whole Mb/s.
func FromGbps(gbps float64) Mbps { return Mbps(math.Round(gbps * 1000)) }

// Gbps returns the rate in gigabits a second.
func (m Mbps) Gbps() float64 { return float64(m) / 1000 }

// MsPerKm is the delay of light in silica fibre, whose group index is 1.468.
const MsPerKm = 1.468 / 299.792458

// KmSlack absorbs rounding when a sum of lengths is compared with a bound.
const KmSlack = 1e-7

// GreatCircleKm returns the distance between two points given in degrees, to the metre.
func GreatCircleKm(lat1, lon1, lat2, lon2 float64) float64 {
	const earthRadiusKm, radians = 6371.0088, math.Pi / 180
	sinLat, sinLon := math.Sin((lat2-lat1)*radians/2), math.Sin((lon2-lon1)*radians/2)
	haversine := sinLat*sinLat + math.Cos(lat1*radians)*math.Cos(lat2*radians)*sinLon*sinLon
	return math.Round(2000*earthRadiusKm*math.Asin(math.Sqrt(min(1, haversine)))) / 1000
}

// CheckID reports why id cannot name something; field says what it was meant to name.
func CheckID(field, id string) error {
	if err := checkID(field, id); err != nil {
		return err
	}
	return nil
}

func checkID(field, id string) *Error {
	switch {
	case id == "":
		return invalid("%s is required", field)
	case strings.TrimSpace(id) == "":
		return invalid("%s must not be blank", field)
	case len(id) > MaxIDBytes:
		return Errorf(CodeTooLarge, "%s %.40q… has %d bytes, past the limit of %d", field, id, len(id), MaxIDBytes)
	case !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl):
		return invalid("%s %q must be printable text", field, id)
	}
	return nil
}

// checkRange accepts an absent value, and refuses NaN.
func checkRange[T int | int64 | float64](field string, value *T, low, high T) *Error {
	if value == nil || (*value >= low && *value <= high) {
		return nil
	}
	return invalid("%s is %v; it must be from %v to %v", field, *value, low, high)
}

// choose checks an enumerated value, and sets an empty one to the first option.
func choose[T ~string](field string, value *T, options ...T) *Error {
	if *value == "" {
		*value = options[0]
	}
	if slices.Contains(options, *value) {
		return nil
	}
	return invalid("%s is %.40q; it must be one of %s", field, *value, List(options))
}

// List quotes the first few names for a message, and counts the rest.
func List[T ~string](names []T) string {
	const shown = 8
	var parts []string
	for _, name := range names[:min(shown, len(names))] {
		parts = append(parts, fmt.Sprintf("%q", name))
	}
	text := strings.Join(parts, ", ")
	if len(names) > shown {
		text += fmt.Sprintf(" and %d more", len(names)-shown)
	}
	return text
}

// Count spells a number of things for a message. The noun's plural must end in a plain "s".
func Count(number int, noun string) string {
	if number != 1 {
		noun += "s"
	}
	return fmt.Sprint(number, " ", noun)
}

func valueOr[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}
