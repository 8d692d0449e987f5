package clientcmd

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/openapi"
)

// editAttempts bounds how often an edit starts again because another edit came between its read and its write.
const editAttempts = 10

// editor changes some fields of a node, a link or the like, although the API replaces it whole.
type editor struct {
	noun string
	get  func(ctx context.Context, id string) (*http.Response, error)
	put  func(ctx context.Context, id string, body io.Reader, condition openapi.RequestEditorFn) (*http.Response, error)
	// optional lists the fields that --unset takes, with hyphens for underscores.
	optional []string
	// ifAbsent says how to add one, if that is not by --create.
	ifAbsent string
	// merge, if set, takes the place of overlay.
	merge func(element, patch fields) error

	create bool
	unset  []string
}

// editorOf returns the editor of something that has an id in the network.
func editorOf[Params any](s *session, noun string, get getMethod, put putMethod[Params], optional ...string) *editor {
	return &editor{
		noun: noun, optional: optional,
		get: func(ctx context.Context, id string) (*http.Response, error) { return get(ctx, s.network, id) },
		put: func(ctx context.Context, id string, body io.Reader, condition openapi.RequestEditorFn) (*http.Response, error) {
			return put(ctx, s.network, id, nil, jsonType, body, condition)
		},
	}
}

// setting runs a "set" command. changes points to what its flags fill in.
func setting[T any](s *session, e *editor, changes any, render func(T) error) runner {
	return s.inNetwork(func(ctx context.Context, args []string) error {
		body, err := e.apply(ctx, args[0], changes)
		if err != nil {
			return err
		}
		return show(s, body, render)
	})
}

func (e *editor) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&e.create, "create", false, "add the "+e.noun+" if it does not exist")
	e.addUnsetFlag(cmd)
}

func (e *editor) addUnsetFlag(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&e.unset, "unset", nil, "return a `field` to its default: "+strings.Join(e.optional, ", ")+"; repeatable")
	completeFlag(cmd, "unset", completeWords(e.optional...))
}

// fields keeps JSON as it came, so that what this client does not know survives an edit.
type fields map[string]json.RawMessage

// overlay sets the fields of a patch, and removes those that are nil in it.
func (f fields) overlay(patch fields) {
	maps.Copy(f, patch)
	maps.DeleteFunc(f, func(_ string, value json.RawMessage) bool { return value == nil })
}

// apply sets the fields that changes encodes, and returns the element as it then is.
func (e *editor) apply(ctx context.Context, id string, changes any) ([]byte, error) {
	patch, err := e.patch(changes)
	if err != nil {
		return nil, err
	}
	return e.update(ctx, id, func(element fields) error {
		if e.merge != nil {
			return e.merge(element, patch)
		}
		element.overlay(patch)
		return nil
	})
}

// patch has a nil value for each field to unset.
func (e *editor) patch(changes any) (fields, error) {
	encoded, err := json.Marshal(changes)
	if err != nil {
		return nil, err
	}
	patch, err := decode[fields](encoded)
	if err != nil {
		return nil, err
	}
	for _, name := range e.unset {
		field := strings.ReplaceAll(name, "-", "_")
		if !slices.Contains(e.optional, name) {
			return nil, failure.Usage("--unset is %q; it must be one of %s", name, strings.Join(e.optional, ", "))
		}
		if patch[field] != nil {
			return nil, failure.Usage("%s is both set and unset", name)
		}
		patch[field] = nil
	}
	if len(patch) == 0 && !e.create {
		return nil, failure.Usage("give a field to change")
	}
	return patch, nil
}

// update reads an element, changes it and writes it back, all as if nobody else were editing.
func (e *editor) update(ctx context.Context, id string, change func(fields) error) ([]byte, error) {
	for attempt := 1; ; attempt++ {
		body, err := e.updateOnce(ctx, id, change)
		if !hasCode(err, "precondition_failed") || attempt == editAttempts {
			return body, err
		}
	}
}

func (e *editor) updateOnce(ctx context.Context, id string, change func(fields) error) ([]byte, error) {
	var condition openapi.RequestEditorFn
	present, err := e.get(ctx, id)
	element, err := read[fields](bodyOf(present, err))
	switch {
	case err == nil:
		condition = withHeader("If-Match", present.Header.Get("ETag"))
	case hasCode(err, "not_found") && e.create:
		element, condition = fields{}, withHeader("If-None-Match", "*")
	default:
		return nil, hint(err, "not_found", cmp.Or(e.ifAbsent, fmt.Sprintf("To add a new %s, give --create.", e.noun)))
	}
	delete(element, "oper_state") // an alarm may change it meanwhile, and leave the ETag as it is
	if err := change(element); err != nil {
		return nil, err
	}
	body, err := json.Marshal(element)
	if err != nil {
		return nil, err
	}
	return bodyOf(e.put(ctx, id, bytes.NewReader(body), condition))
}
