package format

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Inert puts an apostrophe wherever a spreadsheet could see the start of a formula: at the
// start of the text, and after a semicolon, at which some split a line.
func Inert(text string) string {
	parts := strings.Split(text, ";")
	for i, part := range parts {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(part, func(r rune) bool { return unicode.IsSpace(r) || r == '"' }))
		if strings.ContainsRune("=+-@＝＋－＠", first) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
