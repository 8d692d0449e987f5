package wire

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"net/netip"
	"slices"
)

// Algorithm is a keyed digest. The wire does not name it: both ends know it from the key's ID.
type Algorithm string

// RFC 2747 requires the first, and allows others (§2.1).
const (
	HMACMD5    Algorithm = "hmac-md5"
	HMACSHA256 Algorithm = "hmac-sha-256"
)

// MaxKeyID is the highest key ID.
const MaxKeyID = 1<<48 - 1

// Key is a secret that nodes share.
type Key struct {
	ID        uint64
	Algorithm Algorithm
	Secret    []byte
}

// Check says what, if anything, makes a key unusable.
func (k Key) Check() error {
	switch {
	case k.ID > MaxKeyID:
		return fmt.Errorf("key ID %d has more than 48 bits", k.ID)
	case k.Algorithm != HMACMD5 && k.Algorithm != HMACSHA256:
		return fmt.Errorf("key %d: the algorithm %q is neither %s nor %s", k.ID, k.Algorithm, HMACMD5, HMACSHA256)
	case len(k.Secret) == 0:
		return fmt.Errorf("key %d has no secret", k.ID)
	}
	return nil
}

// String leaves out the secret.
func (k Key) String() string { return fmt.Sprintf("key %d (%s)", k.ID, k.Algorithm) }

func (k Key) newMAC() hash.Hash {
	if k.Algorithm == HMACMD5 {
		return hmac.New(md5.New, k.Secret)
	}
	return hmac.New(sha256.New, k.Secret)
}

// The offsets in a message of the fields of INTEGRITY, which is always its first object (RFC 2747 §2.1).
const (
	keyIDOffset    = headerLength + 4 // with the flags and a reserved byte above the ID
	sequenceOffset = keyIDOffset + 8
	digestOffset   = sequenceOffset + 8
)

// Sign returns a copy of an encoded message with an INTEGRITY object in front.
//
// Every transmission, a repeat included, needs a higher sequence number than the last with that
// key, across restarts too. The time in nanoseconds at start-up is a good first one (RFC 2747 §3.2).
func Sign(message []byte, key Key, sequence uint64) ([]byte, error) {
	message, err := frame(message)
	if err = errors.Join(err, key.Check()); err != nil {
		return nil, fmt.Errorf("cannot sign: %w", err)
	}
	if startsWithIntegrity(message) {
		return nil, errors.New("cannot sign: the message is signed already")
	}
	mac := key.newMAC()
	objectsOffset := digestOffset + mac.Size()
	signed := make([]byte, objectsOffset+len(message)-headerLength)
	copy(signed, message[:headerLength])
	clear(signed[2:4])
	copy(signed[headerLength:], []byte{0, uint8(objectsOffset - headerLength), uint8(classIntegrity), cTypeBasic})
	binary.BigEndian.PutUint64(signed[keyIDOffset:], key.ID)
	binary.BigEndian.PutUint64(signed[sequenceOffset:], sequence)
	copy(signed[objectsOffset:], message[headerLength:])
	if err := setLength(signed); err != nil {
		return nil, fmt.Errorf("cannot sign: %w", err)
	}
	mac.Write(signed)
	copy(signed[digestOffset:], mac.Sum(nil))
	setChecksum(signed)
	return signed, nil
}

func startsWithIntegrity(message []byte) bool {
	return len(message) > headerLength && class(message[headerLength+2]) == classIntegrity
}

// The reasons for which a Verifier refuses a message, besides ErrMalformed. None is answered.
var (
	ErrUnsigned   = errors.New("RSVP message has no INTEGRITY object")
	ErrUnknownKey = errors.New("RSVP message is signed with an unknown key")
	ErrBadDigest  = errors.New("RSVP message has a wrong digest")
	ErrReplayed   = errors.New("RSVP message is a replay, or too old")
)

// Verifier checks INTEGRITY objects (RFC 2747 §4.2). It is not safe for concurrent use.
//
// There is no handshake (§4.3), so it takes the first sequence number from a sender on trust.
// It keeps a window for each sender whose digest was right: drop strangers before asking it.
type Verifier struct {
	keys    []Key
	windows map[association]*replayWindow
}

type association struct {
	sender netip.Addr
	keyID  uint64
}

// NewVerifier returns a Verifier that has seen no messages, and lets any sender use any of the
// keys. The digest does not cover IP addresses, so a message can be replayed to a third node.
func NewVerifier(keys ...Key) *Verifier {
	return &Verifier{keys: slices.Clone(keys), windows: map[association]*replayWindow{}}
}

// Verify returns nil if an encoded message is signed with one of the keys and is not a replay.
func (v *Verifier) Verify(sender netip.Addr, message []byte) error {
	message, err := frame(message)
	if err != nil {
		return err
	}
	if !startsWithIntegrity(message) {
		return ErrUnsigned
	}
	object, rest, err := nextObject(message[headerLength:])
	if err == nil {
		err = classIntegrity.checkForm(object[3], len(object)-4)
	}
	if err != nil {
		return fmt.Errorf("%w: %v: %w", ErrMalformed, classIntegrity, err)
	}
	from := association{sender.Unmap(), binary.BigEndian.Uint64(message[keyIDOffset:]) & MaxKeyID}
	i := slices.IndexFunc(v.keys, func(key Key) bool { return key.ID == from.keyID })
	if i < 0 {
		return fmt.Errorf("%w: ID %d", ErrUnknownKey, from.keyID)
	}
	key := v.keys[i]
	if err := key.Check(); err != nil {
		return fmt.Errorf("%w: %w", ErrUnknownKey, err)
	}
	if !key.signed(message[:digestOffset], object[digestOffset-headerLength:], rest) {
		return ErrBadDigest
	}
	if v.windows[from] == nil {
		v.windows[from] = new(replayWindow)
	}
	if sequence := binary.BigEndian.Uint64(message[sequenceOffset:]); !v.windows[from].admit(sequence) {
		return fmt.Errorf("%w: sequence number %d", ErrReplayed, sequence)
	}
	return nil
}

// signed reports whether digest is right for the bytes around it, with it and the checksum as zeros.
func (k Key) signed(before, digest, after []byte) bool {
	mac := k.newMAC()
	zeroed := make([]byte, digestOffset+mac.Size())
	copy(zeroed, before)
	clear(zeroed[2:4])
	mac.Write(zeroed)
	mac.Write(after)
	return hmac.Equal(mac.Sum(zeroed[:0]), digest)
}
