package agent_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pce/internal/agent"
	"pce/internal/proto/rsvp"
)

func TestParseKeys(t *testing.T) {
	secret := strings.Repeat("5e", 16)
	keys, err := agent.ParseKeys("# the first signs\r\n7 " + secret + "\r\n\n281474976710655\t" + secret + "5E hmac-sha-256 # old")
	want := []rsvp.Key{{ID: 7, Secret: bytes.Repeat([]byte{0x5e}, 16)}, {ID: 1<<48 - 1, Algorithm: "hmac-sha-256", Secret: bytes.Repeat([]byte{0x5e}, 17)}}
	if diff := cmp.Diff(want, keys); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}

	for text, want := range map[string]string{
		"# nothing":                     "no key",
		secret:                          "line 1: a key is",
		secret + " 1":                   "line 1: the id",
		"281474976710656 " + secret:     "line 1: the id",
		"\n1 5e5e":                      "line 2: the secret",
		"1 " + secret + "zz":            "line 1: the secret",
		"1 " + secret + " " + secret:    "line 1: the algorithm",
		"1 " + secret + "\n1 " + secret: "line 2: an earlier key",
	} {
		if _, err := agent.ParseKeys(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "5e") {
			t.Errorf("%q gave %v, want %q and no secret", text, err, want)
		}
	}
}
