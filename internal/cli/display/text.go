// Package display writes text that others chose to a terminal, without letting it act there.
package display

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// acts reports whether a character can move the cursor, start an escape or reorder a line.
func acts(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Safe spells out the characters of text that a terminal would act on.
func Safe(text string) string {
	var safe strings.Builder
	for _, r := range text { // bytes that are not UTF-8 come out as U+FFFD
		if acts(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Line writes one formatted line, made safe.
func Line(w io.Writer, format string, args ...any) error {
	_, err := fmt.Fprintln(w, Safe(fmt.Sprintf(format, args...)))
	return err
}

// JSON writes a JSON value, indented.
func JSON(w io.Writer, value []byte) error {
	var indented bytes.Buffer
	if err := json.Indent(&indented, bytes.TrimSpace(value), "", "  "); err != nil {
		return err
	}
	return writeJSON(w, indented.String())
}

// JSONLine writes a JSON value on one line.
func JSONLine(w io.Writer, value []byte) error {
	var compact bytes.Buffer
	if err := json.Compact(&compact, value); err != nil {
		return err
	}
	return writeJSON(w, compact.String())
}

// writeJSON escapes what JSON allows in a string and a terminal acts on. The value stays the same.
func writeJSON(w io.Writer, text string) error {
	var safe strings.Builder
	for _, r := range text {
		if r < 0x7f || !acts(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	_, err := fmt.Fprintln(w, safe.String())
	return err
}
