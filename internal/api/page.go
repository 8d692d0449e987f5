package api

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
)

const (
	defaultPageSize = 100
	maxPageSize     = 1000
)

// Page is one part of a list.
type Page[T any] struct {
	Items []T `json:"items"`
	// The cursor of the following page, or null on the last one.
	Next *string `json:"next" extensions:"x-nullable"`
}

// pager walks a list in order of a key that never changes. Its cursor holds the last key given
// out, so an item that exists throughout a walk comes exactly once, whatever else comes and goes.
type pager struct {
	list  string // in the cursor, so that one from another list is refused
	limit int
	after string
}

func (q *query) limit() int {
	if limit := q.integer("limit", 1, maxPageSize); limit != nil {
		return *limit
	}
	return defaultPageSize
}

// pager reads limit and cursor for a list in order of a text key.
func (q *query) pager(list string) pager {
	p := pager{list: list, limit: q.limit()}
	if cursor := q.text("cursor"); cursor != "" {
		decoded, err := base64.RawURLEncoding.DecodeString(cursor)
		after, ours := strings.CutPrefix(string(decoded), list+":")
		if err != nil || !ours || !printable(after) {
			q.failCursor()
		}
		p.after = after
	}
	return p
}

// numberedPager is pager for a list in order of number. It also returns the last number seen.
func (q *query) numberedPager(list string) (pager, int64) {
	p := q.pager(list)
	if p.after == "" {
		return p, 0
	}
	after, err := strconv.ParseInt(p.after, 10, 64)
	if err != nil {
		q.failCursor()
	}
	return p, after
}

func (q *query) failCursor() {
	q.fail(invalid(`cursor %.40q is not one of this list; pass "next" from its previous page`, q.text("cursor")))
}

// full reports whether count items fill a page and prove that another follows.
func (p pager) full(count int) bool { return count > p.limit }

// cut takes a page from items, which are in order and above the cursor.
func cut[T any](p pager, items []T, key func(T) string) (page []T, next *string) {
	if !p.full(len(items)) {
		return items, nil
	}
	cursor := p.list + ":" + key(items[p.limit-1])
	return items[:p.limit], new(base64.RawURLEncoding.EncodeToString([]byte(cursor)))
}

// sortedIndexes picks a page, in order of key, from count items in any order.
func sortedIndexes(p pager, count int, key func(index int) string) (page []int, next *string) {
	var indexes []int
	for i := range count {
		if key(i) > p.after {
			indexes = append(indexes, i)
		}
	}
	slices.SortFunc(indexes, func(a, b int) int { return strings.Compare(key(a), key(b)) })
	return cut(p, indexes, key)
}

// pageOf describes a page, in order of key, of items in any order.
func pageOf[T, Detail any](p pager, items []T, key func(T) string, describe func(T) Detail) Page[Detail] {
	keys := convert(items, key)
	page, next := sortedIndexes(p, len(keys), func(i int) string { return keys[i] })
	return Page[Detail]{Items: convert(page, func(i int) Detail { return describe(items[i]) }), Next: next}
}

func numberKey[T ~int64](number T) string { return strconv.FormatInt(int64(number), 10) }
