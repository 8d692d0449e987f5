// Package flagx adds environment variables, optional values and durations in days to pflag.
package flagx

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
)

const variableAnnotation = "pce_variable"

// BindEnv lets PCE_SOME_NAME stand in for each --some-name, and says so in the help.
func BindEnv(flags *pflag.FlagSet, names ...string) {
	for _, name := range names {
		variable := "PCE_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		flags.Lookup(name).Usage += " [$" + variable + "]"
		_ = flags.SetAnnotation(name, variableAnnotation, []string{variable}) // the flag exists
	}
}

// ApplyEnv fills the bound flags that the command line left out. They still count as unchanged.
// Variables are never made defaults, since the help prints those and some are secrets.
func ApplyEnv(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		for _, variable := range flag.Annotations[variableAnnotation] {
			if value := os.Getenv(variable); value != "" && !flag.Changed && flag.Value.Set(value) != nil {
				err = failure.Usage("%s is not a valid value for --%s", variable, flag.Name)
			}
		}
	})
	return err
}

// RefuseEmpty keeps an unset shell variable from choosing a flag's default, which may be
// another database, another server or every interface. Without names it checks every flag.
func RefuseEmpty(flags *pflag.FlagSet, names ...string) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && isEmpty(flag.Value) && (len(names) == 0 || slices.Contains(names, flag.Name)) {
			err = failure.Usage("--%s is empty", flag.Name)
		}
	})
	return err
}

func isEmpty(value pflag.Value) bool {
	if list, isList := value.(pflag.SliceValue); isList {
		return len(list.GetSlice()) == 0 || slices.Contains(list.GetSlice(), "")
	}
	return value.String() == ""
}
