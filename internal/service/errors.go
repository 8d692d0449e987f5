package service

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"pce/internal/model"
	"pce/internal/store"
)

// Codes for failures that are not the engine's.
const (
	// CodeUnavailable says that the same request may succeed later.
	CodeUnavailable model.Code = "unavailable"
	// CodeInternal says that the server is at fault. The log has the cause.
	CodeInternal             model.Code = "internal"
	CodeUnauthorized         model.Code = "unauthorized"
	CodeIdempotencyKeyReused model.Code = "idempotency_key_reused"
	// CodeForbidden says that the token is good, but not for this.
	CodeForbidden model.Code = "forbidden"
	// CodeDisplaced ends a Channel whose node has a newer one.
	CodeDisplaced model.Code = "displaced"
)

func noNetwork(name string) error {
	return model.Errorf(model.CodeNotFound, "there is no network %.60q", name)
}

func shuttingDown() error {
	return model.Errorf(CodeUnavailable, "the server is shutting down; try again")
}

func keyReused() error {
	return model.Errorf(CodeIdempotencyKeyReused, "the idempotency key was used for a different request; give each request its own")
}

func outcomeUnknown(cause string) error {
	return model.Errorf(CodeUnavailable, "%s, so the outcome is unknown: the change may have been made. "+
		"Retry with the same idempotency key, or check before you retry", cause)
}

// explain logs a failure and returns what the caller may know of it, which is nothing about
// the database. An error that has been explained, or nil, passes unchanged.
func (s *Service) explain(action string, err error) error {
	if err == nil || model.CodeOf(err) != "" {
		return err
	}
	_, panicked := errors.AsType[*panicError](err)
	switch {
	case errors.Is(err, store.ErrOutcomeUnknown):
		s.log.Error("cannot "+action, "error", err)
		return outcomeUnknown("the database did not confirm the commit")
	case errors.Is(err, store.ErrKeyTaken):
		return keyReused()
	case panicked, errors.Is(err, store.ErrRejected), errors.Is(err, store.ErrCorrupt):
		s.log.Error("cannot "+action, "error", err)
		return model.Errorf(CodeInternal, "the server failed to %s, and nothing was changed; its log has the cause", action)
	case s.running.Err() != nil:
		return shuttingDown()
	case s.health.current().Err() != nil:
		return databaseSilent()
	case errors.Is(err, context.Canceled):
		return model.Errorf(CodeUnavailable, "the request was cancelled")
	}
	s.log.Warn("cannot "+action, "error", err)
	return model.Errorf(CodeUnavailable, "the database is unreachable or busy, and nothing was changed; try again")
}

// explainRepeatable is explain for a statement that commits by itself, and is safe to repeat.
func (s *Service) explainRepeatable(action string, err error) error {
	if err == nil {
		return nil
	}
	s.log.Warn("cannot "+action, "error", err)
	return model.Errorf(CodeUnavailable, "the database did not confirm the change; it is safe to try again")
}

// panicError is a recovered panic.
type panicError struct {
	value any
	stack []byte
}

func (p *panicError) Error() string { return fmt.Sprintf("panic: %v\n%s", p.value, p.stack) }

// guarded turns a panic into an error. The caller must then discard whatever work was changing.
func guarded(work func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &panicError{value, debug.Stack()}
		}
	}()
	return work()
}
