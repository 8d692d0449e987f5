package flagx

import (
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

func TestDuration(t *testing.T) {
	var value time.Duration
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	Duration(flags, &value, "keep", 90*day, "")
	if help := flags.FlagUsages(); !strings.Contains(help, "(default 90d)") {
		t.Errorf("the help is %q", help)
	}
	for text, want := range map[string]time.Duration{"0": 0, "1h30m": 90 * time.Minute, "2d": 48 * time.Hour} {
		if err := flags.Set("keep", text); err != nil || value != want {
			t.Errorf("%s gave %v (%v), want %v", text, value, err, want)
		}
	}
	for _, bad := range []string{"", "7", "-1s", "-1d", "1.5d", "200000d"} {
		if flags.Set("keep", bad) == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestRefuseEmpty(t *testing.T) {
	for line, refused := range map[string]bool{
		"": false, "--plain=a --optional=b --list=c,d --repeated=e": false,
		"--plain=": true, "--optional=": true, "--list=": true, "--list=a,": true, "--repeated=a --repeated=": true,
	} {
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		flags.String("plain", "", "")
		Text(flags, new(*string), "optional", "")
		flags.StringSlice("list", nil, "")
		flags.StringArray("repeated", nil, "")
		if err := flags.Parse(strings.Fields(line)); err != nil {
			t.Fatal(err)
		}
		if err := RefuseEmpty(flags); (err != nil) != refused {
			t.Errorf("%q gave %v", line, err)
		}
		if err := RefuseEmpty(flags, "plain"); (err != nil) != (line == "--plain=") {
			t.Errorf("%q gave %v for --plain alone", line, err)
		}
	}
}
