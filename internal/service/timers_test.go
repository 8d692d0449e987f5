package service

import (
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/store/storetest"
)

// startWaitToRestore leaves an LSP on its backup, with its working route repaired.
func startWaitToRestore(t *testing.T, s *Service, seconds float64) (due time.Time) {
	t.Helper()
	doc := nettest.Sketch(4, "A-B", "A-C", "C-B")
	doc.Restoration = &model.Restoration{WaitToRestoreS: &seconds}
	write(t, s, create("net", doc))
	write(t, s, bookRequest(model.Request{Source: "A", Destination: "B", Protection: model.ProtectDedicated}))
	for _, state := range []model.Status{model.StatusDown, model.StatusUp} {
		write(t, s, edit(func(tx *Tx) error {
			err := tx.Engine.SetState(model.ElementLink, "A-B", state, tx.Origin)
			due = tx.Engine.State().NextDeadline()
			return err
		}))
	}
	return due
}

func TestTimerFiresOnceAmongReplicasThatNeverTouchedItsNetwork(t *testing.T) {
	url := storetest.URL(t)
	first := open(t, url)
	due := startWaitToRestore(t, first, 2)
	first.Close()

	one, other := open(t, url), open(t, url)
	// Events are read from the database, and load no network.
	reverted := awaitEvent(t, one, model.EventLSPReverted)
	if reverted.Origin.Actor != "pce" || due.IsZero() || reverted.Origin.At.Before(due) {
		t.Errorf("got %+v for a timer due at %v", reverted, due)
	}
	same(t, "the route in use", read(t, other).Lightpaths[0].Active, model.RoleWorking)
	one.Close()
	other.Close()
	conn := connect(t, url)
	same(t, "reversions", count(t, conn, "events WHERE type = 'lsp.reverted'"), 1)
	same(t, "networks with one more revision and no deadline", count(t, conn, "networks WHERE revision = 5 AND due_at IS NULL"), 1)
}

func TestOwnDeadlineWakesTheTimersBeforeTheirNextPoll(t *testing.T) {
	timers := newTimers(nil)
	timers.setWakeAt(time.Now().Add(timerPoll))
	sooner := timers.sooner.next()
	timers.expect(time.Time{})
	timers.expect(time.Now().Add(time.Hour))
	select {
	case <-sooner:
		t.Fatal("woken for a deadline that the next poll will find")
	default:
	}
	timers.expect(time.Now().Add(-time.Minute))
	receive(t, sooner)
}
