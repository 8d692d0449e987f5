package graph

import "slices"

// floodWords caps the memory of a flood with many levels.
const floodWords = 8 << 20

// flood holds, for each node, the planes on which the target can be reached at all. When
// new hops are counted, level k holds the planes on which at most k of them suffice.
// Flooding ignores costs and bounds, so it moves all planes at once and needs no heap.
type flood[P planes] struct {
	reach  []P // by level, then node
	levels int // the levels that are complete

	// pending is a ring of the nodes whose planes have yet to be passed on.
	pending []int32
	tail    int
	queued  []uint8 // by node

	exits []P        // by node: see findExits
	sides [2]side[P] // see connectedPlanes
}

// alive returns the planes from which a label may still reach the target.
func (l *labelSearch[P]) alive(node, allowance int32) *P {
	if level := max(int(allowance), 0); level < l.levels {
		return &l.reach[level*len(l.edges)+int(node)]
	}
	return &l.all
}

// floodOnce floods every usable plane, and reports whether one joins source and target.
func (l *labelSearch[P]) floodOnce() bool {
	l.floodLevel(l.usable, false)
	return l.reach[l.q.Source] != l.none
}

// floodByNewHops returns the fewest new hops that join source and target. The level that
// reaches the source is left unfinished: the search has little use for it.
func (l *labelSearch[P]) floodByNewHops() (int, Outcome) {
	for l.canFlood() {
		if grew, stopped := l.floodLevel(l.shared, true); stopped {
			return l.levels, Found
		} else if !grew {
			return 0, Impossible
		}
	}
	return l.levels, GaveUp
}

// floodTo completes the levels up to one, and reports whether it could.
func (l *labelSearch[P]) floodTo(level int) bool {
	if l.levels == 1 {
		l.levels = 0 // this may be the one level of floodOnce
	}
	for l.levels <= level && l.canFlood() {
		l.floodLevel(l.shared, false)
	}
	return l.levels > level
}

func (l *labelSearch[P]) canFlood() bool {
	return l.Work > 0 && (l.levels+1)*len(l.edges)*len(l.all) <= floodWords
}

// floodLevel adds a level: one hop over any usable plane, then any number over the open ones.
// If it is to stop at the source and gets there, it leaves the level unfinished.
func (l *labelSearch[P]) floodLevel(open []P, stop bool) (grew, stopped bool) {
	l.loadAll()
	nodes := len(l.edges)
	l.reach = slices.Grow(l.reach[:l.levels*nodes], nodes)[:(l.levels+1)*nodes]
	level := l.reach[l.levels*nodes:]
	if l.levels == 0 {
		l.findExits(open)
		clear(level)
		clear(l.queued)
		level[l.q.Target], l.pending[0], l.tail, grew = l.all, int32(l.q.Target), 1, true
	} else {
		grew = l.hop(level, l.reach[(l.levels-1)*nodes:][:nodes])
	}
	if l.spread(level, open, stop) {
		return true, true
	}
	l.Work -= (nodes + l.tail) / 4
	l.levels++
	return grew, false
}

// findExits notes the planes on which each node has an open arc to pass anything on.
func (l *labelSearch[P]) findExits(open []P) {
	clear(l.exits)
	for link, ends := range l.ends {
		join(&l.exits[ends[1]], &open[2*link])
		join(&l.exits[ends[0]], &open[2*link+1])
	}
}

// hop fills a level from the one below, queues the nodes that have something new to pass on,
// and reports whether any node gained a plane.
func (l *labelSearch[P]) hop(level, below []P) bool {
	copy(level, below)
	usable := l.usable[:2*len(l.ends)]
	for link, ends := range l.ends {
		joinMeet(&level[ends[0]], &below[ends[1]], &usable[2*link])
		joinMeet(&level[ends[1]], &below[ends[0]], &usable[2*link+1])
	}
	pending, queued, exits, tail, grew := l.pending, l.queued[:len(level)], l.exits[:len(level)], 0, 0
	for node := range level {
		var fresh P
		gains := flag(meet(&fresh, &level[node], &level[node], &below[node]))
		if l.anyConverts && l.converts[node] && gains == 1 {
			level[node] = l.all
		}
		passes := flag(meet(&fresh, &level[node], &exits[node], &below[node]))
		pending[tail], queued[node] = int32(node), uint8(passes)
		tail, grew = tail+passes, grew|gains
	}
	l.tail = tail
	return grew == 1
}

// spread passes planes back over open arcs until no node gains any, or until it is to stop
// and has reached the source. Whether a node gains is a coin toss to the processor, so the
// ring is written without a branch.
func (l *labelSearch[P]) spread(level, open []P, stop bool) (stopped bool) {
	pending, queued, tail, ring := l.pending, l.queued, l.tail, len(l.pending)-1
	var fresh P
	for head := 0; ; head++ {
		if stopped = stop && meet(&fresh, &level[l.q.Source], &l.all, &l.none); stopped || head == tail {
			l.tail = tail
			return stopped
		}
		node := pending[head&ring]
		reached := level[node]
		queued[node] = 0
		for _, e := range l.edges[node] {
			gains := flag(meet(&fresh, &reached, &open[e.arc.Reverse()], &level[e.to]))
			if l.anyConverts && l.converts[e.to] && gains == 1 {
				fresh = l.all
			}
			join(&level[e.to], &fresh)
			pending[tail&ring] = e.to
			tail += gains &^ int(queued[e.to])
			queued[e.to] |= uint8(gains)
		}
	}
}
