package rsvp_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/rsvp/rsvpnet"
	"pce/internal/proto/rsvp/wire"
)

// bookMany lights tunnels on ABCD, with shared backups on AEFD.
func (l *lab) bookMany(count int) (onBackups func() bool) {
	l.Noted = nil
	var ids []string
	for slot := range count {
		ids = append(ids, fmt.Sprint("x", slot))
		l.push(l.tunnel(ids[slot], model.ProtectShared, slot, "ABCD", "AEFD"))
	}
	l.Run(time.Second)
	l.TakeTraffic()
	return func() bool {
		return !slices.ContainsFunc(ids, func(id string) bool { return l.statuses[id].Active != 2 })
	}
}

// starve has all the nodes share one processor, which takes a while over each packet.
func (l *lab) starve(cost time.Duration) {
	var free time.Time
	l.Drop = func(p rsvpnet.Packet) bool {
		wait := max(free.Sub(l.Now()), 0) + cost
		free = l.Now().Add(wait)
		l.After(wait, func() { l.Inject(p.From.Addr, p.To.ID, p.Data) })
		return true
	}
}

func TestASlowProcessorDoesNotMultiplyTheWork(t *testing.T) {
	work := func(cost time.Duration) (messages int) {
		l := newLab(t, mesh)
		onBackups := l.bookMany(100)
		l.starve(cost)
		l.Cut("BC")
		took := l.await("the switchovers", time.Minute, onBackups)
		l.Run(10*time.Second - took)
		traffic := l.TakeTraffic()
		t.Logf("at %v a packet, the switchovers took %v, and %v", cost, took, traffic)
		return traffic[wire.Path].Messages + traffic[wire.Resv].Messages + traffic[wire.Notify].Messages
	}
	if quick, slow := work(0), work(2*ms); slow > quick*3/2 {
		t.Errorf("%d messages on a slow processor, and %d on a quick one", slow, quick)
	}
}

func TestASlowNeighbourIsGivenMoreTime(t *testing.T) {
	l := newLab(t, "AB", func(s *setting) { s.Links[0].Delay = 200 * ms })
	l.Run(time.Second)
	l.book("first", model.ProtectNone, 0, "AB")
	l.Run(time.Second)
	l.TakeTraffic()
	l.book("second", model.ProtectNone, 1, "AB")
	l.Run(time.Second)
	l.expect("second", "AB", "1: up")
	equal(t, "Paths", l.TakeTraffic()[wire.Path].Messages, 1)
}

func TestALostBurstIsSentAgainAtOnce(t *testing.T) {
	l := newLab(t, mesh)
	onBackups := l.bookMany(100)
	l.Drop = func(p rsvpnet.Packet) bool { return p.To.ID == "F" }
	l.After(50*ms, func() { l.Drop = nil })
	l.Cut("BC")
	l.await("the switchovers", 200*ms, onBackups)
}

func TestANeighbourThatWasSilentIsNotToldWhatItKnows(t *testing.T) {
	l := newLab(t, mesh)
	l.bookMany(10)
	l.Drop = func(p rsvpnet.Packet) bool { return p.From.ID == "B" }
	l.Run(6 * time.Second)
	l.Drop = nil
	l.Run(2 * time.Second)
	equal(t, "Paths", l.TakeTraffic()[wire.Path].Messages, 0)
}

func TestALostBurstIsSentAgainThoughItsLastMessageIsWithdrawn(t *testing.T) {
	l := newLab(t, "AB")
	l.Drop = func(p rsvpnet.Packet) bool { return p.Type == wire.Resv }
	for slot := range 10 {
		l.push(l.tunnel(fmt.Sprint("x", slot), model.ProtectNone, slot, "AB"))
		l.Run(ms)
	}
	l.Run(30 * ms)
	l.Drop = nil
	l.drop("x9")
	l.Run(200 * ms)
	for slot := range 9 {
		l.expect(fmt.Sprint("x", slot), "AB", "1: up")
	}
}
