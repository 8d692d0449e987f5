//go:build unix

package program_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"pce/internal/agent/program"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp"
	"pce/internal/testenv"
)

const patience = time.Minute

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, options program.Options) *program.Driver {
	t.Helper()
	if options.Timeout == 0 {
		options.Timeout = patience
	}
	driver, err := program.New(options)
	check(t, err)
	return driver
}

// script is a program of one line, whose $0 is a folder of its own.
func script(t *testing.T, text string) (options program.Options, folder string) {
	folder = t.TempDir()
	return program.Options{Path: "/bin/sh", Args: []string{"-c", text, folder}}, folder
}

func through(owner string, slot int) control.CrossConnect {
	return control.CrossConnect{Owner: owner, In: control.Port{Link: "west", Slot: slot, Width: 2}, Out: control.Port{Link: "east", Slot: slot, Width: 2}}
}

func adding(connects ...control.CrossConnect) control.Change { return control.Change{Add: connects} }

// watch returns a function that waits for the next alarms.
func watch(t *testing.T, driver *program.Driver) (expect func(rsvp.Alarms)) {
	reports := make(chan rsvp.Alarms, 100)
	var watching sync.WaitGroup
	watching.Go(func() { driver.Watch(t.Context(), func(alarms rsvp.Alarms) { reports <- alarms }) })
	t.Cleanup(watching.Wait)
	return func(want rsvp.Alarms) {
		t.Helper()
		select {
		case got := <-reports:
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("alarms are %+v, want %+v", got, want)
			}
		case <-time.After(patience):
			t.Fatalf("no alarms came, want %+v", want)
		}
	}
}

func TestTheExample(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "python3")
	folder := filepath.Join(t.TempDir(), "a switch; $HOME")
	driver := open(t, program.Options{Path: filepath.Join(testenv.Root(t), "examples", "file-switch.py"), Args: []string{folder}})
	holds := func(want ...control.CrossConnect) {
		t.Helper()
		got, err := driver.List(t.Context())
		check(t, err)
		if diff := cmp.Diff(append([]control.CrossConnect{}, want...), got); diff != "" {
			t.Fatal(diff)
		}
	}
	holds()
	foreign, own := through("", 0), through("route 1", 2)
	check(t, driver.Apply(t.Context(), adding(foreign, own, own)).Err)

	refused := driver.Apply(t.Context(), control.Change{Remove: []control.CrossConnect{own}, Add: []control.CrossConnect{through("route 2", 1)}})
	if refused.Err == nil || refused.Unknown || refused.Conflict == nil || *refused.Conflict != foreign {
		t.Errorf("a conflict gave %+v", refused)
	}
	holds(foreign, own)
	check(t, driver.Apply(t.Context(), control.Change{Remove: []control.CrossConnect{own, through("route 1", 0)}}).Err)
	holds(foreign)

	border := func(peering string, slot int) control.Port {
		return control.Port{Peering: peering, Slot: slot, Width: 1}
	}
	check(t, driver.Apply(t.Context(), adding(
		control.CrossConnect{In: border("west", 0), Out: border("east", 0)}, control.CrossConnect{In: border("west", 0), Out: border("east", 1)},
	)).Err)
	if refused := driver.Apply(t.Context(), adding(control.CrossConnect{In: border("west", 1), Out: border("east", 1)})); refused.Conflict == nil {
		t.Errorf("a second cross-connect onto a peering's slot gave %+v", refused)
	}

	expect := watch(t, driver)
	expect(rsvp.Alarms{})
	check(t, os.WriteFile(filepath.Join(folder, "dark-links"), []byte("west\n"), 0o600))
	expect(rsvp.Alarms{DarkLinks: []string{"west"}})
	check(t, os.WriteFile(filepath.Join(folder, "dark-peerings"), []byte("east\n"), 0o600))
	expect(rsvp.Alarms{DarkLinks: []string{"west"}, DarkPeerings: []string{"east"}})
}

func TestRequestsAreAsDocumented(t *testing.T) {
	t.Setenv("PCE_TOKEN", "a secret")
	t.Setenv("SWITCH_HOST", "shelf 1")
	options, folder := script(t, `cat > "$0/request"; echo "{\"ok\": false, \"error\": \"$PCE_TOKEN/$SWITCH_HOST\"}"`)
	driver := open(t, options)
	driver.Configure(control.Config{Node: "A", Grid: *model.Grid{Type: model.GridFixed, SpacingGHz: 50, FirstGHz: 191_350, Slots: 96}.Spec()})
	result := driver.Apply(t.Context(), adding(control.CrossConnect{
		Owner: "route 1", In: control.Port{Client: "lp-1"}, Out: control.Port{Link: "A-B", Slot: 2, Width: 1},
	}))
	if result.Err == nil || result.Err.Error() != "/shelf 1" || result.Unknown {
		t.Errorf("got %+v, want a refusal that shows the operator's variable and not the agent's", result)
	}
	text, err := os.ReadFile(filepath.Join(folder, "request"))
	check(t, err)
	var got, want any
	check(t, json.Unmarshal(text, &got))
	check(t, json.Unmarshal([]byte(`{"version": 1, "op": "apply", "node": "A", "timeout_ms": 60000,
		"grid": {"type": "fixed", "spacing_ghz": 50, "first_thz": 191.35, "slots": 96}, "remove": [],
		"add": [{"owner": "route 1", "in": {"client": "lp-1", "slot": 0, "slots": 0}, "out": {"link": "A-B", "slot": 2, "slots": 1}}]}`), &want))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnUnclearAnswerLeavesTheOutcomeUnknown(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`true`:      "read the program's answer",
		`echo done`: "read the program's answer",
		`echo {}`:   `no "ok"`,
		`echo '{"ok": true}'; echo no shelf >&2; exit 3`:   "exit status 3: no shelf",
		`head -c 20000000 /dev/zero`:                       "more than 16 MiB",
		`head -c 2000000 /dev/zero | tr '\0' x >&2; false`: "exit status 1: xxx",
	} {
		options, _ := script(t, text)
		result := open(t, options).Apply(t.Context(), adding(through("route 1", 0)))
		if result.Err == nil || !result.Unknown || !strings.Contains(result.Err.Error(), want) || len(result.Err.Error()) > 1000 {
			t.Errorf("%s gave %.1100v (unknown: %v), want %q", text, result.Err, result.Unknown, want)
		}
	}
}

func TestAListingMustHoldAList(t *testing.T) {
	t.Parallel()
	options, _ := script(t, `echo '{"ok": true, "crossconnects": []}'`)
	if _, err := open(t, options).List(t.Context()); err == nil {
		t.Error("an answer with no list passed for an empty switch")
	}
}

// pipe makes a named pipe in a folder. Opening it waits for the other end.
func pipe(t *testing.T, folder, name string) string {
	path := filepath.Join(folder, name)
	check(t, syscall.Mkfifo(path, 0o600))
	return path
}

func TestTheTimeoutEndsTheProgramAndItsChildren(t *testing.T) {
	t.Parallel()
	options, folder := script(t, `(sleep 90; echo survived) > "$0/child" & wait`)
	options.Timeout = 3 * time.Second
	child, said := pipe(t, folder, "child"), make(chan []byte, 1)
	go func() {
		text, _ := os.ReadFile(child) // until the last writer has gone
		said <- text
	}()
	if result := open(t, options).Apply(t.Context(), control.Change{}); !result.Unknown || !strings.Contains(fmt.Sprint(result.Err), "did not finish within 3s") {
		t.Errorf("got %+v", result)
	}
	select {
	case <-said:
	case <-time.After(patience):
		t.Error("the program's child outlived it")
	}
}

func TestAStopFinishesWhatHasBegunAndBeginsNothing(t *testing.T) {
	t.Parallel()
	options, folder := script(t, `echo run >> "$0/runs"; cat "$0/answer"`)
	options.Concurrency = 1
	driver, answer := open(t, options), pipe(t, folder, "answer")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	results := make(chan rsvp.Result, 2)
	for range 2 {
		go func() { results <- driver.Apply(ctx, control.Change{}) }()
	}
	running, err := os.OpenFile(answer, os.O_WRONLY, 0)
	check(t, err)
	stop()
	if queued := <-results; queued.Err == nil || queued.Unknown {
		t.Errorf("the change that waited for its turn gave %+v", queued)
	}
	_, err = io.WriteString(running, `{"ok": true}`)
	check(t, err)
	check(t, running.Close())
	check(t, (<-results).Err)
	if runs, _ := os.ReadFile(filepath.Join(folder, "runs")); string(runs) != "run\n" {
		t.Errorf("the runs were %q, want one", runs)
	}
}

func TestAlarmsStandWhileTheWatchFails(t *testing.T) {
	t.Parallel()
	// One run prints and exits, one prints nonsense, one hangs, and the last ends the alarm.
	options, _ := script(t, `echo >> "$0/runs"; case $(($(wc -l < "$0/runs"))) in
		1) printf '{"dark_links": ["b", "a"]}' ;;
		2) echo '{"ok": false}' ;;
		3) echo '{"dark_links": ["a", "b"]}'; sleep 90 ;;
		*) echo '{"failed": true, "dark_links": []}' ;;
	esac`)
	options.Timeout = 3 * time.Second
	expect := watch(t, open(t, options))
	expect(rsvp.Alarms{DarkLinks: []string{"a", "b"}})
	expect(rsvp.Alarms{Failed: true})
}
