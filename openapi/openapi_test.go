package openapi_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"pce/openapi"
)

func TestResponseError(t *testing.T) {
	if err := openapi.ResponseError(204, nil); err != nil {
		t.Errorf("204 gives %v", err)
	}
	for _, c := range []struct {
		status           int
		body, code, text string
	}{
		{409, `{"status": 409, "code": "no_route", "detail": "nothing joins them"}`, "no_route", "nothing joins them"},
		{502, `<html>a proxy's page</html>`, "", "the server answered 502 Bad Gateway"},
		{404, `{"message": "another server"}`, "", "the server answered 404 Not Found"},
	} {
		problem, ok := errors.AsType[*openapi.Problem](openapi.ResponseError(c.status, []byte(c.body)))
		if !ok || problem.Status != c.status || problem.Code != c.code || problem.Error() != c.text {
			t.Errorf("%s gives %+v", c.body, problem)
		}
	}
}

func TestEmptyDownSRLGsAreSentAndAbsentOnesAreNot(t *testing.T) {
	for _, down := range [][]string{nil, {}} {
		text, err := json.Marshal(openapi.NetworkDocument{DownSRLGs: down})
		if err != nil || strings.Contains(string(text), "down_srlgs") != (down != nil) {
			t.Errorf("%#v is written as %s, %v", down, text, err)
		}
	}
}

func TestDotsInIDsAreNotStepsInThePath(t *testing.T) {
	for id, escaped := range map[string]string{".": "%2E", "..": "%2E%2E", "...": "...", "../a": "..%2Fa"} {
		request, err := openapi.NewDeleteNodeRequest("http://127.0.0.1/pce/", id, id, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := request.URL.RequestURI(), "/pce/api/v1/networks/"+escaped+"/nodes/"+escaped; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
