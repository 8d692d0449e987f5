package control

import "fmt"

// CrossConnect passes light one way through a switch. Two conflict if their outputs overlap,
// or if their inputs overlap on a link. The input of a client or a peering may feed several: that is a bridge.
type CrossConnect struct {
	// Owner names the route that it was made for. The switch keeps it, so that an agent knows
	// its own work after a restart. It is empty on a cross-connect that no agent made.
	Owner string `json:"owner,omitempty"`
	In    Port   `json:"in"`
	Out   Port   `json:"out"`
}

// Port is a run of slots on a link or a peering, or else the transponder of a lightpath that ends at the node.
type Port struct {
	Link    string `json:"link,omitempty"`
	Peering string `json:"peering,omitempty"`
	Slot    int    `json:"slot"`
	Width   int    `json:"slots"`
	Client  string `json:"client,omitempty"` // the lightpath's id
}

func (p Port) String() string {
	if p.Client != "" {
		return fmt.Sprintf("the transponder of %.40q", p.Client)
	}
	if p.Peering != "" {
		return fmt.Sprintf("slot %d of the peering %.60q", p.Slot, p.Peering)
	}
	return fmt.Sprintf("slot %d of %.60q", p.Slot, p.Link)
}

// Change is one command to a switch. It takes one switching time, and happens whole or not at
// all. Removing what is absent and adding what is present succeed.
type Change struct {
	Remove []CrossConnect `json:"remove,omitempty"`
	Add    []CrossConnect `json:"add,omitempty"`
}
