package clientcmd

import (
	"strings"
	"testing"
	"time"

	"pce/internal/load"
)

// checkLoad connects to nothing.
func TestLoadIsForLoopbackOnly(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	for server, allowed := range map[string]bool{
		"http://127.0.0.9:1": true, "http://[::1]:1": true, "http://localhost:1": true,
		"http://192.0.2.1": false, "http://localhost.invalid": false, "http://127.0.0.1.invalid": false,
	} {
		s := &session{}
		cmd := s.loadCommand()
		if err := cmd.Flags().Set("server", server); err != nil {
			t.Fatal(err)
		}
		err := s.checkLoad(cmd, load.Run{Clients: 1, Requests: 1, Duration: time.Second})
		if allowed != (err == nil) || (err != nil && !strings.Contains(err.Error(), "loopback")) {
			t.Errorf("%s: %v", server, err)
		}
	}
}
