package control

import (
	"cmp"

	"pce/internal/model"
)

// Border is what a node does at the edge of its domain.
type Border struct {
	AS       model.ASN `json:"asn,omitempty"`
	Peerings []Peering `json:"peerings,omitempty"`
	// A patch that is no longer listed is removed.
	Patches []Patch `json:"patches,omitempty"`
}

// Peering is a BGP connection to hold, from the node's own address.
type Peering struct {
	ID        string    `json:"id"`
	AS        model.ASN `json:"asn"`
	Address   string    `json:"address"`
	Port      int       `json:"port"`
	LocalPort int       `json:"local_port"`
	// Advertise has every route to announce. Each path begins with the node's own AS.
	Advertise []model.LearntRoute `json:"advertise,omitempty"`
}

// BorderPort is one wavelength of a peering.
type BorderPort struct {
	Peering string `json:"peering"`
	Slot    int    `json:"slot"`
	Width   int    `json:"slots"`
}

// Port returns the wavelength as a port of a switch, or the zero Port if there is none.
func (b *BorderPort) Port() Port {
	if b == nil {
		return Port{}
	}
	return Port{Peering: b.Peering, Slot: b.Slot, Width: b.Width}
}

// Patch is a segment that has no hops: a cross-connect within the node, each way if it is bidirectional.
type Patch struct {
	// Connection names the patch.
	Connection string `json:"connection"`
	// Client names the transponder that stands in for an absent Ingress or Egress.
	Client        string      `json:"client"`
	Ingress       *BorderPort `json:"ingress,omitempty"`
	Egress        *BorderPort `json:"egress,omitempty"`
	Bidirectional bool        `json:"bidirectional"`
	// Release says to clear it, whether or not the node remembers it, and then to report it released.
	Release bool `json:"release,omitempty"`
}

// Ends returns the ports by which the light enters and leaves.
func (p Patch) Ends() (in, out Port) {
	client := Port{Client: p.Client}
	return cmp.Or(p.Ingress.Port(), client), cmp.Or(p.Egress.Port(), client)
}

// PatchStatus says that a patch is up, broken, failed or released.
type PatchStatus struct {
	Connection string            `json:"connection"`
	Status     model.RouteStatus `json:"status"`
}

// Signal is an OBGP message to send. It is dropped unless Session is the peering's present one.
type Signal struct {
	Peering string `json:"peering"`
	Session string `json:"session"`
	// Body is what follows the BGP header.
	Body []byte `json:"body"`
}

// PeerStatus is the state of a peering, and what has come over it since the last.
type PeerStatus struct {
	Peering string `json:"peering"`
	// Session is empty unless the BGP connection is established. It takes a value that it has
	// never had whenever that connection, or the one to the PCE, is new. Both domains then say
	// everything again, so the agent need keep no message.
	Session string `json:"session"`
	// State is that of BGP's machine, such as "active", and Reason why the connection last ended or failed.
	State  string `json:"state,omitempty"`
	Reason string `json:"reason,omitempty"`
	// Capable says that the peer offered OBGP.
	Capable bool `json:"capable,omitempty"`
	// Dark says that the fibre has lost its light.
	Dark bool `json:"dark,omitempty"`
	// Routes, if set, replaces what has been learnt. A new session starts with nothing.
	Routes *[]model.LearntRoute `json:"routes,omitempty"`
	// Received has the bodies of OBGP messages, in order.
	Received [][]byte `json:"received,omitempty"`
}
