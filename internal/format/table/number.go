package table

import (
	"regexp"
	"strconv"
	"strings"

	"pce/internal/model"
)

// A number with a decimal point or with a decimal comma, its thousands perhaps grouped.
var (
	pointNumber = regexp.MustCompile(`^[+-]?((\d+|[1-9]\d{0,2}([, ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+)([eE][+-]?\d+)?$`)
	commaNumber = regexp.MustCompile(`^[+-]?((\d+|[1-9]\d{0,2}([. ]\d{3})+)(,\d*)?|,\d+)([eE][+-]?\d+)?$`)

	plainMarks  = strings.NewReplacer("\u202F", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	fromPointed = strings.NewReplacer(",", "", " ", "")
	fromCommaed = strings.NewReplacer(".", "", " ", "", ",", ".")
)

// numberStyle is what a file shows of its decimal mark. It decides values such as 1.234 and 1,234.
type numberStyle struct {
	// 0 in a workbook.
	separator          byte
	sawPoint, sawComma bool
}

// readings returns the values of a cell under each decimal mark, nil where it makes no sense.
func readings(cell string) (byPoint, byComma *float64) {
	const longestNumber = 64
	if cell == "" || len(cell) > longestNumber {
		return nil, nil
	}
	cell = plainMarks.Replace(cell)
	read := func(pattern *regexp.Regexp, plain *strings.Replacer) *float64 {
		if !pattern.MatchString(cell) {
			return nil
		}
		number, err := strconv.ParseFloat(plain.Replace(cell), 64)
		if err != nil {
			return nil
		}
		return &number
	}
	return read(pointNumber, fromPointed), read(commaNumber, fromCommaed)
}

func (s *numberStyle) observe(cell string) {
	if strings.ContainsAny(cell, ".,") {
		byPoint, byComma := readings(cell)
		s.sawPoint = s.sawPoint || (byPoint != nil && byComma == nil)
		s.sawComma = s.sawComma || (byComma != nil && byPoint == nil)
	}
}

// numeral returns a cell without the unit of its column.
func (t *Table) numeral(row Row, column int) string {
	return strings.TrimSpace(strings.TrimSuffix(strings.ToLower(row.Cells[column]), t.schema.Columns[column].Unit))
}

// Number reads a cell of a numeric column; an empty one is nil.
func (t *Table) Number(row Row, column int) (*float64, error) {
	cell := row.Cells[column]
	switch byPoint, byComma := readings(t.numeral(row, column)); {
	case cell == "":
		return nil, nil
	case byPoint == nil && byComma == nil:
		return nil, model.Errorf(model.CodeInvalid, "%s: %.40s is %.40q; it must be a number, or empty", row.Where, t.Headings[column], cell)
	case byPoint == nil:
		return byComma, nil
	case byComma == nil || *byPoint == *byComma:
		return byPoint, nil
	default:
		return t.decide(row, column, byPoint, byComma)
	}
}

// decide chooses between two readings a thousandfold apart: by the file's other numbers, else by
// the convention of its separator when the cell follows it.
func (t *Table) decide(row Row, column int, byPoint, byComma *float64) (*float64, error) {
	const guessed = "numbers read as decimals, though their mark could also group thousands"
	cell, style := row.Cells[column], t.numbers
	hasPoint := strings.Contains(cell, ".")
	switch {
	case style.separator == 0: // A workbook stores true numbers with a point; the rest is typed text.
		if hasPoint {
			return byPoint, nil
		}
	case style.sawPoint && style.sawComma:
	case style.sawPoint, !style.sawComma && hasPoint && style.separator == ',':
		return byPoint, nil
	case style.sawComma:
		return byComma, nil
	case hasPoint && style.separator != ';':
		t.Warnings.Add(guessed, "%q at %s", cell, row.Where)
		return byPoint, nil
	case !hasPoint && style.separator == ';':
		t.Warnings.Add(guessed, "%q at %s", cell, row.Where)
		return byComma, nil
	}
	whole := max(*byPoint, *byComma)
	return nil, model.Errorf(model.CodeInvalid, "%s: %.40s is %q, which may mean %v or %v; write it as %v, or as %.4f",
		row.Where, t.Headings[column], cell, whole, whole/1000, whole, whole/1000)
}
