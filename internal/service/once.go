package service

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/json"
	"net/http"

	"pce/internal/store"
)

// Once runs a request outside the write loop so that it takes effect at most once, whichever
// replicas its retries reach. Tokens that run makes or revokes under the context it is given
// are committed together with its reply. A reply of status 500 or above undoes them, and
// leaves the key free.
//
// A reply may hold a secret, so it is stored encrypted. The caller derives sealKey from
// something secret that every retry brings and the database lacks, such as its bearer token.
func (s *Service) Once(ctx context.Context, key Idempotency, sealKey []byte, run func(context.Context) Reply) (Reply, error) {
	if err := key.check(); err != nil {
		return Reply{}, err
	}
	reply, err := s.once(ctx, &key, sealKey, run)
	return reply, s.explain("answer the request", err)
}

func (s *Service) once(ctx context.Context, key *Idempotency, sealKey []byte, run func(context.Context) Reply) (Reply, error) {
	seal, err := newSeal(sealKey)
	if err != nil {
		return Reply{}, err
	}
	waiting, cancel := s.bounded(ctx, lockTimeout)
	defer cancel()
	claim, err := s.store.Claim(waiting, key.key())
	if err != nil {
		return Reply{}, err
	}
	defer claim.Release()
	if stored, seen := claim.Replies[key.key()]; seen {
		return unseal(seal, key, stored)
	}

	reply := run(claim.Join(ctx))
	if reply.Status >= http.StatusInternalServerError {
		return reply, nil
	}
	plain, err := json.Marshal(sealedReply{reply.Header, reply.Body})
	if err != nil {
		return Reply{}, err
	}
	record := key.record(Reply{Status: reply.Status, Body: seal.Seal(nil, nil, plain, key.Fingerprint)})
	record.Sealed = true
	committing, cancel := context.WithTimeout(s.committing, lockTimeout)
	defer cancel()
	if err := claim.Commit(committing, record); err != nil {
		return Reply{}, err
	}
	return reply, nil
}

// sealedReply is the stored form of a reply, before encryption.
type sealedReply struct {
	Header map[string]string `json:"header"`
	Body   []byte            `json:"body"`
}

// newSeal gives AES-256-GCM under a key of any length. The prefix keeps the
// cipher's key from being a token's stored digest, were sealKey a bare secret.
func newSeal(sealKey []byte) (cipher.AEAD, error) {
	key := sha256.Sum256(append([]byte("pce sealed reply\x00"), sealKey...))
	block, err := aes.NewCipher(key[:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func unseal(seal cipher.AEAD, key *Idempotency, stored store.Reply) (Reply, error) {
	if !stored.Sealed || !bytes.Equal(stored.Fingerprint, key.Fingerprint) {
		return Reply{}, keyReused()
	}
	plain, err := seal.Open(nil, nil, stored.Body, key.Fingerprint)
	if err != nil {
		return Reply{}, keyReused() // under another secret
	}
	var opened sealedReply
	if err := json.Unmarshal(plain, &opened); err != nil {
		return Reply{}, err
	}
	return Reply{Status: stored.Status, Header: opened.Header, Body: opened.Body}, nil
}
