package wire_test

import (
	"cmp"
	"encoding/binary"
	"errors"
	"reflect"
	"slices"
	"testing"

	"pce/internal/proto/rsvp/wire"
)

// FuzzParse checks that nothing panics, that what is accepted survives being sent on, and that
// what is rejected can be answered.
func FuzzParse(f *testing.F) {
	for _, c := range messageCases {
		f.Add(framed(c.message.Type, c.objects))
	}
	for _, c := range objectCases {
		f.Add(framed(wire.Ack, hexAck+c.object))
	}
	for _, c := range rejectedPaths {
		f.Add(framed(wire.Path, hexPath+c.object))
	}
	for _, b := range malformedCases {
		f.Add(b)
	}
	f.Add(unhex(signedHello[wire.HMACMD5]))
	f.Fuzz(func(t *testing.T, b []byte) {
		checkAnyBytes(t, b)
		if len(b) >= 8 { // few mutations keep the checksum and the length right
			b = slices.Clone(b[:len(b)&^3])
			clear(b[2:4])
			binary.BigEndian.PutUint16(b[6:], uint16(len(b)))
			checkAnyBytes(t, b)
		}
	})
}

func checkAnyBytes(t *testing.T, b []byte) {
	if wire.NewVerifier(wire.Key{ID: keyID, Algorithm: wire.HMACMD5, Secret: []byte("other")}).Verify(ingress, b) == nil {
		t.Error("verified with a key that signed nothing")
	}
	m, err := wire.Parse(b)
	if rejected, ok := errors.AsType[*wire.RejectError](err); ok {
		if reply := rejected.Reply(transit); reply != nil {
			mustMarshal(t, reply)
		}
		return
	}
	if err != nil {
		if !errors.Is(err, wire.ErrMalformed) && !errors.Is(err, wire.ErrUnsupportedType) {
			t.Errorf("an error of no documented kind: %v", err)
		}
		return
	}
	if len(b) > wire.MaxLength/4 {
		return // optional objects that Marshal always writes might not fit
	}
	again := mustParse(t, mustMarshal(t, m))
	m.TTL = cmp.Or(m.TTL, wire.DefaultTTL)
	// ADSPEC moves to its own place.
	for _, forward := range [][]wire.Object{m.Forward, again.Forward} {
		slices.SortStableFunc(forward, func(a, b wire.Object) int { return cmp.Compare(a.Class, b.Class) })
	}
	if !reflect.DeepEqual(again, m) {
		checkEqual(t, again, m)
	}
}
