// Package failure says how a command's error is reported, and with which exit code.
package failure

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"pce/internal/cli/display"
)

// The exit codes. Scripts depend on them, so they never change.
const (
	ExitFailed      = 1
	ExitUsage       = 2
	ExitRefused     = 3
	ExitUnavailable = 4
)

// Error is an error that knows how to present itself.
type Error struct {
	Exit int
	// Code is a stable name for scripts: the server's, if it answered.
	Code string
	Err  error
	// Hint says what to do, if Err does not.
	Hint string
	// Problem is the server's answer, if it was a problem document.
	Problem json.RawMessage
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Usage returns the error for a command line that makes no sense.
func Usage(format string, args ...any) *Error {
	return &Error{Exit: ExitUsage, Code: "usage", Err: fmt.Errorf(format, args...)}
}

// Of returns the Error in err's chain, or else a general one.
func Of(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return &Error{Exit: ExitFailed, Code: "failed", Err: err}
}

// Report writes err for people or as JSON, and returns the exit code.
func Report(w io.Writer, err error, asJSON bool) int {
	known := Of(err)
	if asJSON {
		_ = display.JSON(w, known.asJSON(err.Error())) // there is nowhere left to complain
		return known.Exit
	}
	for line := range strings.Lines("pce: " + err.Error() + "\n" + known.Hint) {
		fmt.Fprintln(w, display.Safe(strings.TrimSuffix(line, "\n")))
	}
	return known.Exit
}

// asJSON takes the whole message, which may say more than e does: that half the work was done, say.
func (e *Error) asJSON(message string) []byte {
	if e.Problem != nil && message == e.Error() {
		return e.Problem
	}
	problem := map[string]any{}
	_ = json.Unmarshal(e.Problem, &problem) // without one, it stays empty
	problem["code"], problem["detail"] = e.Code, strings.TrimSuffix(message+". "+e.Hint, ". ")
	text, _ := json.Marshal(problem) // it holds only what JSON gave
	return text
}
