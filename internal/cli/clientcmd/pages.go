package clientcmd

import (
	"context"
	"encoding/json"
	"math"
	"net/http"
	"strconv"

	"pce/openapi"
)

const pageSize = 1000

// pages asks for one page of a list, which the editor puts in the request.
type pages func(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error)

// pagesOf takes a method of the client that lists something in a network. The filter may be nil.
func pagesOf[Filter any](s *session, list func(context.Context, string, *Filter, ...openapi.RequestEditorFn) (*http.Response, error), filter *Filter) pages {
	return func(ctx context.Context, page openapi.RequestEditorFn) (*http.Response, error) {
		return list(ctx, s.network, filter, page)
	}
}

// pageAt leaves a filter's own cursor in place if it is given none.
func pageAt(cursor *string, limit int) openapi.RequestEditorFn {
	return func(_ context.Context, request *http.Request) error {
		query := request.URL.Query()
		if query.Set("limit", strconv.Itoa(limit)); cursor != nil {
			query.Set("cursor", *cursor)
		}
		request.URL.RawQuery = query.Encode()
		return nil
	}
}

// listing holds items as the server sent them, so that --json shows fields newer than this client.
type listing struct {
	Items []json.RawMessage `json:"items"`
	Next  *string           `json:"next"`
}

// first joins pages until it has the given number of items or the list ends.
func (fetch pages) first(ctx context.Context, limit int) (listing, error) {
	all := listing{Items: []json.RawMessage{}}
	for cursor := (*string)(nil); ; {
		page, err := read[listing](bodyOf(fetch(ctx, pageAt(cursor, min(limit, pageSize)))))
		if err != nil {
			return all, err
		}
		all.Items = append(all.Items, page.Items...)
		if cursor = page.Next; cursor == nil || len(all.Items) >= limit {
			all.Items = all.Items[:min(len(all.Items), limit)]
			return all, nil
		}
	}
}

func (fetch pages) all(ctx context.Context) (listing, error) { return fetch.first(ctx, math.MaxInt) }

// collect returns every item of a list.
func collect[T any](ctx context.Context, fetch pages) ([]T, error) {
	list, err := fetch.all(ctx)
	if err != nil {
		return nil, err
	}
	items := make([]T, len(list.Items))
	for i, item := range list.Items {
		if items[i], err = decode[T](item); err != nil {
			return nil, err
		}
	}
	return items, nil
}
