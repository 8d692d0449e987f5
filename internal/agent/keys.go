package agent

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pce/internal/proto/rsvp"
	"pce/internal/proto/rsvp/wire"
)

const shortestKey = 16 // bytes

// ParseKeys reads integrity keys, one a line: a number, a secret in hexadecimal and maybe an
// algorithm. A # starts a comment. Its errors quote nothing, since any word may be a secret.
func ParseKeys(text string) ([]rsvp.Key, error) {
	var keys []rsvp.Key
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		key, err := parseKey(fields)
		if err == nil && slices.ContainsFunc(keys, func(other rsvp.Key) bool { return other.ID == key.ID }) {
			err = errors.New("an earlier key has the same id")
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		keys = append(keys, key)
	}
	if len(keys) == 0 {
		return nil, errors.New("there is no key")
	}
	return keys, nil
}

func parseKey(fields []string) (key rsvp.Key, err error) {
	if len(fields) != 2 && len(fields) != 3 {
		return key, errors.New("a key is an id, a secret and maybe an algorithm, with spaces between them")
	}
	if key.ID, err = strconv.ParseUint(fields[0], 10, 48); err != nil {
		return key, errors.New("the id must be a decimal number below 2^48")
	}
	if key.Secret, err = hex.DecodeString(fields[1]); err != nil || len(key.Secret) < shortestKey {
		return key, fmt.Errorf("the secret must be %d or more bytes in hexadecimal", shortestKey)
	}
	if len(fields) == 3 {
		if key.Algorithm = wire.Algorithm(fields[2]); key.Check() != nil {
			return key, fmt.Errorf("the algorithm must be %s or %s", wire.HMACMD5, wire.HMACSHA256)
		}
	}
	return key, nil
}
