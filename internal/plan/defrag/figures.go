package defrag

import (
	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
)

func roomIn(free graph.SlotSet) (room model.LinkRoom) {
	run := 0
	for slot := range free.All() {
		if !free.Has(slot - 1) {
			room.FreeBlocks, run = room.FreeBlocks+1, 0
		}
		room.FreeSlots, run = room.FreeSlots+1, run+1
		room.LargestFreeBlock = max(room.LargestFreeBlock, run)
	}
	return room
}

// measure returns the figures of a network, and the room on each of its links.
func measure(state *inventory.State) (figures model.SpectrumFigures, links []model.LinkRoom) {
	t, spectrum := state.Topology(), state.Spectrum()
	for c := range state.Lightpaths(0) {
		for _, route := range c.Routes() {
			for _, hop := range route.Hops {
				figures.SlotsUsed = max(figures.SlotsUsed, int(hop.Slot)+route.Width)
			}
		}
	}
	both := spectrum.NewSet()
	fibres, free, largest := 0, 0, 0
	for link := range t.Links {
		out, back := spectrum.Free(model.ArcOf(link)), spectrum.Free(model.ArcOf(link).Reverse())
		copy(both, out)
		both.Intersect(back)
		if links = append(links, roomIn(both)); !t.Usable(link) {
			continue
		}
		for _, room := range []model.LinkRoom{roomIn(out), roomIn(back)} {
			fibres, free, largest = fibres+1, free+room.FreeSlots, largest+room.LargestFreeBlock
			figures.FreeBlocks += room.FreeBlocks
		}
	}
	figures.SlotsHeld = fibres*t.Grid.Slots - free
	figures.Fragmentation = float64(free-largest) / float64(max(free, 1))
	figures.MeanLargestFreeBlock = float64(largest) / float64(max(fibres, 1))
	return figures, links
}
