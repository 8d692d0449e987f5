package simcmd

import (
	"math"

	"pce/internal/cli/display"
	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/sim"
)

// How tables show numbers.
var (
	whole        = report.Style{}
	tenths       = report.Style{Decimals: 1}
	hundredths   = report.Style{Decimals: 2}
	thousandths  = report.Style{Decimals: 3}
	percent      = report.Style{Decimals: 2, Percent: true}
	roughPercent = report.Style{Decimals: 1, Percent: true}
)

// cell takes a key, which is part of the command's contract, and a heading, which may be empty.
func cell(key, heading string, style report.Style, value any) report.Cell {
	return report.Cell{Key: key, Heading: heading, Style: style, Value: value}
}

func label(key, heading string, value any) report.Cell {
	return cell(key, heading, report.Plain, value)
}

// when gives a column its heading, and so a place in the table, only if it has something to say.
func when(relevant bool, heading string) string {
	if relevant {
		return heading
	}
	return ""
}

// sizeCells record the amount of work behind a row.
func sizeCells(r sim.Result) []report.Cell {
	return []report.Cell{label("requests", "", r.Requests), label("warmup", "", r.Warmup), label("seeds", "", len(r.Tallies))}
}

func speedCell(r sim.Result) report.Cell {
	return cell("requests_per_s", "REQUESTS/S", whole, r.Estimate(sim.Tally.RequestsPerSecond).Mean)
}

func blockingAt(priority int) func(sim.Tally) float64 {
	return func(t sim.Tally) float64 { return t.BlockingAt(priority) }
}

// exactPoint is a point with no margin.
func exactPoint(series string, x, y float64) chart.Point {
	return chart.Point{Series: series, X: x, Y: sim.Estimate{Mean: y, Margin: math.NaN()}}
}

// byLoad plots a measure against the load, with one series for each policy.
func byLoad(panel chart.Panel, results []sim.Result, measure func(sim.Tally) float64) chart.Panel {
	panel.XLabel = "Offered load (Erlang)"
	for _, r := range results {
		panel.Points = append(panel.Points, chart.Point{Series: r.Policy.Name, X: r.Traffic.Erlang, Y: r.Estimate(measure)})
	}
	// Bars have no axis for the load.
	if erlang := results[0].Traffic.Erlang; erlang > 0 && erlang == results[len(results)-1].Traffic.Erlang {
		panel.Title += ", " + plain(erlang) + " Erlang"
	}
	return panel
}

func blockingPanel(title string, results []sim.Result) chart.Panel {
	return byLoad(chart.Panel{Title: display.Safe(title), YLabel: "Requests blocked", Percent: true, Log: true}, results, sim.Tally.Blocking)
}
