package service

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/plan"
	"pce/internal/store"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
)

func twoLSPs() model.PlanRequest {
	return model.PlanRequest{
		PlanSettings: model.PlanSettings{Kind: model.PlanDemands},
		Demands:      []model.Demand{{Request: model.Request{Source: "A", Destination: "B"}, Count: new(2)}},
	}
}

func startPlan(t testing.TB, s *Service, request model.PlanRequest) *Plan {
	t.Helper()
	check(t, s.Read(t.Context(), "net", func(snapshot *Snapshot) (err error) {
		request, err = plan.Resolve(request, snapshot.Engine.State().Topology())
		return err
	}))
	created, err := s.CreatePlan(t.Context(), "net", "tester", request, nil)
	check(t, err)
	s.WakePlanner()
	return created
}

// awaitPlan returns a plan once a condition holds of it.
func awaitPlan(t testing.TB, s *Service, p *Plan, holds func(*Plan) bool) *Plan {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		now, err := s.Plan(t.Context(), "net", p.ID.String())
		if err == nil && holds(now) {
			return now
		}
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain; the plan is %+v, %v", now, err)
		}
	}
}

func underWay(p *Plan) bool  { return p.Progress > 0 }
func planEnded(p *Plan) bool { return p.State != model.PlanRunning }

// holdWorkers keeps workers from loading a network, while they live and report, until release is called.
func holdWorkers(t *testing.T, url string) (release func()) {
	t.Helper()
	conn := connect(t, url)
	execute(t, conn, "BEGIN; LOCK TABLE down_srlgs")
	return func() { execute(t, conn, "COMMIT") }
}

// busyTorus fills "net" with restorable LSPs, and returns a plan that has minutes of work on it.
func busyTorus(t testing.TB, s *Service) model.PlanRequest {
	t.Helper()
	const side = 12
	node := func(i int) string { return fmt.Sprint("n", i%(side*side)) }
	var doc model.Document
	for i := range side * side {
		doc.Nodes = append(doc.Nodes, model.Node{ID: node(i)})
		doc.Links = append(doc.Links, model.Link{A: node(i), Z: node(i + 1)}, model.Link{A: node(i), Z: node(i + side)})
	}
	write(t, s, create("net", doc))
	write(t, s, edit(func(tx *Tx) (err error) {
		for i := 0; i < 400 && err == nil; i++ {
			_, err = tx.Engine.Book(model.Request{Source: node(i), Destination: node(i + 66), Protection: model.ProtectRestorable}, tx.Origin)
		}
		return err
	}))
	request := model.PlanRequest{PlanSettings: model.PlanSettings{Kind: model.PlanFailures, TimeLimitS: new(600.0)}}
	for i := range 10_000 {
		request.Sets = append(request.Sets, model.Elements{Nodes: []string{node(i), node(i + 17), node(i + 40 + i/144), node(i + 125)}})
	}
	return request
}

func TestBookingsGoOnDuringAPlanThatAnotherReplicaCancels(t *testing.T) {
	t.Parallel()
	url := storetest.URL(t)
	worker := open(t, url)
	request := busyTorus(t, worker)
	long := awaitPlan(t, worker, startPlan(t, worker, request), underWay)
	other := open(t, url)
	for range 10 {
		if id := write(t, worker, bookRequest(model.Request{Source: "n0", Destination: "n2"})); !strings.HasPrefix(id, "lsp-") {
			t.Fatalf("a booking gave %s", id)
		}
	}
	cancelled, err := other.CancelPlan(t.Context(), "net", long, "Ada")
	check(t, err)
	same(t, "the plan", fmt.Sprint(cancelled.State, ": ", cancelled.Reason), "cancelled: cancelled by Ada")
	other.Close()

	// The replica has one worker for this kind, so the next plan shows that the first has stopped.
	request.TimeLimitS = new(0.2)
	short := awaitPlan(t, worker, startPlan(t, worker, request), planEnded)
	same(t, "a plan at its time limit", fmt.Sprint(short.State, " ", *short.Summary.Complete), "done false")
	_, err = worker.PlanResult(t.Context(), awaitPlan(t, worker, long, planEnded))
	wantCode(t, err, model.CodePlanNotDone)
}

func TestReplicaThatStopsHandsItsPlanOn(t *testing.T) {
	t.Parallel()
	url := storetest.URL(t)
	first := open(t, url)
	write(t, first, create("net", line(4)))
	read(t, first)
	release := holdWorkers(t, url)
	p := awaitPlan(t, first, startPlan(t, first, twoLSPs()), underWay)
	first.Close()
	release()
	same(t, "slots", *awaitPlan(t, open(t, url), p, planEnded).Summary.SlotsUsed, 2)
	same(t, "plans that lost no worker", count(t, connect(t, url), "plans WHERE losses = 0"), 1)
}

func TestPlanSurvivesTheLossOfEveryConnection(t *testing.T) {
	t.Parallel()
	url := storetest.URL(t)
	relay := pgtest.StartRelay(t, url, nil)
	s := open(t, relay.URL)
	write(t, s, create("net", line(4)))
	read(t, s)
	release := holdWorkers(t, url)
	p := awaitPlan(t, s, startPlan(t, s, twoLSPs()), underWay)
	relay.CutAll()
	release()
	same(t, "the plan that was running", awaitPlan(t, s, p, planEnded).State, model.PlanDone)
	same(t, "a later plan", awaitPlan(t, s, startPlan(t, s, twoLSPs()), planEnded).State, model.PlanDone)
	same(t, "plans that were started once", count(t, connect(t, url), "plans WHERE turn = 1"), 2)
}

// withoutWorkers returns the store of a database that has "net" and no replica.
func withoutWorkers(t *testing.T) (db *store.Store, url string) {
	t.Helper()
	url = storetest.URL(t)
	s := open(t, url)
	write(t, s, create("net", line(4)))
	s.Close()
	db, err := store.Open(t.Context(), url)
	check(t, err)
	t.Cleanup(db.Close)
	return db, url
}

func TestPlanWhoseJobIsGoneIsRunAgain(t *testing.T) {
	t.Parallel()
	db, url := withoutWorkers(t)
	var plans []*Plan
	for range 2 {
		p, err := db.CreatePlan(t.Context(), "net", "tester", twoLSPs(), nil)
		check(t, err)
		plans = append(plans, p)
	}
	// As after a restore, in which the number of a job that is gone goes to that of another plan.
	execute(t, connect(t, url), "UPDATE plans SET turn = 1, job_id = 1")
	s := open(t, url)
	for _, p := range plans {
		same(t, "the state", awaitPlan(t, s, p, planEnded).State, model.PlanDone)
	}
}

func TestPlanThatKeepsLosingItsWorkerFails(t *testing.T) {
	t.Parallel()
	db, url := withoutWorkers(t)
	queue, err := db.NewPlanQueue(nil, func(context.Context, store.PlanTurn) {})
	check(t, err)
	defer queue.Close(t.Context())
	p, err := db.CreatePlan(t.Context(), "net", "tester", twoLSPs(), nil)
	check(t, err)
	conn := connect(t, url)
	check(t, queue.Dispatch(t.Context(), true))
	for number := 1; number <= 3; number++ {
		turn := store.PlanTurn{Plan: int64(p.ID), Turn: number}
		if work, err := queue.Begin(t.Context(), turn); work == nil {
			t.Fatalf("turn %d cannot begin: %v", number, err)
		}
		execute(t, conn, "UPDATE plans SET heard_at = heard_at - interval '1 minute'")
		check(t, queue.Dispatch(t.Context(), false))
		same(t, "plans left alone just after an outage", count(t, conn, "plans WHERE turn = $1 AND state = 'running'", number), 1)
		check(t, queue.Dispatch(t.Context(), true))
		check(t, queue.Finish(t.Context(), turn, model.PlanSummary{}, []byte("too late"), nil))
	}
	same(t, "failed plans", count(t, conn, "plans WHERE state = 'failed' AND reason LIKE '%lost 3 times%'"), 1)
}

func TestPlansAreBoundedAndPruned(t *testing.T) {
	t.Parallel()
	db, url := withoutWorkers(t)
	tally := race(model.MaxRunningPlans+5, func(int) string {
		_, err := db.CreatePlan(t.Context(), "net", "tester", twoLSPs(), nil)
		return fmt.Sprint(err)
	})
	same(t, "creations", tally, map[string]int{"<nil>": model.MaxRunningPlans, store.ErrTooManyPlans.Error(): 5})

	conn := connect(t, url)
	execute(t, conn, "DELETE FROM plans WHERE id > (SELECT min(id) FROM plans)")
	execute(t, conn, `
		INSERT INTO plans (network_id, kind, state, settings, demands, warnings, created_by, finished_at, created_at)
		SELECT network_id, kind, 'cancelled', settings, demands, warnings, 'n' || n, now(), now() - (n = $1)::integer * interval '31 days'
		FROM plans, generate_series(1, $1) AS n ORDER BY n`, model.KeptPlans+10)
	open(t, url)
	for deadline := time.Now().Add(patience); count(t, conn, "plans") > model.KeptPlans && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	same(t, "plans kept", count(t, conn, "plans"), model.KeptPlans-1)
	same(t, "the oldest kept", count(t, conn, "plans WHERE created_by IN ('n10', 'n11')"), 1)
}

// BenchmarkBookingDuringAPlan compares bookings on an idle replica with those beside a search on every core.
func BenchmarkBookingDuringAPlan(b *testing.B) {
	s := open(b, storetest.URL(b))
	busyTorus(b, s)
	request := model.PlanRequest{PlanSettings: model.PlanSettings{Kind: model.PlanDemands, TimeLimitS: new(600.0)}}
	for i := range 1500 {
		request.Demands = append(request.Demands, model.Demand{Request: model.Request{
			Source: fmt.Sprint("n", i%144), Destination: fmt.Sprint("n", (i+1+i*i%143)%144), Bidirectional: new(false),
		}})
	}
	bookings := func() time.Duration {
		began := time.Now()
		for range 300 {
			id, _ := model.ParseLSPID(write(b, s, bookRequest(model.Request{Source: "n0", Destination: "n30"})))
			write(b, s, edit(func(tx *Tx) error { return tx.Engine.Delete(id, tx.Origin) }))
		}
		return time.Since(began)
	}
	var idle, busy time.Duration
	for b.Loop() {
		idle += bookings()
		p := awaitPlan(b, s, startPlan(b, s, request), func(p *Plan) bool { return p.Summary.SlotsUsed != nil })
		busy += bookings()
		if p, err := s.CancelPlan(b.Context(), "net", p, "tester"); err != nil || p.State != model.PlanCancelled {
			b.Fatalf("the plan did not last: %+v, %v", p, err)
		}
		time.Sleep(4 * reportEvery)
	}
	b.ReportMetric(float64(busy)/float64(idle), "busy/idle")
}
