package report

import (
	"io"
	"math"
	"strings"
	"testing"

	"pce/internal/sim"
)

func example() Report {
	row := func(name string, blocking sim.Estimate) []Cell {
		return []Cell{
			{Key: "name", Heading: "NAME", Value: name},
			{Key: "blocking", Heading: "BLOCKED", Style: Style{Decimals: 1, Percent: true}, Value: blocking},
			{Key: "seeds", Value: 3},
		}
	}
	return Report{Title: "Title", Notes: []string{"Note."}, Rows: [][]Cell{
		row("=1+1", sim.Estimate{Mean: 0.125, Margin: 0.01}),
		row("a,\x1b", sim.Estimate{Mean: math.NaN(), Margin: math.NaN()}),
	}}
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTheThreeForms(t *testing.T) {
	r := example()
	for got, want := range map[string]string{
		written(t, r.WriteTable): "Title\n\nNAME    BLOCKED\n=1+1    12.5 ± 1.0%\na,\\x1b  -\n\nNote.\n",
		written(t, r.WriteCSV):   "name,blocking,blocking_ci95,seeds\n'=1+1,0.125,0.01,3\n\"a,\x1b\",,,3\n",
		strings.Join(strings.Fields(written(t, r.WriteJSON)), ""): `{"rows":[{"name":"=1+1","blocking":0.125,"blocking_ci95":0.01,"seeds":3},` +
			`{"name":"a,\u001b","blocking":null,"blocking_ci95":null,"seeds":3}]}`,
	} {
		if got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
