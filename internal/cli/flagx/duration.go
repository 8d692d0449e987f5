package flagx

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

const day = 24 * time.Hour

// ParseDuration is time.ParseDuration with whole days, such as 30d, and without negative times.
func ParseDuration(text string) (time.Duration, error) {
	parsed, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16) // more would overflow
		parsed = time.Duration(days) * day
	}
	if err != nil || parsed < 0 {
		return 0, errors.New("it must be like 90s, 12h or 30d")
	}
	return parsed, nil
}

// Duration defines a flag that takes what ParseDuration does.
func Duration(flags *pflag.FlagSet, target *time.Duration, name string, value time.Duration, usage string) {
	*target = value
	flags.Var((*duration)(target), name, usage)
}

type duration time.Duration

func (*duration) Type() string { return "time" }

func (d *duration) Set(text string) error {
	parsed, err := ParseDuration(text)
	if err == nil {
		*d = duration(parsed)
	}
	return err
}

func (d *duration) String() string {
	switch value := time.Duration(*d); {
	case value == 0:
		return "0" // which the help does not print as a default
	case value%day == 0:
		return strconv.Itoa(int(value/day)) + "d"
	default:
		return value.String()
	}
}
