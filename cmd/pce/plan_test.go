//go:build unix

package main

import (
	"syscall"
	"testing"

	"pce/internal/store/storetest"
	"pce/openapi"
)

const ringDemands = "source;destination;count;name;protection\nA;C;2;=east;restorable\nA;" + paulo + ";1;;dedicated\n"

func TestPlansOnAServer(t *testing.T) {
	slow(t)
	p := withRing(t)
	demands := p.write("demands.csv", ringDemands)
	contains(t, p.run("plan", "demands", demands, "--time-limit", "1s"), "=east-2", "3 of 3 served", `"pce plan apply plan-1"`)
	contains(t, p.run("plan", "show", "plan-1", "--csv"), "demand,name,source", "0,'=east-1,A,C,served")
	contains(t, p.run("plan", "apply", "plan-1"), "booked 3 LSPs")
	contains(t, p.fail(3, "plan", "apply", "plan-1"), "only once")
	contains(t, p.run("plan", "failures", "--node", "C"), "node C 2 200", "1 would lose traffic")
	if plan := ask[openapi.Plan](p, "plan", "evacuate", "--link", "SP-C", "--apply"); plan.AppliedAt == nil {
		t.Errorf("the plan was not applied: %+v", plan)
	}
	contains(t, p.run("plan", "failures", "--link", "SP-C"), "0 would lose traffic")
	contains(t, p.run("plan", "delete", "plan-2"), "Deleted")
	contains(t, p.run("plan", "list"), "plan-3 evacuate done", "plan-1 demands done 3 of 3")

	contains(t, p.run("maintenance", "create", "--link", "C-rack", "--for", "1h", "--id", "CHG 1"), "State active", "Clear of traffic yes")
	contains(t, p.run("maintenance", "list"), "CHG 1 active")
	contains(t, p.run("maintenance", "cancel", "CHG 1"), "Cancelled")
	contains(t, p.fail(2, "maintenance", "create", "--link", "C-rack", "--end", "tonight"), "2030-01-31 22:00")

	// What the server lists can be planned on without it.
	files := []string{"--topology", p.write("now.json", p.run("export")), "--lsps", p.write("lsps.json", p.run("lsp", "list", "--json"))}
	if here, there := p.run(append([]string{"plan", "failures", "--csv"}, files...)...), p.run("plan", "failures", "--csv"); here != there {
		t.Errorf("on files:\n%son the server:\n%s", here, there)
	}

	p.importRing("--grid", "flex", "--network", "flex", "--equipment",
		p.write("eqpt.json", `{"Transceiver": [{"type_variety": "T", "mode": [{"format": "m", "bit_rate": 4e11, "min_spacing": 75e9}]}]}`))
	contains(t, p.run("path", "A", "C", "--network", "flex"), "0-5", "T m")
}

func TestPlansOnFiles(t *testing.T) {
	t.Parallel()
	p := newPerson(t)
	topology := p.write("ring.yaml", ring)
	planned := p.feed(ringDemands, "plan", "demands", "-", "--topology", topology, "--slots", "4", "--time-limit", "1s", "--json")
	if plan := parse[openapi.Plan](t, planned.out); len(plan.LSPs) != 3 || plan.State != openapi.PlanStateDone {
		t.Fatalf("got %s", planned.out)
	}
	contains(t, p.run("plan", "failures", "--topology", topology, "--lsps", p.write("lit.json", planned.out), "--each", "node"), "node A 3 300")
	contains(t, p.fail(1, "plan", "demands", p.write("bad.csv", "source,destination\nA,Z\n"), "--topology", topology), "bad.csv: line 2")
	contains(t, p.fail(2, "plan", "defragment", "--topology", topology, "--apply"), "needs a server")
	contains(t, p.fail(2, "plan", "defragment", "--topology", ""), "is empty")
}

func TestPlanOutlivesItsWorkerButNotCtrlC(t *testing.T) {
	slow(t)
	url := storetest.URL(t)
	p := newAdmin(t)
	doomed := p.serve("--database-url", url)
	p.at(doomed).importRing()
	demands := p.write("demands.csv", ringDemands)
	p.at(doomed).run("path", "A", "C")

	// A worker cannot load the network past this lock, so its plan stays running.
	conn := connect(t, url)
	execute(t, conn, "BEGIN; LOCK TABLE down_srlgs")
	awaitWorker := func(id int) {
		eventually(t, "a worker to take the plan", func() (started bool) {
			check(t, conn.QueryRow(t.Context(), "SELECT EXISTS (SELECT FROM plans WHERE id = $1 AND progress > 0)", id).Scan(&started))
			return started
		})
	}
	waiting := p.at(doomed).start("plan", "demands", demands)
	awaitWorker(1)
	if exit := waiting.signal(syscall.SIGINT); exit != 1 {
		t.Errorf("Ctrl-C gave %d: %s", exit, waiting.log)
	}
	contains(t, p.at(doomed).run("plan", "show", "plan-1"), "cancelled by admin")

	contains(t, p.at(doomed).run("plan", "demands", demands, "--detach", "--time-limit", "5s"), "Started plan-2")
	awaitWorker(2)
	survivor := p.at(p.serve("--database-url", url))
	doomed.signal(syscall.SIGKILL)
	execute(t, conn, "COMMIT")
	contains(t, survivor.run("plan", "show", "plan-2", "--wait"), "3 of 3 served")
	var losses int
	if check(t, conn.QueryRow(t.Context(), "SELECT losses FROM plans WHERE id = 2").Scan(&losses)); losses != 1 {
		t.Errorf("the plan lost %d workers, want 1", losses)
	}
}
