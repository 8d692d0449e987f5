package format_test

import (
	"testing"

	"pce/internal/format"
)

func TestInertDefusesOnlyFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "A-B": "A-B", "a;b": "a;b", "=1+1": "'=1+1", "\t\"@x": "'\t\"@x", "a;-2;＋3": "a;'-2;'＋3",
	} {
		expect(t, text, format.Inert(text), want)
	}
}
