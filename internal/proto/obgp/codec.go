package obgp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"pce/internal/model"
)

// The types of attribute.
const (
	attrASPath = iota + 1
	attrNextHop
	attrLightpath
	attrCustomer
	attrDestination
	attrTraffic
	attrProposed
	attrFault
	attrDark
	attrRelease
	attrEpoch
	attrKinds
)

const (
	flagBidirectional = 1
	flagCleared       = 1
	flagWaiting       = 2

	maxRate = 1_000_000_000
)

var (
	wire = binary.BigEndian

	// On the wire, each is its index.
	modes  = []model.SetupMode{"", model.SetupFour, model.SetupTwo}
	causes = []model.Cause{
		model.CauseProtocol, model.CauseAdmission, model.CauseNoWavelength, model.CauseDisplaced, model.CauseNoSegment,
		model.CauseNoNeighbour, model.CauseNoDestination, model.CauseExpired, model.CauseSwitch, model.CausePreempted,
		model.CauseWithdrawn, model.CauseUnknown,
	}

	// sizes is 0 where the size varies.
	sizes = [attrKinds]int{
		attrNextHop: 4, attrLightpath: 12, attrDestination: 4, attrTraffic: 6, attrProposed: 2,
		attrFault: 5, attrDark: 4, attrRelease: 1, attrEpoch: 8,
	}
)

// attributes lists those that a message of a phase has. All must be there.
func (h Heading) attributes() []int {
	switch {
	case h.Phase == PhaseDiscovery:
		return []int{attrASPath, attrNextHop, attrLightpath, attrCustomer, attrDestination, attrTraffic, attrProposed}
	case h.Phase == PhaseSync:
		return []int{attrEpoch}
	case h.Phase == PhaseError:
		return []int{attrLightpath, attrFault, attrRelease}
	case h.Ends():
		return []int{attrLightpath, attrRelease}
	case h.Phase == PhaseConfirmation:
		return []int{attrLightpath, attrDark}
	}
	return []int{attrLightpath}
}

// Encode returns what follows the BGP header.
func (m *Message) Encode() []byte {
	b := []byte{byte(m.Phase)<<4 | m.Subphase, byte(slices.Index(modes, m.Mode)) << 4, 0, 0}
	for _, kind := range m.attributes() {
		value := m.attribute(kind)
		b = append(wire.AppendUint16(append(b, byte(kind)), uint16(len(value))), value...)
	}
	wire.PutUint16(b[2:], uint16(len(b)-4))
	for _, wavelength := range m.Wavelengths {
		b = wire.AppendUint16(b, uint16(wavelength))
	}
	return b
}

func (m *Message) attribute(kind int) (b []byte) {
	switch kind {
	case attrASPath:
		for _, as := range m.ASPath {
			b = wire.AppendUint32(b, uint32(as))
		}
	case attrNextHop:
		b = m.NextHop.AsSlice()
	case attrLightpath:
		source, number := splitID(m.Connection)
		b = wire.AppendUint64(wire.AppendUint32(b, uint32(source)), number)
	case attrCustomer:
		b = []byte(m.Customer)
	case attrDestination:
		b = m.Destination.AsSlice()
	case attrTraffic:
		b = append(wire.AppendUint32(b, uint32(m.Rate)), byte(m.Priority), flag(m.Bidirectional, flagBidirectional))
	case attrProposed:
		b = wire.AppendUint16(b, uint16(m.Proposed))
	case attrFault:
		b = append(wire.AppendUint32(b, uint32(m.Fault.AS)), byte(slices.Index(causes, m.Fault.Cause)))
	case attrDark:
		b = wire.AppendUint32(b, uint32(m.DarkAt))
	case attrRelease:
		b = []byte{flag(m.Cleared, flagCleared) | flag(m.Waiting, flagWaiting)}
	case attrEpoch:
		b = wire.AppendUint64(b, m.Epoch)
	}
	return b
}

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Decode reads what follows the BGP header. It skips attributes that the phase does not have.
func Decode(b []byte) (Message, error) {
	if len(b) < 4 || len(b) > MaxBody {
		return Message{}, fmt.Errorf("a body of %d bytes; it must have from 4 to %d", len(b), MaxBody)
	}
	mode, end := int(b[1]>>4), 4+int(wire.Uint16(b[2:]))
	if mode >= len(modes) {
		return Message{}, fmt.Errorf("the unknown mode %d", mode)
	}
	if end > len(b) || (len(b)-end)%2 != 0 {
		return Message{}, errors.New("the length of the attributes does not fit the message")
	}
	m := Message{Heading: Heading{Phase: Phase(b[0] >> 4), Subphase: b[0] & 15, Mode: modes[mode]}}
	values, err := split(b[4:end])
	if err != nil {
		return Message{}, err
	}
	for _, kind := range m.attributes() {
		if value := values[kind]; len(value) == 0 || (sizes[kind] != 0 && len(value) != sizes[kind]) || (kind == attrASPath && len(value)%4 != 0) {
			return Message{}, fmt.Errorf("attribute %d is absent, or of the wrong size", kind)
		}
		m.setAttribute(kind, values[kind])
	}
	for pair := range slices.Chunk(b[end:], 2) {
		m.Wavelengths = append(m.Wavelengths, int(wire.Uint16(pair)))
	}
	if err := m.check(); err != nil {
		return Message{}, err
	}
	return m, nil
}

func split(b []byte) (values [attrKinds][]byte, err error) {
	for len(b) > 0 {
		if len(b) < 3 || len(b) < 3+int(wire.Uint16(b[1:])) {
			return values, errors.New("an attribute is cut short")
		}
		kind, end := int(b[0]), 3+int(wire.Uint16(b[1:]))
		if kind < attrKinds {
			if values[kind] != nil {
				return values, fmt.Errorf("attribute %d appears twice", kind)
			}
			values[kind] = b[3:end]
		}
		b = b[end:]
	}
	return values, nil
}

func (m *Message) setAttribute(kind int, b []byte) {
	switch kind {
	case attrASPath:
		for as := range slices.Chunk(b, 4) {
			m.ASPath = append(m.ASPath, model.ASN(wire.Uint32(as)))
		}
	case attrNextHop:
		m.NextHop = netip.AddrFrom4([4]byte(b))
	case attrLightpath:
		m.Connection = connectionID(model.ASN(wire.Uint32(b)), wire.Uint64(b[4:]))
	case attrCustomer:
		m.Customer = string(b)
	case attrDestination:
		m.Destination = netip.AddrFrom4([4]byte(b))
	case attrTraffic:
		m.Rate, m.Priority, m.Bidirectional = model.Mbps(wire.Uint32(b)), int(b[4]), b[5]&flagBidirectional != 0
	case attrProposed:
		m.Proposed = int(int16(wire.Uint16(b)))
	case attrFault:
		m.Fault = model.Fault{AS: model.ASN(wire.Uint32(b)), Cause: model.CauseProtocol}
		if int(b[4]) < len(causes) {
			m.Fault.Cause = causes[b[4]]
		}
	case attrDark:
		m.DarkAt = model.ASN(wire.Uint32(b))
	case attrRelease:
		m.Cleared, m.Waiting = b[0]&flagCleared != 0, b[0]&flagWaiting != 0
	case attrEpoch:
		m.Epoch = wire.Uint64(b)
	}
}

func (m *Message) check() error {
	var low, high uint8
	fewest, most := 0, 0
	switch m.Phase {
	case PhaseDiscovery:
		fewest, most = 1, model.MaxWavelengths
	case PhaseReservation, PhaseSetup:
		fewest, most = 1, 1
	case PhaseConfirmation:
		high = ConfirmsTeardown
	case PhaseError:
		low, high = DiscoveryVirtual, SetupConnected
	case PhaseTeardown, PhaseSync:
	default:
		return fmt.Errorf("the unknown phase %d", m.Phase)
	}
	switch {
	case m.Subphase < low || m.Subphase > high:
		return fmt.Errorf("phase %d has no subphase %d", m.Phase, m.Subphase)
	case len(m.Wavelengths) < fewest || len(m.Wavelengths) > most:
		return fmt.Errorf("phase %d with %d wavelengths", m.Phase, len(m.Wavelengths))
	case m.Phase == PhaseDiscovery:
		return m.checkDiscovery()
	}
	return nil
}

func (m *Message) checkDiscovery() error {
	switch {
	case m.Mode == "":
		return errors.New("a discovery without a mode")
	case len(m.ASPath) < 2 || !model.ValidASPath(m.ASPath):
		return errors.New("an AS path that is too short or too long, loops, or has a reserved number")
	case m.Rate < 1 || m.Rate > maxRate || m.Priority > model.TopClass:
		return errors.New("a rate or priority that is out of range")
	case m.Proposed != model.NoWavelength && !slices.Contains(m.Wavelengths, m.Proposed):
		return errors.New("a proposed wavelength that is not on offer")
	}
	return model.CheckID("the customer", m.Customer)
}
