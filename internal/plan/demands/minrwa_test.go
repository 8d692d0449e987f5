package demands

import (
	"context"
	"encoding/csv"
	"flag"
	"os"
	"strconv"
	"testing"
	"time"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/testenv"
)

var (
	timeLimit = flag.Duration("limit", 0, "the time limit of each benchmark's plan, in place of its own")
	workers   = flag.Int("workers", 2, "the workers of each benchmark's plan")
)

// readTable returns the rows of one of the min-RWA tables, without the heading.
func readTable(t testing.TB, name string) [][]string {
	t.Helper()
	file, err := os.Open(testenv.SharedFile(t, "data/minrwa/"+name+".csv"))
	must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	must(t, err)
	return rows[1:]
}

func number(t testing.TB, text string) int {
	t.Helper()
	n, err := strconv.Atoi(text)
	must(t, err)
	return n
}

func readInstance(t testing.TB, name string, slots int) (*engine.Engine, Request) {
	t.Helper()
	doc := nettest.Read(t, "data/minrwa/"+name+".links.csv")
	doc.Grid = &model.GridSpec{Slots: &slots}
	var request Request
	for _, row := range readTable(t, name+".demands") {
		d := between(row[0], row[1], number(t, row[2]))
		d.Bidirectional = new(false)
		request.Demands = append(request.Demands, d)
	}
	return newEngine(t, doc), request
}

// countWavelengths checks a plan against an instance's own tables, with no code of the product's.
func countWavelengths(t testing.TB, name string, result *Result) int {
	t.Helper()
	type fibre struct{ from, to string }
	fibres, owed := map[fibre]int{}, map[fibre]int{}
	for _, row := range readTable(t, name+".links") {
		fibres[fibre{row[0], row[1]}]++
		fibres[fibre{row[1], row[0]}]++
	}
	for _, row := range readTable(t, name+".demands") {
		owed[fibre{row[0], row[1]}] += number(t, row[2])
	}
	lit := map[int]map[fibre]int{}
	for _, lsp := range result.LSPs {
		at, wavelength := lsp.Source, lsp.Working.Hops[0].Slot
		if lit[wavelength] == nil {
			lit[wavelength] = map[fibre]int{}
		}
		for _, hop := range lsp.Working.Hops {
			step := fibre{at, hop.To}
			if lit[wavelength][step]++; hop.Slot != wavelength || lit[wavelength][step] > fibres[step] {
				t.Fatalf("wavelength %d cannot go from %s to %s", wavelength, at, hop.To)
			}
			at = hop.To
		}
		owed[fibre{lsp.Source, at}]--
	}
	for ends, count := range owed {
		if count != 0 {
			t.Fatalf("%d lightpaths are missing from %s to %s", count, ends.from, ends.to)
		}
	}
	return len(lit)
}

func TestSetWEndsAtItsOptimum(t *testing.T) {
	for _, row := range readTable(t, "best") {
		if name := row[0]; row[1] == "W" && (!testing.Short() || number(t, row[2]) < 400) {
			t.Run(name, func(t *testing.T) {
				e, request := readInstance(t, name, 128)
				result := solveWith(context.Background(), t, e, request, Options{Patience: 200})
				expect(t, "the count of wavelengths", countWavelengths(t, name, result), number(t, row[3]))
				expect(t, "slots_used", result.SlotsUsed, number(t, row[3]))
				expect(t, "optimal", result.Optimal, true)
			})
		}
	}
}

func TestAGridThatIsJustWideEnoughServesAll(t *testing.T) {
	for name, slots := range map[string]int{"ATT": 20, "NSF.1": 22} {
		e, request := readInstance(t, name, slots)
		result := solveWith(context.Background(), t, e, request, Options{Patience: 500})
		expect(t, "the count of wavelengths", countWavelengths(t, name, result), slots)
	}
}

// BenchmarkMinRWA plans each instance once, in at most a minute for set W and five for the others.
func BenchmarkMinRWA(b *testing.B) {
	for _, row := range readTable(b, "best") {
		name, limit := row[0], 5*time.Minute
		if row[1] == "W" {
			limit = time.Minute
		}
		b.Run(row[1]+"/"+name, func(b *testing.B) {
			e, request := readInstance(b, name, 128)
			result := measure(b, e, request, limit)
			b.ReportMetric(float64(countWavelengths(b, name, result)), "slots")
			b.ReportMetric(float64(result.LowerBound), "bound")
			b.ReportMetric(float64(number(b, row[3])), "best-known")
		})
	}
}

// measure also reports when the plan that it returns was found.
func measure(b *testing.B, e *engine.Engine, request Request, limit time.Duration) (result *Result) {
	b.Helper()
	if *timeLimit > 0 {
		limit = *timeLimit
	}
	for b.Loop() {
		ctx, cancel := context.WithTimeout(b.Context(), limit)
		start, found, last := time.Now(), time.Duration(0), Figures{}
		var err error
		result, err = Solve(ctx, e.State().Clone(), request, Options{Workers: *workers, Progress: func(p Figures) {
			if p.Served != last.Served || p.SlotsUsed != last.SlotsUsed {
				found, last = time.Since(start), p
			}
		}})
		cancel()
		must(b, err)
		b.ReportMetric(found.Seconds(), "found-s")
	}
	checkAccounts(b, request, result)
	return result
}
