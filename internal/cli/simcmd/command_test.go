package simcmd

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/cli/failure"
	"pce/internal/testenv"
)

// execute runs "pce sim" with the words of a line and then further arguments.
func execute(t *testing.T, line string, more ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, diagnostics bytes.Buffer
	cmd := New()
	cmd.SilenceErrors = true
	cmd.SetOut(&out)
	cmd.SetErr(&diagnostics)
	cmd.SetArgs(append(strings.Fields(line), more...))
	err = cmd.ExecuteContext(t.Context())
	return out.String(), diagnostics.String(), err
}

func output(t *testing.T, line string, more ...string) string {
	t.Helper()
	stdout, _, err := execute(t, line, more...)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return stdout
}

func rows(t *testing.T, line string, more ...string) []map[string]any {
	t.Helper()
	var result struct{ Rows []map[string]any }
	if err := json.Unmarshal([]byte(output(t, line+" --json", more...)), &result); err != nil {
		t.Fatal(err)
	}
	return result.Rows
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The columns are a contract: a list may grow, and nothing in it may change. A star marks an estimate.
func TestEveryExperimentInEveryForm(t *testing.T) {
	for _, c := range []struct {
		line, series, columns string
		rows                  int
	}{
		{"run --slots 8 --requests 300", "shortest", "network load_erlang policy blocking* bandwidth_blocking* strongest_blocking* " +
			"weakest_blocking* occupancy* hops* spare_ratio* interrupted_per_1000* interrupted_gbps_per_1000* requests_per_s requests warmup seeds", 6},
		{"blocking --mesh 5:7 --load 90 --requests 300", "ksp-ff:50:hops", "case network load_erlang policy blocking* ratio* published_blocking " +
			"published_error published_agent_blocking bandwidth_blocking* occupancy* hops* requests_per_s requests warmup seeds", 6},
		{"jvwr --nodes 8 --links 14 --slots 20 --requests 200 --curves", "jvwr:0",
			"policy requests_until_1_percent* requests blocking* spare_ratio* load_deviation* occupancy* hops* seeds", 10},
		{"preemption --load 10 --requests 200", "paper-mcbim", "mix load_erlang policy strongest_blocking* weakest_blocking* " +
			"interrupted_per_1000* interrupted_gbps_per_1000* interrupted_per_preemption* interrupted_gbps_per_preemption* requests warmup seeds", 10},
		{"erlang --slots 5 --requests 300", "Erlang B", "slots load_erlang blocking* erlang_b occupancy* requests warmup seeds", 5},
	} {
		t.Run(strings.Fields(c.line)[0], func(t *testing.T) {
			line := c.line + " --seeds 2"
			var columns []string
			for column := range strings.FieldsSeq(c.columns) {
				key, estimate := strings.CutSuffix(column, "*")
				if columns = append(columns, key); estimate {
					columns = append(columns, key+"_ci95")
				}
			}
			records, err := csv.NewReader(strings.NewReader(output(t, line+" --csv"))).ReadAll()
			if err != nil || len(records) != 1+c.rows || !slices.Equal(records[0], columns) {
				t.Errorf("CSV: %v, %v", records, err)
			}
			if got := rows(t, line); len(got) != c.rows || !slices.Equal(slices.Sorted(maps.Keys(got[0])), slices.Sorted(slices.Values(columns))) {
				t.Errorf("JSON: %v", got)
			}
			plot := filepath.Join(t.TempDir(), "plot.svg")
			table := output(t, line, "--plot", plot)
			if parts := strings.Split(table, "\n\n"); len(parts) != 3 || strings.Count(parts[1], "\n") != c.rows || !strings.Contains(parts[1], " ± ") {
				t.Errorf("table:\n%s", table)
			}
			if svg, err := os.ReadFile(plot); err != nil || !bytes.Contains(svg, []byte(">"+c.series+"</text>")) {
				t.Errorf("the plot does not show %s (error: %v)", c.series, err)
			}
		})
	}
}

const triangle = "source,target,km\nA,B,100\nB,C,100\nC,A,100\n"

// Twenty requests are added to a triangle, so the outcome can be worked out by hand.
func TestRunObeysItsFlags(t *testing.T) {
	file := writeFile(t, "triangle.csv", triangle)
	for flags, want := range map[string]map[string]any{
		"":                                 {"network": "triangle", "blocking": 0.0, "hops": 1.0, "spare_ratio": 0.0, "load_erlang": nil, "blocking_ci95": nil},
		"--slots 1":                        {"blocking": 17.0 / 20},
		"--slots 5 --protection dedicated": {"blocking": 15.0 / 20, "spare_ratio": 2.0},
		"--slots 5 --protection dedicated --warmup 5":              {"blocking": 1.0, "occupancy": 1.0},
		"--grid flex --slots 8 --protection dedicated":             {"blocking": 18.0 / 20},
		"--mode 100:1:150 --protection dedicated":                  {"blocking": 1.0, "hops": nil},
		"--mode 100:1:150 --protection dedicated --conversion all": {"blocking": 0.0},
		"--slots 1 --layer packet --bandwidth-gbps 5":              {"blocking": 0.0},
		"--slots 1 --one-way --policy ksp-ff:1 --requests 200":     {"blocking": 194.0 / 200, "policy": "ksp-ff:1:km"},
		"--slots 1 --priority 0,7 --preemption never --warmup 99":  {"interrupted_per_1000": 0.0, "strongest_blocking": 1.0},
	} {
		if !strings.Contains(flags, "--policy") {
			flags += " --policy shortest"
		}
		row := rows(t, "run --add-only --requests 20 --seeds 1 "+flags, "--topology", file)[0]
		for key, value := range want {
			if got, present := row[key]; !present || got != value {
				t.Errorf("%s: %s is %v, want %v", flags, key, got, value)
			}
		}
	}
}

func TestOnlyTheSeedChangesTheFigures(t *testing.T) {
	figures := func(flags string) []map[string]any { return rows(t, "erlang --slots 4 --requests 500 "+flags) }
	if one := figures("--workers 1"); !reflect.DeepEqual(one, figures("--workers 4")) || reflect.DeepEqual(one, figures("--first-seed 50")) {
		t.Error("the figures should follow --first-seed, and not --workers")
	}
}

func TestBlockingSaysWhereItsNetworksComeFrom(t *testing.T) {
	const line = "blocking --case b --seeds 1 --requests 100"
	if _, stderr, err := execute(t, line); err != nil || !strings.Contains(stderr, "generated") {
		t.Errorf("without files it said %q, %v", stderr, err)
	}
	got := rows(t, line, "--data", testenv.SharedFile(t, "data/dynamic"))
	if len(got) != 6 || got[3]["network"] != "usnet" || got[3]["load_erlang"] != 280.0 || got[3]["published_blocking"] != 0.054 || got[5]["published_blocking"] != nil {
		t.Errorf("with files: %v", got)
	}
}

func TestBadFlagsAreRefusedByName(t *testing.T) {
	for _, line := range []string{
		"run --seeds 0", "run --seeds 1001", "run --workers -1", "run --json --csv", "run --plot out.png", "run --plot no/such/out.svg",
		"run --load 0", "run --load NaN", "run --load 1e9", "run --load 9:1", "run --load 1:9:0", "run --load 1:1000", "run --load many",
		"run --requests 0", "run --requests 2000000000", "run --warmup -1", "run --add-only --load 5", "run --add-only --requests 2000000",
		"run --policy best", "run --policy fir:2", "run --policy ksp-ff:0", "run --policy ksp-ff:5:cost", "run --policy jvwr:-1", "run --policy fir,fir",
		"run --layer packet --bandwidth-gbps 5 --policy ksp-ff", "run --layer packet", "run --layer ip", "run --bandwidth-gbps 400", "run --bandwidth-gbps 0",
		"run --grid hex", "run --slots 0", "run --slots 5000", "run --conversion some", "run --mode 100", "run --mode 100:1.5", "run --mode 100:999",
		"run --protection full", "run --disjoint duct", "run --priority 8", "run --preemption always", "run --holding-cutoff 0",
		"run --mesh 14", "run --mesh 5:99", "run --mesh 5000:6000", "run --format gml", "run --topology a.gml --mesh 5:6",
		"blocking --case C", "blocking --mesh 5:6 --data here", "erlang --slots 0", "preemption --mix coarse",
		"crankback --hop-delay -1ms", "crankback --hop-delay 1s", "crankback --computation 1m", "restoration --lsps 0",
		"restoration --cuts -1", "restoration --switch-delay 1s", "restoration --pce-delay -1s", "restoration --mesh 2:1",
		"jvwr --nodes 2", "jvwr --links 3", "jvwr --at 150", "jvwr --at 9000", "jvwr --requests 50", "run --plot=", "run --load=", "run --protection=",
	} {
		flag := strings.TrimSuffix(strings.Fields(line[strings.LastIndex(line, "--"):])[0], "=")
		stdout, _, err := execute(t, line)
		if err == nil || !strings.Contains(err.Error(), flag) || failure.Of(err).Exit != failure.ExitUsage || stdout != "" {
			t.Errorf("%s: got %v, want a usage error that names %s", line, err, flag)
		}
	}
}

func TestUnusableFilesAreRefusedWithTheReason(t *testing.T) {
	for want, args := range map[string][]string{
		"absent.gml":  {"run", "--topology", filepath.Join(t.TempDir(), "absent.gml")},
		"empty":       {"run", "--topology", writeFile(t, "a.csv", "")},
		"two nodes":   {"run", "--topology", writeFile(t, "b.json", `{"nodes": [{"id": "A"}], "links": []}`)},
		"nsfnet.json": {"blocking", "--data", t.TempDir()},
	} {
		if _, _, err := execute(t, "", args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestRangesIncludeTheirEnds(t *testing.T) {
	got, err := parseNumbers("load", []string{"5", "0.1:0.3:0.1", "8:9"}, 0, 10, 6)
	if want := []float64{5, 0.1, 0.2, 0.3, 8, 9}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestProgressBarRewritesOneLineAndLeavesItBlank(t *testing.T) {
	var out bytes.Buffer
	now := time.Unix(1, 0)
	bar := progressBar{out: &out, now: func() time.Time { return now }}
	bar.show(0.01)
	now = now.Add(10 * time.Second)
	bar.show(0.25)
	bar.show(0.26) // too soon to draw again
	bar.clear()
	const line = "[=======                       ]  25%  30s left"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
