package wire_test

import (
	"errors"
	"math"
	"net/netip"
	"slices"
	"testing"

	"pce/internal/proto/rsvp/wire"
)

const keyID = 0x010203040506

// The digests and checksums were computed in Python, with its hmac module.
var signedHello = map[wire.Algorithm]string{
	wire.HMACMD5:    "101451c4 40000038 00240401 0000010203040506 0000000000000009 1f3271f5ddd859e45a2b725d79902ba9 000c16010000000100000000",
	wire.HMACSHA256: "10141dcb 40000048 00340401 0000010203040506 0000000000000009 d268b1d937bc81dae4de35a07bbcf77537728622ada1ec0cc47b299c7b38e261 000c16010000000100000000",
}

var (
	plainHello = unhex("101499c9 40000014 000c1601 00000001 00000000")
	testKey    = wire.Key{ID: keyID, Algorithm: wire.HMACSHA256, Secret: []byte("sesame")}
)

func mustSign(t testing.TB, message []byte, key wire.Key, sequence uint64) []byte {
	t.Helper()
	signed, err := wire.Sign(message, key, sequence)
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func TestSignaturesArePinned(t *testing.T) {
	for algorithm, text := range signedHello {
		key := testKey
		key.Algorithm = algorithm
		checkEqual(t, mustSign(t, plainHello, key, 9), unhex(text))
		if err := wire.NewVerifier(key).Verify(ingress, unhex(text)); err != nil {
			t.Errorf("%s: %v", algorithm, err)
		}
		checkEqual(t, mustParse(t, unhex(text)), mustParse(t, plainHello))
	}
}

func TestEveryBitIsSigned(t *testing.T) {
	signed := mustSign(t, plainHello, testKey, 9)
	clear(signed[2:4]) // or the checksum would catch it
	verifier := wire.NewVerifier(testKey)
	for bit := range 8 * len(signed) {
		altered := slices.Clone(signed)
		altered[bit/8] ^= 1 << (bit % 8)
		if verifier.Verify(ingress, altered) == nil {
			t.Errorf("bit %d can be changed", bit)
		}
	}
	if err := verifier.Verify(ingress, signed); err != nil {
		t.Errorf("forgeries moved the window: %v", err)
	}
}

func TestVerifyRefuses(t *testing.T) {
	signedWith := func(id uint64, algorithm wire.Algorithm, secret string) []byte {
		return mustSign(t, plainHello, wire.Key{ID: id, Algorithm: algorithm, Secret: []byte(secret)}, 1)
	}
	for name, c := range map[string]struct {
		message []byte
		want    error
	}{
		"unsigned":        {plainHello, wire.ErrUnsigned},
		"other key":       {signedWith(1, wire.HMACSHA256, "sesame"), wire.ErrUnknownKey},
		"other secret":    {signedWith(keyID, wire.HMACSHA256, "barley"), wire.ErrBadDigest},
		"other algorithm": {signedWith(keyID, wire.HMACMD5, "sesame"), wire.ErrBadDigest},
		"no digest":       {framed(wire.Hello, "00140401 00000102 03040506 00000000 00000001"), wire.ErrBadDigest},
		"no sequence":     {framed(wire.Hello, "000c0401 00000102 03040506"), wire.ErrMalformed},
	} {
		if err := wire.NewVerifier(testKey).Verify(ingress, c.message); !errors.Is(err, c.want) {
			t.Errorf("%s: %v, want %v", name, err, c.want)
		}
	}
}

func TestSignRefuses(t *testing.T) {
	longest := mustMarshal(t, &wire.Message{
		Type: wire.Hello, Hello: &wire.HelloInstances{}, Forward: []wire.Object{{Class: 252, Body: make([]byte, wire.MaxLength-24)}},
	})
	for name, c := range map[string]struct {
		message []byte
		key     wire.Key
	}{
		"no message":   {nil, testKey},
		"signed":       {unhex(signedHello[wire.HMACMD5]), testKey},
		"no room":      {longest, testKey},
		"no secret":    {plainHello, wire.Key{Algorithm: wire.HMACMD5}},
		"no algorithm": {plainHello, wire.Key{Secret: testKey.Secret}},
		"wide ID":      {plainHello, wire.Key{ID: wire.MaxKeyID + 1, Algorithm: wire.HMACMD5, Secret: testKey.Secret}},
	} {
		if _, err := wire.Sign(c.message, c.key, 1); err == nil {
			t.Errorf("%s: signed", name)
		}
	}
}

func TestReplayWindow(t *testing.T) {
	nextKey := wire.Key{ID: 2, Algorithm: wire.HMACMD5, Secret: []byte("barley")}
	verifier := wire.NewVerifier(testKey, nextKey)
	check := func(from netip.Addr, key wire.Key, sequence uint64, want error) {
		t.Helper()
		if err := verifier.Verify(from, mustSign(t, plainHello, key, sequence)); !errors.Is(err, want) {
			t.Errorf("number %d from %v with %v: %v, want %v", sequence, from, key, err, want)
		}
	}
	check(ingress, testKey, 100, nil)
	check(ingress, testKey, 100, wire.ErrReplayed)
	check(ingress, testKey, 99, wire.ErrReplayed)
	check(ingress, nextKey, 100, nil)
	for i := range uint64(wire.ReplayWindow) {
		check(ingress, testKey, (i+1)*1e9, nil)
	}
	check(ingress, testKey, 102, nil) // overtaken by a whole window
	check(ingress, testKey, 102, wire.ErrReplayed)
	check(ingress, testKey, 101, wire.ErrReplayed) // and by one more
	check(ingress, testKey, 7e9, wire.ErrReplayed)

	check(egress, testKey, math.MaxUint64-1, nil)
	check(egress, testKey, 1, nil)
	check(egress, testKey, math.MaxUint64, nil)
	check(egress, testKey, math.MaxUint64-1, wire.ErrReplayed)
}

func BenchmarkSignAndVerifyFullPath(b *testing.B) {
	encoded, verifier := mustMarshal(b, &messageCases[1].message), wire.NewVerifier(testKey)
	for sequence := uint64(0); b.Loop(); sequence++ {
		signed, err := wire.Sign(encoded, testKey, sequence)
		if err = errors.Join(err, verifier.Verify(ingress, signed)); err != nil {
			b.Fatal(err)
		}
	}
}
