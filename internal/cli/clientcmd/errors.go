package clientcmd

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/openapi"
)

// The codes of errors that no server sends.
const (
	codeUnreachable    = "unreachable"
	codeOutcomeUnknown = "outcome_unknown"
	codeTimeout        = "timeout"
	codeNotUp          = "not_up"
)

// explainTransport describes a request that got no answer.
func explainTransport(to target, err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return &failure.Error{
			Exit: failure.ExitFailed, Code: "failed", Err: fmt.Errorf("cannot trust %s: %w", to.url, err),
			Hint: "Name its certificate, or its issuer's, with --ca-cert, and use a --server that the certificate covers.",
		}
	}
	if errors.Is(err, http.ErrSchemeMismatch) {
		return failure.Usage("%s does not speak TLS; use http://", to.url)
	}
	return &failure.Error{
		Exit: failure.ExitUnavailable, Code: codeUnreachable, Err: fmt.Errorf("no answer from %s: %w", to.url, err),
		Hint: `Start a server with "pce serve" or "pce demo", or name one with --server or PCE_SERVER.`,
	}
}

// explainAnswer describes an answer with an error status.
func explainAnswer(to target, status int, body []byte) error {
	problem, _ := errors.AsType[*openapi.Problem](openapi.ResponseError(status, body))
	busy := status == http.StatusServiceUnavailable || status == http.StatusBadGateway || status == http.StatusGatewayTimeout
	switch {
	case problem.Code == "" && busy: // a proxy's
		return &failure.Error{Exit: failure.ExitUnavailable, Code: codeUnreachable, Err: problem}
	case problem.Code == "":
		return notOurServer(to, status)
	}
	known := &failure.Error{Exit: failure.ExitFailed, Code: problem.Code, Err: problem, Problem: body}
	switch {
	case busy:
		known.Exit = failure.ExitUnavailable
	case status == http.StatusConflict:
		known.Exit = failure.ExitRefused
	case status == http.StatusUnauthorized:
		known.Hint = `Give another with --token or PCE_TOKEN. If every admin token is lost, see "pce serve --help".`
	}
	return known
}

func notOurServer(to target, status int) error {
	return &failure.Error{
		Exit: failure.ExitFailed, Code: "failed",
		Err:  fmt.Errorf("%s answered %d %s, and not as pce does", to.url, status, http.StatusText(status)),
		Hint: "Check --server or PCE_SERVER, and whether it should start with https://.",
	}
}

// unavailable reports whether the same request may succeed later.
func unavailable(err error) bool {
	return err != nil && failure.Of(err).Exit == failure.ExitUnavailable
}

func hasCode(err error, code string) bool { return err != nil && failure.Of(err).Code == code }

// hint says what to do about an error with the given code. It returns any error that it is given.
func hint(err error, code, advice string) error {
	if hasCode(err, code) {
		failure.Of(err).Hint = advice
	}
	return err
}

func notFound(format string, args ...any) error {
	return &failure.Error{Exit: failure.ExitFailed, Code: "not_found", Err: fmt.Errorf(format, args...)}
}

// inFile says which file an error is about, and keeps its code for scripts. Nil stays nil.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return withCode(fmt.Errorf("%s: %w", path, err))
}

// withCode presents an error that was found here as the server would have.
func withCode(err error) error {
	if code := model.CodeOf(err); code != "" {
		return &failure.Error{Exit: failure.ExitFailed, Code: string(code), Err: err}
	}
	return err
}
