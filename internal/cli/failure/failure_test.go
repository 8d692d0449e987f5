package failure

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestJSONSaysAllThatTheTextDoes(t *testing.T) {
	refusal := &Error{Exit: ExitRefused, Code: "in_use", Err: errors.New("no"), Problem: []byte(`{"status": 409, "code": "in_use", "detail": "no"}`)}
	for err, want := range map[error]string{
		refusal:                                  `3 { "status": 409, "code": "in_use", "detail": "no" }`,
		fmt.Errorf("half was done: %w", refusal): `3 { "code": "in_use", "detail": "half was done: no", "status": 409 }`,
		errors.New("broken"):                     `1 { "code": "failed", "detail": "broken" }`,
	} {
		var out strings.Builder
		exit := Report(&out, err, true)
		if got := fmt.Sprint(exit, " ", strings.Join(strings.Fields(out.String()), " ")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
