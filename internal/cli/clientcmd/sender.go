package clientcmd

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"pce/internal/cli/failure"
	"pce/openapi"
)

const (
	jsonType    = "application/json"
	fileType    = "application/octet-stream"
	eventStream = "text/event-stream"
)

func withHeader(name, value string) openapi.RequestEditorFn {
	return func(_ context.Context, request *http.Request) error {
		request.Header.Set(name, value)
		return nil
	}
}

// withNewKey lets the sender repeat a request.
func withNewKey() openapi.RequestEditorFn { return withHeader("Idempotency-Key", rand.Text()) }

// sender carries the generated client's requests. It turns every answer but a success into
// an error, and repeats the requests that an idempotency key makes safe to repeat.
type sender struct {
	to     target
	client *http.Client
	// pauses holds the wait before each retry.
	pauses []time.Duration
}

func newSender(to target, caCert string) (*sender, error) {
	client, err := newHTTPClient(to, caCert)
	const unit = 250 * time.Millisecond
	return &sender{to: to, client: client, pauses: []time.Duration{unit, 2 * unit, 4 * unit, 8 * unit, 16 * unit}}, err
}

// Do implements openapi.HttpRequestDoer.
func (s *sender) Do(request *http.Request) (*http.Response, error) {
	if s.to.token != "" {
		request.Header.Set("Authorization", "Bearer "+s.to.token)
	}
	var sent atomic.Bool
	ctx := httptrace.WithClientTrace(request.Context(), &httptrace.ClientTrace{WroteHeaders: func() { sent.Store(true) }})
	for attempt := 0; ; attempt++ {
		response, err := s.attempt(ctx, request)
		// A server that was never reached is not waited for.
		if !unavailable(err) || !sent.Load() || request.Header.Get("Idempotency-Key") == "" {
			return response, err
		}
		if attempt == len(s.pauses) || !pause(ctx, s.pauses[attempt]) {
			return nil, &failure.Error{
				Exit: failure.ExitUnavailable, Code: codeOutcomeUnknown,
				Err:  fmt.Errorf("gave up after %d attempts: %w", attempt+1, err),
				Hint: "The request may have taken effect. Check before you repeat it.",
			}
		}
	}
}

func (s *sender) attempt(ctx context.Context, request *http.Request) (response *http.Response, err error) {
	request = request.Clone(ctx)
	if request.GetBody != nil {
		if request.Body, err = request.GetBody(); err != nil {
			return nil, err
		}
	}
	if response, err = s.client.Do(request); err != nil {
		return nil, explainTransport(s.to, err)
	}
	mediaType, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	if response.StatusCode == http.StatusOK && mediaType == eventStream {
		return response, nil
	}

	// Read here, so that an answer cut short counts as a lost connection.
	body, err := io.ReadAll(response.Body)
	response.Body.Close()
	switch {
	case err != nil:
		return nil, explainTransport(s.to, err)
	case response.StatusCode >= http.StatusBadRequest:
		return nil, explainAnswer(s.to, response.StatusCode, body)
	case response.StatusCode >= http.StatusMultipleChoices,
		response.StatusCode != http.StatusNoContent && !strings.HasPrefix(mediaType, "application/"):
		return nil, notOurServer(s.to, response.StatusCode)
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response, nil
}

// pause reports whether the time passed before ctx ended.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
