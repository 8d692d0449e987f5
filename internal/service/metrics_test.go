package service

import (
	"testing"

	"pce/internal/model"
)

// Otherwise the LSP's next restoration would be timed from this failure.
func TestOutageThatAnotherReplicaEndsIsForgotten(t *testing.T) {
	one, other, _ := replicas(t, 2)
	set := func(status model.Status) Command {
		return edit(func(tx *Tx) error { return tx.Engine.SetState(model.ElementLink, "A-B", status, tx.Origin) })
	}
	outagesOfOne := func() (known int) {
		n := one.acquire("net")
		defer one.release(n)
		write(t, one, edit(func(*Tx) error { known = len(n.writer.down); return nil }))
		return known
	}
	together(t, one, book(), book(), set(model.StatusDown))
	write(t, other, edit(func(tx *Tx) error { return tx.Engine.Delete(1, tx.Origin) }))
	same(t, "outages after a deletion", outagesOfOne(), 1)
	write(t, other, set(model.StatusUp))
	same(t, "outages after the repair", outagesOfOne(), 0)
}
