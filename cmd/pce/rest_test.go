//go:build unix

package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// fixedAdmin is the admin token of the servers that tests call over plain HTTP.
const fixedAdmin = "the-admin-secret-of-the-process-tests"

func newAdmin(t testing.TB) person {
	return newPerson(t).with("PCE_ADMIN_TOKEN="+fixedAdmin, "PCE_TOKEN="+fixedAdmin)
}

var restClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}, Timeout: patience}

// rest sends a request as the admin. Headers are names and values in turn.
func rest(ctx context.Context, method, target string, body io.Reader, headers ...string) (status int, answer string, err error) {
	request, err := http.NewRequestWithContext(ctx, method, target, body)
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Authorization", "Bearer "+fixedAdmin)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := restClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, string(text), err
}

// must sends a request that has to succeed. A body that is not a text goes as JSON.
func (s *server) must(method, path string, body any) string {
	s.t.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		text = asJSON(body)
	}
	status, answer, err := rest(s.t.Context(), method, s.url+"/api/v1"+path, strings.NewReader(text))
	if err != nil || status >= http.StatusMultipleChoices {
		s.t.Fatalf("%s %s: %d %.500s %v", method, path, status, answer, err)
	}
	return answer
}

// eachItem follows a list to its end. The path has a query.
func eachItem[T any](s *server, path string, visit func(T)) {
	s.t.Helper()
	for cursor := ""; ; {
		page := parse[struct {
			Items []T
			Next  *string
		}](s.t, s.must(http.MethodGet, path+cursor, nil))
		for _, item := range page.Items {
			visit(item)
		}
		if page.Next == nil {
			return
		}
		cursor = "&cursor=" + url.QueryEscape(*page.Next)
	}
}

func asJSON(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}
