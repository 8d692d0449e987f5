package agentcmd

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"pce/internal/agent"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/proto/rsvp"
)

const keysVariable = "PCE_RSVP_KEYS"

// secretOptions says where an agent's secrets are. No error about them quotes their text.
type secretOptions struct{ token, tokenFile, keysFile string }

func (s *secretOptions) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&s.token, "token", "", "`secret` of the node's token; other users can see a command line")
	flags.StringVar(&s.tokenFile, "token-file", "", "`file` that holds the secret, read again at each connection")
	flags.StringVar(&s.keysFile, "keys-file", "", "`file` of the keys that sign and check RSVP messages")
	flagx.BindEnv(flags, "token", "token-file", "keys-file")
}

// tokenSource prefers a flag to a variable, and then the file.
func (s *secretOptions) tokenSource(flags *pflag.FlagSet) (func() (string, error), error) {
	if flags.Changed("token") && flags.Changed("token-file") {
		return nil, failure.Usage("give --token or --token-file, not both")
	}
	if flags.Changed("token") || s.tokenFile == "" {
		token := strings.TrimSpace(s.token)
		if token == "" {
			return nil, failure.Usage("an agent needs its node's token, from --token-file or PCE_TOKEN")
		}
		return func() (string, error) { return token, nil }, nil
	}
	_, err := s.readToken()
	return s.readToken, err
}

func (s *secretOptions) readToken() (string, error) {
	text, err := readSecret("the token file", s.tokenFile)
	if words := strings.Fields(text); len(words) == 1 {
		return words[0], nil
	}
	if err == nil {
		err = errors.New("the token file must hold the secret and nothing else")
	}
	return "", err
}

func (s *secretOptions) keys() (keys []rsvp.Key, err error) {
	source, text := keysVariable, os.Getenv(keysVariable)
	switch {
	case s.keysFile != "":
		source = "the keys file"
		if text, err = readSecret(source, s.keysFile); err != nil {
			return nil, err
		}
	case text == "":
		return nil, nil
	}
	if keys, err = agent.ParseKeys(text); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return keys, nil
}

// readSecret leaves the path out of its error, in case the secret was given in its place.
func readSecret(what, path string) (string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("read %s: %w", what, errors.Unwrap(err))
	}
	return string(text), nil
}
