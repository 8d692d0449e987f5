package model

import (
	"fmt"
	"time"
)

// ConnectionState says how far a lightpath across domains has come in this one.
type ConnectionState string

// The states, in order. Two phases skip reserved.
const (
	// ConnectionWaiting stands at the ingress until a wavelength that is being given up is free.
	ConnectionWaiting     ConnectionState = "waiting"
	ConnectionDiscovering ConnectionState = "discovering"
	ConnectionReserved    ConnectionState = "reserved"
	ConnectionConnecting  ConnectionState = "connecting"
	// ConnectionConnected has its own switches set, and waits for the other domains.
	ConnectionConnected ConnectionState = "connected"
	ConnectionUp        ConnectionState = "up"
	ConnectionReleasing ConnectionState = "releasing"
	// ConnectionReleased holds nothing. It stays for a moment, so that its last messages go out.
	ConnectionReleased ConnectionState = "released"
)

// WavelengthState is the state of one wavelength of a peering.
type WavelengthState string

// A higher priority may take a virtual reservation. The two states after it are firm.
const (
	WavelengthIdle     WavelengthState = "idle"
	WavelengthVirtual  WavelengthState = "virtual"
	WavelengthReserved WavelengthState = "reserved"
	WavelengthSetUp    WavelengthState = "set_up"
)

// Firm reports whether nobody can take the wavelength.
func (s WavelengthState) Firm() bool { return s == WavelengthReserved || s == WavelengthSetUp }

// NoWavelength stands where none is named.
const NoWavelength = -1

// Connection is one domain's record of one attempt at a lightpath across domains.
type Connection struct {
	// ID is the same in every domain: the source's AS number, a hyphen, and a number of its choosing.
	ID string `json:"id"`
	// ASPath runs from the source to the destination, and has both.
	ASPath        []ASN     `json:"as_path"`
	Destination   string    `json:"destination"`
	Customer      string    `json:"customer"`
	Priority      int       `json:"priority"` // in this domain
	Mode          SetupMode `json:"mode"`     // four or two
	Rate          Mbps      `json:"rate_mbps"`
	Bidirectional bool      `json:"bidirectional"`

	State ConnectionState `json:"state"`
	// The source has no Ingress, and the destination no Egress.
	Ingress Side `json:"ingress,omitzero"`
	Egress  Side `json:"egress,omitzero"`
	// Lit says that this domain's switches may hold something of it.
	Lit bool `json:"lit"`
	// Dark says that it is up, and that its light is lost in this domain.
	Dark bool `json:"dark"`
	// Fault says why it is ending, unless the source tore it down.
	Fault Fault `json:"fault,omitzero"`
	// Due is when a set-up expires, or a release stops waiting for the neighbours.
	Due time.Time `json:"due_at,omitzero"`

	// The LSP that is this domain's segment, and its lightpath if it has hops. Either may be gone.
	LSP       LSPID       `json:"lsp_id,omitempty"`
	Lightpath LightpathID `json:"lightpath_id,omitempty"`
	// Patch is what the border agent has said of a segment that has no hops.
	Patch RouteStatus `json:"patch,omitempty"`
}

// EntryKind implements Entry.
func (*Connection) EntryKind() EntryKind { return "connections" }

// EntryID implements Entry.
func (c *Connection) EntryID() string { return c.ID }

// Deadline implements TimedEntry.
func (c *Connection) Deadline() time.Time { return c.Due }

// Ending reports whether the connection is releasing or released.
func (c *Connection) Ending() bool {
	return c.State == ConnectionReleasing || c.State == ConnectionReleased
}

// Sides returns those of the ingress and egress that exist.
func (c *Connection) Sides() []*Side {
	sides := []*Side{&c.Ingress, &c.Egress}
	if !c.Egress.Exists() {
		sides = sides[:1]
	}
	if !c.Ingress.Exists() {
		sides = sides[1:]
	}
	return sides
}

// Side is where a connection enters or leaves the domain.
type Side struct {
	Peering string `json:"peering"`
	// Wavelength is held in the way that State says. If that is idle, it is the one last held, or NoWavelength.
	Wavelength int             `json:"wavelength"`
	State      WavelengthState `json:"state"`
	// What the discovery over the peering said. Offer is dropped once it has been answered.
	Offer    []int `json:"offer,omitempty"`
	Proposed int   `json:"proposed"`
	Priority int   `json:"priority"`
	// DarkAt is the domain on this side that has lost the light, or 0.
	DarkAt ASN `json:"dark_at,omitempty"`
	// Subphase is that of the error to send.
	Subphase uint8 `json:"subphase,omitempty"`
	// Ending says that the neighbour is releasing the connection, and Cleared that its switches have let go.
	Ending  bool `json:"ending,omitempty"`
	Cleared bool `json:"cleared,omitempty"`
}

// Exists reports whether the connection has this side.
func (s *Side) Exists() bool { return s.Peering != "" }

// Holding is one connection's claim on one wavelength. It repeats a Side, so that the schema
// can refuse a second firm holder.
type Holding struct {
	ID         string          `json:"id"`
	Peering    string          `json:"peering"`
	Wavelength int             `json:"wavelength"`
	Connection string          `json:"connection"`
	State      WavelengthState `json:"state"`
}

// EntryKind implements Entry.
func (*Holding) EntryKind() EntryKind { return "wavelength_holdings" }

// EntryID implements Entry.
func (h *Holding) EntryID() string { return h.ID }

// Cause is all that a domain tells others of why it refused or ended a connection.
type Cause string

// The causes.
const (
	CauseAdmission     Cause = "admission_denied"
	CauseNoWavelength  Cause = "no_wavelength"
	CauseDisplaced     Cause = "displaced"
	CauseNoSegment     Cause = "no_segment"
	CauseNoNeighbour   Cause = "no_neighbour"
	CauseNoDestination Cause = "no_destination"
	CauseExpired       Cause = "expired"
	CauseSwitch        Cause = "switch_failed"
	CausePreempted     Cause = "preempted"
	CauseWithdrawn     Cause = "withdrawn"
	CauseUnknown       Cause = "unknown_connection"
	CauseProtocol      Cause = "protocol_error"
)

var causeWords = map[Cause]string{
	CauseAdmission:     "it does not admit the customer",
	CauseNoWavelength:  "no wavelength is free at its border",
	CauseDisplaced:     "another request took the wavelength at its border",
	CauseNoSegment:     "it has no room or no route inside",
	CauseNoNeighbour:   "it has no working OBGP peering with the next domain",
	CauseNoDestination: "it has no such destination",
	CauseExpired:       "its reservation expired before the others answered",
	CauseSwitch:        "its switches did not make the connection",
	CausePreempted:     "it preempted its segment",
	CauseWithdrawn:     "its operator deleted its segment",
	CauseUnknown:       "it has no record of the connection",
	CauseProtocol:      "it was sent a message that it could not follow",
}

// Code returns the error code that stands for the cause.
func (c Cause) Code() Code {
	switch c {
	case CauseAdmission:
		return CodeAdmissionDenied
	case CauseNoWavelength, CauseDisplaced, CauseNoSegment, CausePreempted:
		return CodeNoSpectrum
	default:
		return CodeNoRoute
	}
}

// Fault says which domain refused or ended a connection, and why.
type Fault struct {
	AS    ASN   `json:"asn"`
	Cause Cause `json:"cause"`
}

func (f Fault) String() string {
	return fmt.Sprintf("AS %d: %s (%s)", f.AS, causeWords[f.Cause], f.Cause)
}
