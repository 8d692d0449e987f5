package rsvp_test

import (
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/rsvp/rsvpnet"
	"pce/internal/proto/rsvp/wire"
)

// greet sends a Hello as other equipment would. A new instance says that it has restarted.
func (l *lab) greet(from, to string, instance uint32, capability *wire.RestartCap) {
	l.t.Helper()
	l.inject(from, to, &wire.Message{Type: wire.Hello, Hello: &wire.HelloInstances{Source: instance}, RestartCap: capability})
}

func TestOnlyANeighbourThatKeptItsSwitchGetsARecoveryLabel(t *testing.T) {
	for capability, want := range map[*wire.RestartCap]bool{
		nil:                    false,
		{Restart: time.Minute}: false,
		{Restart: time.Minute, Recovery: time.Minute}: true,
	} {
		l := newLab(t, "AB")
		l.book("x", model.ProtectNone, 0, "AB")
		l.Stop("B")
		paths := l.capture(wire.Path, "A", "B")
		l.greet("B", "A", 2, capability)
		equal(t, "the Path has a recovery label", !(*paths)[0].RecoveryLabel.IsZero(), want)
	}
}

func TestAHeadEndThatRejectsMessageIDsGetsItsResvWithoutOne(t *testing.T) {
	l := newLab(t, mesh)
	l.Stop("A")
	resvs := l.capture(wire.Resv, "B", "A")
	l.inject("A", "B", plainPath())
	l.Run(90 * ms)
	resv := (*resvs)[0]
	l.inject("A", "B", &wire.Message{
		Type: wire.ResvErr, Session: resv.Session, Hop: plainPath().Hop, Style: resv.Style, Flows: resv.Flows,
		Error: wire.ErrorSpec{Node: addressOf("A"), Code: wire.CodeUnknownClass | 23<<8 | 1},
	})
	l.Run(time.Second)
	equal(t, "Resvs", len(*resvs), 2)
	equal(t, "the second one's ID", (*resvs)[1].ID, nil)
}

func TestARestartedNeighbourGetsResvAfterItsPathAndNotBefore(t *testing.T) {
	l := newLab(t, mesh)
	l.Stop("A")
	capability := &wire.RestartCap{Restart: time.Minute, Recovery: 2 * time.Minute}
	l.inject("A", "B", plainPath())
	l.Run(time.Second)
	l.greet("A", "B", 2, capability)
	resvs := l.capture(wire.Resv, "B", "A")
	for range 60 {
		l.Run(time.Second)
		l.greet("A", "B", 2, capability)
	}
	equal(t, "Resvs before the Path", len(*resvs), 0)
	l.inject("A", "B", plainPath())
	equal(t, "Resvs in answer to the unchanged Path", len(*resvs), 1)
}

func TestAPathThatOvertakesTheNewsOfARestartIsStillAnswered(t *testing.T) {
	l := newLab(t, "AB")
	l.book("x", model.ProtectNone, 0, "AB")
	l.Drop = func(p rsvpnet.Packet) bool { return p.Type == wire.Hello || p.Type == wire.Resv }
	l.Restart("A")
	l.Run(500 * ms)
	l.Drop = func(p rsvpnet.Packet) bool { return p.Type == wire.Resv }
	l.Run(time.Second)
	l.Drop = nil
	resvs := l.capture(wire.Resv, "B", "A")
	l.Run(2 * time.Second)
	equal(t, "Resvs", len(*resvs), 1)
}

func TestANeighbourMayAnswerAReleaseByRemovingItsState(t *testing.T) {
	l := newLab(t, "AB BC")
	l.book("x", model.ProtectNone, 0, "ABC")
	l.Stop("C")
	l.Drop = func(p rsvpnet.Packet) bool { return p.Type == wire.PathTear }
	paths := l.capture(wire.Path, "B", "C")
	l.edit("x", 1, release)
	l.Run(5 * ms)
	path := (*paths)[0]
	l.inject("C", "B", &wire.Message{
		Type: wire.PathErr, Session: path.Session, Sender: path.Sender, Traffic: path.Traffic,
		Error: wire.ErrorSpec{Node: addressOf("C"), PathStateRemoved: true},
	})
	l.awaitState("x", "0: released")
	l.Run(5 * time.Second)
	l.Start("C") // B still has the LSP, and no reservation to keep alive
	l.Drop = nil
	l.Run(time.Minute)
	equal(t, "the load of B", l.Machine("B").Load().LSPs, 0)
}

func TestTheOlderProtectionObjectKeepsItsForm(t *testing.T) {
	l := newLab(t, mesh)
	l.Stop("A")
	resvs, paths := l.capture(wire.Resv, "B", "A"), l.capture(wire.Path, "C", "D")
	path := plainPath()
	path.Protection = &wire.Protection{LinkOnly: true, LinkFlags: 2}
	l.inject("A", "B", path)
	l.Run(90 * ms)
	equal(t, "downstream", *(*paths)[0].Protection, *path.Protection)
	equal(t, "upstream", *(*resvs)[0].Protection, *path.Protection)
}
