package clientcmd

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"pce/internal/cli/display"
)

// columns says how a table shows items of one type.
type columns[T any] struct {
	headings []any
	row      func(T) []any
}

// list prints every item of a list.
func (c columns[T]) list(ctx context.Context, s *session, fetch pages) error {
	all, err := fetch.all(ctx)
	if err != nil {
		return err
	}
	return c.print(s, all)
}

func (c columns[T]) print(s *session, list listing) error {
	if s.json {
		body, err := json.Marshal(list)
		if err != nil {
			return err
		}
		return display.JSON(s.out, body)
	}
	table := display.NewTable(c.headings...)
	for _, raw := range list.Items {
		item, err := decode[T](raw)
		if err != nil {
			return err
		}
		table.Row(c.row(item)...)
	}
	return table.Print(s.out)
}

// show prints one answer: as it came with --json, else as render does.
func show[T any](s *session, body []byte, render func(T) error) error {
	if s.json {
		return display.JSON(s.out, body)
	}
	value, err := decode[T](body)
	if err != nil {
		return err
	}
	return render(value)
}

// say prints a line for people. With --json there is none.
func (s *session) say(format string, args ...any) error {
	if s.json {
		return nil
	}
	return display.Line(s.out, format, args...)
}

// remark tells people something that is no part of the result.
func (s *session) remark(format string, args ...any) {
	if !s.json {
		_ = display.Line(s.err, format, args...) // the result matters more
	}
}

func (s *session) warn(warnings []string) {
	for _, warning := range warnings {
		s.remark("warning: %s", warning)
	}
}

// tableOf returns nil for no items.
func tableOf[T any](items []T, row func(T) []any, headings ...any) *display.Table {
	if len(items) == 0 {
		return nil
	}
	table := display.NewTable(headings...)
	for _, item := range items {
		table.Row(row(item)...)
	}
	return table
}

// abridge joins the first few of a list.
func abridge(names []string) string {
	const shown = 8
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
