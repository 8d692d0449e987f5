package model

import (
	"slices"
	"strings"
)

// The events of PCEP clients and of the LSPs that they report. Their subject is the client's node.
const (
	EventPCEPConnected    EventType = "pcep.connected"
	EventPCEPDisconnected EventType = "pcep.disconnected"
	EventPCEPClash        EventType = "pcep.clash"
	EventPCEPCleared      EventType = "pcep.cleared"
)

// ReportedLSP is an LSP that a node's PCEP client has made by itself.
type ReportedLSP struct {
	ID   string `json:"id"`
	Node string `json:"node_id"`
	// Name is the symbolic name, which outlasts a connection. PLSP need not.
	Name      string `json:"name"`
	PLSP      uint32 `json:"plsp_id"`
	Delegated bool   `json:"delegated"`
	// Up, Hops and Width are what the client last said.
	Up    bool       `json:"up"`
	Hops  []NamedHop `json:"hops,omitempty"`
	Width int        `json:"width"`
	// LSP stands for it in the inventory, or is 0.
	LSP LSPID `json:"lsp_id,omitempty"`
	// Lightpaths are those that it rides, or rode and may not have left. No agent hears of them.
	Lightpaths []LightpathID `json:"lightpath_ids,omitempty"`
	// Clash says why the inventory cannot hold what the client reports, and InTheWay who holds it instead.
	Clash    string   `json:"clash,omitempty"`
	InTheWay []string `json:"in_the_way,omitempty"`
}

// EntryKind names the table.
func (*ReportedLSP) EntryKind() EntryKind { return "pcep_lsps" }

// EntryID returns what ReportedID made.
func (r *ReportedLSP) EntryID() string { return r.ID }

// Equal reports whether another record, which may be nil, says the same.
func (r *ReportedLSP) Equal(other *ReportedLSP) bool {
	return other != nil && r.ID == other.ID && r.PLSP == other.PLSP && r.Delegated == other.Delegated && r.Up == other.Up &&
		r.Width == other.Width && r.LSP == other.LSP && r.Clash == other.Clash && slices.Equal(r.Hops, other.Hops) &&
		slices.Equal(r.Lightpaths, other.Lightpaths) && slices.Equal(r.InTheWay, other.InTheWay)
}

var slashEscaper = strings.NewReplacer("%", "%25", "/", "%2F")

// ReportedID joins a node and a symbolic name so that no two pairs give the same id.
func ReportedID(node, name string) string { return slashEscaper.Replace(node) + "/" + name }

// PCEPSpeaker names the one connection whose reports count for a node, on whichever replica.
type PCEPSpeaker struct {
	Node       string `json:"id"`
	Connection string `json:"connection"`
}

// EntryKind names the table.
func (*PCEPSpeaker) EntryKind() EntryKind { return "pcep_speakers" }

// EntryID returns the node's id.
func (s *PCEPSpeaker) EntryID() string { return s.Node }
