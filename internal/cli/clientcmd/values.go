package clientcmd

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"pce/internal/model"
)

// slotList reads and writes slots as "0,4-7". It is a flag's value.
type slotList []int

func (*slotList) Type() string { return "slots" }

func (l *slotList) Set(text string) error {
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(strings.TrimSpace(part), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first > last || last >= model.MaxSlots {
			return fmt.Errorf("%q is neither a slot nor a range such as 4-7, below %d", part, model.MaxSlots)
		}
		for slot := first; slot <= last; slot++ {
			*l = append(*l, slot)
		}
	}
	return nil
}

func (l slotList) String() string {
	var parts []string
	for start := 0; start < len(l); {
		length := 1
		for start+length < len(l) && l[start+length] == l[start]+length {
			length++
		}
		parts = append(parts, slotRange(l[start], length))
		start += length
	}
	return strings.Join(parts, ",")
}

func slotRange(first, slots int) string {
	if slots == 1 {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d-%d", first, first+slots-1)
}

// parseTime reads a date, which means its first instant, or a date and a time. zone serves if it names none.
func parseTime(text string, zone *time.Location) (at time.Time, readable bool) {
	for _, clock := range []string{"", "T15:04", "T15:04:05", "T15:04Z07:00", "T15:04:05Z07:00"} {
		if at, err := time.ParseInLocation(time.DateOnly+clock, strings.Replace(text, " ", "T", 1), zone); err == nil {
			return at, true
		}
	}
	return at, false
}
