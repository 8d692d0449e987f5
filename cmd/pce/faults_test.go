//go:build unix

package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pce/internal/store/pgtest"
	"pce/internal/testenv"
)

var (
	faultCount = flag.Int("faults", 5, "how many faults TestReplicasUnderFaults causes")
	faultSeed  = flag.Uint64("fault-seed", 1, "the seed of its faults and requests")
	sabotage   = flag.String("sabotage", "", `to see it fail: "lock" takes the network's lock out, and "all" also the schema's guards`)
)

const (
	faultClients = 32
	// callsBetweenFaults is how much must be answered after a fault for the service to count as back.
	callsBetweenFaults = 300
)

// TestReplicasUnderFaults runs two real replicas under 32 clients while they and their database
// fail. Then nothing acknowledged may be missing, and the history must be linearizable.
func TestReplicasUnderFaults(t *testing.T) {
	slow(t)
	python, audit := testenv.Tool(t, "python3"), testenv.SharedFile(t, "tools/audit.py")
	d := deploy(t)
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	w := newWorkload(t, d)
	for client := range faultClients {
		running.Go(func() { w.run(ctx, client) })
	}

	faults := []struct {
		name  string
		cause func(*replica)
	}{
		{"kill -9", d.kill},
		{"pause with the lock", d.pauseWithLock},
		{"Postgres crash", d.crashDatabase},
		{"cut before the commit arrives", func(r *replica) { d.cutCommit(r, false) }},
		{"cut before the commit is answered", func(r *replica) { d.cutCommit(r, true) }},
	}
	random, caused := rand.New(rand.NewPCG(*faultSeed, 0)), map[string]int{}
	for i := 0; i < *faultCount && !t.Failed(); i++ {
		if i%len(faults) == 0 { // so that a short run has every kind
			random.Shuffle(len(faults), func(a, b int) { faults[a], faults[b] = faults[b], faults[a] })
		}
		w.awaitCalls(callsBetweenFaults)
		fault := faults[i%len(faults)]
		fault.cause(d.replicas[random.IntN(len(d.replicas))])
		caused[fault.name]++
	}
	w.awaitCalls(callsBetweenFaults)
	stop()
	running.Wait()
	t.Logf("%v; %d calls, %d of which were repeated", caused, w.calls.Load(), w.repeated.Load())

	w.checkHistory()
	for _, r := range d.replicas {
		s := r.server.Load()
		w.checkInventory(s)
		command := exec.CommandContext(t.Context(), python, audit, s.url, "net")
		command.Env = append(os.Environ(), "PCE_TOKEN="+fixedAdmin, "no_proxy=*")
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("the audit: %v\n%.2000s", err, output)
		} else {
			t.Logf("the audit: %s", bytes.TrimSpace(output))
		}
	}
}

// deployment is two replicas, each of which reaches the one database through a relay.
type deployment struct {
	t        *testing.T
	admin    person
	database *durable
	replicas []*replica
}

type replica struct {
	name   string
	relay  *pgtest.Relay
	server atomic.Pointer[server]
}

func deploy(t *testing.T) *deployment {
	d := &deployment{t: t, admin: newAdmin(t), database: startDurable(t)}
	var edit func([]byte)
	if *sabotage != "" {
		edit = func(sent []byte) {
			const lock = "FOR NO KEY UPDATE"
			if at := bytes.Index(sent, []byte(lock)); at >= 0 {
				copy(sent[at:], strings.Repeat(" ", len(lock)))
			}
		}
	}
	for _, name := range []string{"one", "other"} {
		r := &replica{name: name, relay: pgtest.StartRelay(t, d.database.URL(), edit)}
		d.replicas = append(d.replicas, r)
		d.start(r)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(d.logs())
		}
	})
	if *sabotage == "all" {
		execute(t, connect(t, d.database.URL()), `
			ALTER TABLE changes DROP CONSTRAINT changes_pkey;
			ALTER TABLE events DROP CONSTRAINT events_pkey;
			ALTER TABLE hops DROP CONSTRAINT hops_no_double_booking;
			ALTER TABLE segments DROP CONSTRAINT segments_pkey;
			ALTER TABLE hops DROP CONSTRAINT hops_pkey, ADD UNIQUE (network_id, lightpath_id, role, position, link_id, slots)`)
	}
	return d
}

// start shortens the wait for a stalled lock holder, and so the test.
func (d *deployment) start(r *replica) {
	url := r.relay.URL + "&idle_in_transaction_session_timeout=3s&application_name=" + r.name
	r.server.Store(d.admin.serve("--database-url", url, "--log-level", "warn"))
}

func (d *deployment) kill(r *replica) {
	r.server.Load().signal(syscall.SIGKILL)
	d.start(r)
}

// pauseWithLock stops a replica until it is caught holding the lock, and lets it go on only when
// Postgres has taken the lock away and the other replica has written.
func (d *deployment) pauseWithLock(r *replica) {
	conn, process := connect(d.t, d.database.URL()), r.server.Load().cmd.Process
	defer conn.Close(d.t.Context())
	query := func(sql string, args ...any) (number int64) {
		check(d.t, conn.QueryRow(d.t.Context(), sql, args...).Scan(&number))
		return number
	}
	defer func() { check(d.t, process.Signal(syscall.SIGCONT)) }()
	eventually(d.t, "the replica to be caught with the lock", func() bool {
		check(d.t, process.Signal(syscall.SIGSTOP))
		var running, holding int64
		eventually(d.t, "its last statement to end", func() bool {
			check(d.t, conn.QueryRow(d.t.Context(), `
				SELECT count(*) FILTER (WHERE state = 'active' AND wait_event IS DISTINCT FROM 'ClientRead'),
					count(*) FILTER (WHERE backend_xid = (SELECT xmax FROM networks))
				FROM pg_stat_activity WHERE application_name = $1`, r.name).Scan(&running, &holding))
			return running == 0
		})
		if holding == 0 && *sabotage == "" {
			check(d.t, process.Signal(syscall.SIGCONT))
			return false
		}
		return true
	})
	const revision = "SELECT revision FROM networks"
	paused := query(revision)
	eventually(d.t, "the other replica to write", func() bool { return query(revision) > paused })
}

func (d *deployment) crashDatabase(*replica) {
	crashPostgres(d.t, d.database.dir)
	<-d.database.Done()
	_ = d.database.Stop() // it reports the crash
	for _, r := range d.replicas {
		status, answer, err := rest(d.t.Context(), http.MethodPost, r.server.Load().url+"/api/v1/networks/net/lsps", strings.NewReader(`{"source": "a0", "destination": "z0"}`))
		if err != nil || status != http.StatusServiceUnavailable {
			d.t.Errorf("with no database, a booking got %d %s %v", status, answer, err)
		}
	}
	d.database.start()
}

// cutCommit knows a commit by its notification, which is in no other batch.
func (d *deployment) cutCommit(r *replica, deliver bool) {
	select {
	case <-r.relay.CutAt("pce_changes\x00\x00\x00\x03net", deliver):
	case <-time.After(patience):
		d.t.Fatalf("the replica %q made no commit", r.name)
	}
}

func (d *deployment) logs() (text string) {
	for _, r := range d.replicas {
		log := r.server.Load().log.String()
		text += fmt.Sprintf("\nthe replica %q ended its log with:\n%s", r.name, log[max(0, len(log)-1500):])
	}
	return text
}
