// Package openapi holds the OpenAPI 3 document of the REST API, and a Go client generated from it.
//
//	client, err := openapi.NewClientWithResponses(server, openapi.WithToken(token))
//	...
//	reply, err := client.CreateLSPWithResponse(ctx, "core", nil, openapi.LSPRequest{Source: "A", Destination: "B"})
//	if err == nil {
//		err = openapi.ResponseError(reply.StatusCode(), reply.Body)
//	}
package openapi

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
)

//go:generate go -C ../tools run ./specgen .. ../openapi/openapi.json
//go:generate go tool -modfile=../tools/go.mod oapi-codegen -config client.yaml openapi.json
//go:generate gofmt -w -r "serverURL.Parse(operationPath) -> serverURL.Parse(keepDots(operationPath))" client.gen.go

//go:embed openapi.json
var document string

// Document returns the OpenAPI document as JSON.
func Document() []byte { return []byte(document) }

// WithToken makes a client send a bearer token with every request.
func WithToken(token string) ClientOption {
	return WithRequestEditorFn(func(_ context.Context, request *http.Request) error {
		request.Header.Set("Authorization", "Bearer "+token)
		return nil
	})
}

// ResponseError returns nil for a status below 400, and otherwise a *Problem. An answer that
// holds no problem, such as a proxy's, gives one with an empty Code.
func ResponseError(status int, body []byte) error {
	if status < http.StatusBadRequest {
		return nil
	}
	var problem Problem
	if json.Unmarshal(body, &problem) == nil && problem.Code != "" {
		return &problem
	}
	title := http.StatusText(status)
	return &Problem{Type: "about:blank", Title: title, Status: status, Detail: fmt.Sprintf("the server answered %d %s", status, title)}
}

func (p *Problem) Error() string { return p.Detail }

// keepDots escapes the ids "." and ".." in a path that starts with "./". They would otherwise be
// read as steps, and send the request to another route.
func keepDots(path string) string {
	segments := strings.Split(path, "/")
	for i := 1; i < len(segments); i++ {
		if segments[i] == "." || segments[i] == ".." {
			segments[i] = strings.Repeat("%2E", len(segments[i]))
		}
	}
	return strings.Join(segments, "/")
}
