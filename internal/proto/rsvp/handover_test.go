package rsvp_test

import (
	"fmt"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// startMove has the PCE move "x" from ABCD, which becomes the detour, to AEFD.
func startMove(t *testing.T, twoWay bool) *lab {
	l := newLab(t, mesh)
	tunnel := l.tunnel("x", model.ProtectNone, 0, "ABCD")
	tunnel.Bidirectional = twoWay
	l.push(tunnel)
	l.awaitState("x", "1: up")
	tunnel.Routes, tunnel.Moving = []control.Route{l.route(1, model.RoleDetour, "ABCD", 0), l.route(2, model.RoleWorking, "AEFD", 0)}, true
	l.push(tunnel)
	return l
}

func (l *lab) abandonMove() {
	tunnel := l.copyOf("x")
	tunnel.Routes[0].Role, tunnel.Routes[1].Release, tunnel.Moving = model.RoleWorking, true, false
	l.push(tunnel)
}

func TestAMoveIsAbandonedAtAnyMomentWithoutLossOfLight(t *testing.T) {
	for moment := time.Duration(0); moment < 40*ms; moment += ms {
		for _, twoWay := range []bool{true, false} {
			t.Run(fmt.Sprintf("after %v, two-way %t", moment, twoWay), func(t *testing.T) {
				l := startMove(t, twoWay)
				l.runLit(moment, "x")
				l.abandonMove()
				l.runLit(time.Second, "x")
				l.expect("x", "ABCD", "1: up released")
				equal(t, "nodes with cross-connects", l.holding(), "ABCD")
			})
		}
	}
}

// The PCE calls a move off after 30 s, which it takes only if an agent is away.
func TestAMoveIsAbandonedWithoutLossOfLightWhileAnAgentIsAway(t *testing.T) {
	for moment := 14 * ms; moment < 36*ms; moment += 7 * ms {
		for _, node := range []string{"A", "C", "F", "D"} {
			for _, twoWay := range []bool{true, false} {
				t.Run(fmt.Sprintf("%s after %v, two-way %t", node, moment, twoWay), func(t *testing.T) {
					l := startMove(t, twoWay)
					l.runLit(moment, "x")
					l.Stop(node)
					l.runLit(30*time.Second, "x")
					l.abandonMove()
					l.runLit(25*time.Second, "x")
					l.Start(node)
					l.runLit(5*time.Second, "x")
					l.expect("x", "ABCD", "1: up released")
				})
			}
		}
	}
}

func TestAReleaseDoesNotWaitForARouteThatIsCut(t *testing.T) {
	l := startMove(t, true)
	l.await("the tail end's selector moving", time.Second, func() bool { return l.light("x") == "AEFD" })
	l.Cut("BC")
	l.abandonMove()
	l.Run(time.Second)
	l.expect("x", "", "0: broken released")
}

func TestAForcedSwitchIsTakenBackAtAnyMomentWithoutLossOfLight(t *testing.T) {
	for moment := time.Duration(0); moment < 50*ms; moment += ms {
		eachProtection(t, func(_ *testing.T, l *lab) {
			l.edit("x", 1, func(r *control.Route) { r.Unusable = true })
			l.runLit(moment, "x")
			l.edit("x", 1, func(r *control.Route) { r.Unusable = false })
			l.edit("x", 2, func(r *control.Route) { r.Unusable = true })
			l.runLit(time.Second, "x")
			l.expect("x", "ABCD", "1: up up")
		})
	}
}
