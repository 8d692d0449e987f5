package flagx

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/pflag"
)

// optional leaves its target nil unless the flag is given, so that the server's default applies.
type optional[T any] struct {
	target **T
	kind   string
	parse  func(string) (T, error)
}

func (o optional[T]) String() string {
	if *o.target == nil {
		return ""
	}
	return fmt.Sprint(**o.target)
}

func (o optional[T]) Type() string { return o.kind }

func (o optional[T]) Set(text string) error {
	value, err := o.parse(text)
	if err == nil {
		*o.target = &value
	}
	return err
}

// Text defines an optional flag that takes any text.
func Text[T ~string](flags *pflag.FlagSet, target **T, name, usage string) {
	flags.Var(optional[T]{target, "string", func(text string) (T, error) { return T(text), nil }}, name, usage)
}

// Int defines an optional flag that takes a whole number.
func Int(flags *pflag.FlagSet, target **int, name, usage string) {
	flags.Var(optional[int]{target, "int", func(text string) (int, error) {
		number, err := strconv.Atoi(text)
		if err != nil {
			return 0, errors.New("it must be a whole number")
		}
		return number, nil
	}}, name, usage)
}

// Float defines an optional flag that takes a finite number.
func Float(flags *pflag.FlagSet, target **float64, name, usage string) {
	flags.Var(optional[float64]{target, "number", func(text string) (float64, error) {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return 0, errors.New("it must be a number")
		}
		return number, nil
	}}, name, usage)
}

// Bool defines an optional flag written as --name or --name=false.
func Bool(flags *pflag.FlagSet, target **bool, name, usage string) {
	flags.VarPF(optional[bool]{target, "bool", func(text string) (bool, error) {
		value, err := strconv.ParseBool(text)
		if err != nil {
			return false, errors.New("it must be true or false")
		}
		return value, nil
	}}, name, "", usage).NoOptDefVal = "true"
}
