package model

import (
	"strconv"
	"strings"
	"time"
)

// LSPID numbers the LSPs of a network from 1, in order of booking. No number is used twice.
type LSPID int64

func (id LSPID) String() string { return "lsp-" + strconv.FormatInt(int64(id), 10) }

// ParseLSPID reads the form that String writes.
func ParseLSPID(text string) (LSPID, bool) { return parseID[LSPID](text, "lsp-") }

func parseID[T ~int64](text, prefix string) (T, bool) {
	number, err := strconv.ParseInt(strings.TrimPrefix(text, prefix), 10, 64)
	return T(number), err == nil && number > 0 && text == prefix+strconv.FormatInt(number, 10)
}

// LSPState says whether an LSP holds slots and can carry traffic.
type LSPState string

// A booked LSP is reserved, or with agents provisioning until the switches confirm that it is
// up. One that is down or releasing still holds its slots. A preempted one holds none and waits
// for room; a failed one holds none and could not be signalled.
const (
	StateReserved     LSPState = "reserved"
	StateProvisioning LSPState = "provisioning"
	StateUp           LSPState = "up"
	StateDown         LSPState = "down"
	StateReleasing    LSPState = "releasing"
	StatePreempted    LSPState = "preempted"
	StateFailed       LSPState = "failed"
)

// Origin says who asked for something, and when.
type Origin struct {
	Actor string
	At    time.Time
}

// Segment is one lightpath of an LSP.
type Segment struct {
	Lightpath LightpathID
	// Reversed is set when the LSP rides a bidirectional lightpath from its last node to its first.
	Reversed bool
}

// LSP is a booked request.
type LSP struct {
	ID LSPID
	Spec
	Origin   Origin
	State    LSPState
	Reason   string    // why it is down, preempted or failed
	Segments []Segment // from source to destination; empty when it holds no slots
	// Preempted lists the LSPs that were evicted to book this one.
	Preempted []LSPID
}

// Label names the LSP in a message.
func (l *LSP) Label() string {
	if l.Name == "" {
		return l.ID.String()
	}
	return l.ID.String() + " (" + strconv.Quote(l.Name) + ")"
}

// Ends returns the nodes at which the LSP gets on and off the segment's lightpath.
func (s Segment) Ends(t *Topology, lightpath *Lightpath) (on, off int) {
	if on, off = lightpath.Working.Ends(t); s.Reversed {
		return off, on
	}
	return on, off
}

// Owner returns the customer whose tokens reach the LSP, or "". A segment that another domain
// asked for has none: its ends are this domain's own affair.
func (l *LSP) Owner() string {
	if l.Across != nil && l.Across.Role != DomainSource {
		return ""
	}
	return l.Customer
}
