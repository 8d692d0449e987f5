package strictjson

import (
	"cmp"
	"fmt"
	"strings"

	"pce/internal/format/jsonwalk"
	"pce/internal/model"
)

// fault gathers its path on the way out of the decoder, so that valid input pays nothing for paths.
type fault struct {
	code      model.Code
	at        jsonwalk.Value
	path      string
	complaint string
}

func (f *fault) inField(name string) *fault {
	f.path = fmt.Sprintf(".%.60s%s", name, f.path)
	return f
}

func (f *fault) inItem(index int) *fault {
	f.path = fmt.Sprintf("[%d]%s", index, f.path)
	return f
}

func (f *fault) toError() *model.Error {
	subject := strings.TrimPrefix(f.path, ".")
	if f.code == model.CodeUnknownField {
		subject = fmt.Sprintf("unknown field %q;", subject)
	}
	err := model.Errorf(f.code, "%s %s", cmp.Or(subject, "the input"), f.complaint)
	if line := f.at.Line(); line > 1 {
		err.Detail = fmt.Sprintf("line %d: %s", line, err.Detail)
	}
	return err
}

func invalid(at jsonwalk.Value, format string, args ...any) *fault {
	return &fault{code: model.CodeInvalid, at: at, complaint: fmt.Sprintf(format, args...)}
}

func mismatch(at jsonwalk.Value, expected jsonwalk.Kind) *fault {
	return invalid(at, "must be %s, not %s", expected, describe(at))
}

func outOfRange(at jsonwalk.Value) *fault {
	return invalid(at, "is %.40s, which is out of range", at.Raw())
}

func repeated(at jsonwalk.Value) *fault {
	return &fault{code: model.CodeUnreadable, at: at, complaint: "is given twice"}
}

func tooMany(at jsonwalk.Value) *fault {
	return &fault{code: model.CodeTooLarge, at: at, complaint: fmt.Sprintf("is past the limit of %d items in any one list", maxItems)}
}

func unknown(at jsonwalk.Value, name string, known []string) *fault {
	advice := "no fields are expected here"
	if near := nearest(name, known); near != "" {
		advice = fmt.Sprintf("did you mean %q?", near)
	} else if len(known) > 0 {
		advice = "the fields here are " + strings.Join(known, ", ")
	}
	return &fault{code: model.CodeUnknownField, at: at, complaint: advice}
}

func describe(value jsonwalk.Value) string {
	switch kind := value.Kind(); kind {
	case jsonwalk.String:
		return fmt.Sprintf("the string %.40q", value.Text())
	case jsonwalk.Number:
		return fmt.Sprintf("the number %.40s", value.Raw())
	case jsonwalk.Boolean:
		return value.Raw()
	default:
		return string(kind)
	}
}
