// Package pcap writes RSVP messages to capture files that Wireshark and tshark read as they are.
package pcap

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net/netip"
	"sync"
	"time"
)

// The classic pcap format, in the variant with nanoseconds.
const (
	magicNanoseconds = 0xa1b23c4d
	versionMajor     = 2
	versionMinor     = 4
	linkTypeRawIP    = 101
)

const (
	ipHeaderLength = 20
	ipVersionIHL   = 4<<4 | ipHeaderLength/4
	networkControl = 0xc0 // the traffic class of routing protocols
	protocolRSVP   = 46
	defaultTTL     = 64
	sendTTLOffset  = 4 // in the RSVP header
)

// Writer writes a capture file. It is safe for concurrent use. Each packet takes one Write,
// so the file can be read while it grows.
type Writer struct {
	mu     sync.Mutex
	out    io.Writer
	record []byte
	err    error // once a write has failed, whatever followed would be unreadable
}

// NewWriter starts a capture file on out.
func NewWriter(out io.Writer) (*Writer, error) {
	header := appendWords(nil, magicNanoseconds, versionMajor<<16|versionMinor, 0, 0, math.MaxUint16, linkTypeRawIP)
	if _, err := out.Write(header); err != nil {
		return nil, fmt.Errorf("start a capture: %w", err)
	}
	return &Writer{out: out}, nil
}

// WriteRSVP records a message as an IPv4 packet of protocol 46, however it really travelled.
// The message need not be well formed. After a failed write, every call returns that error.
func (w *Writer) WriteRSVP(at time.Time, from, to netip.Addr, message []byte) error {
	// The TTL is the message's own, as the sender's was (RFC 2205 §3.1.1).
	ttl := uint8(defaultTTL)
	if len(message) > sendTTLOffset {
		ttl = cmp.Or(message[sendTTLOffset], ttl)
	}
	length := ipHeaderLength + len(message)
	switch {
	case !from.Unmap().Is4() || !to.Unmap().Is4():
		return fmt.Errorf("capture from %v to %v: both addresses must be IPv4", from, to)
	case length > math.MaxUint16:
		return fmt.Errorf("capture: a message of %d bytes does not fit an IPv4 packet", len(message))
	case at.Unix() < 0 || at.Unix() > math.MaxUint32:
		return fmt.Errorf("capture: %v is not between 1970 and 2106", at)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err != nil {
		return w.err
	}
	w.record = appendWords(w.record[:0], uint32(at.Unix()), uint32(at.Nanosecond()), uint32(length), uint32(length))
	w.record = append(appendIPHeader(w.record, from.As4(), to.As4(), ttl, len(message)), message...)
	if _, err := w.out.Write(w.record); err != nil {
		w.err = fmt.Errorf("write a capture: %w", err)
	}
	return w.err
}

func appendIPHeader(b []byte, from, to [4]byte, ttl uint8, payload int) []byte {
	words := [ipHeaderLength / 4]uint32{
		ipVersionIHL<<24 | networkControl<<16 | uint32(ipHeaderLength+payload),
		0, // not a fragment
		uint32(ttl)<<24 | protocolRSVP<<16,
		binary.BigEndian.Uint32(from[:]),
		binary.BigEndian.Uint32(to[:]),
	}
	var sum uint32
	for _, word := range words {
		sum += word>>16 + word&math.MaxUint16
	}
	for sum > math.MaxUint16 {
		sum = sum>>16 + sum&math.MaxUint16
	}
	words[2] |= ^sum & math.MaxUint16
	return appendWords(b, words[:]...)
}

func appendWords(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = binary.BigEndian.AppendUint32(b, word)
	}
	return b
}
