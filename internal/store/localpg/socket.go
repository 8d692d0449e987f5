//go:build unix

package localpg

import (
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

const (
	// port only names the socket file.
	port       = "5432"
	socketFile = ".s.PGSQL." + port
	// maxSocketPath is the limit on macOS; Linux allows 107 bytes.
	maxSocketPath = 103
)

// canHoldSocket also rules out the characters that Postgres and its clients
// read as syntax in a list of folders.
func canHoldSocket(dir string) bool {
	return filepath.IsAbs(dir) && len(filepath.Join(dir, socketFile)) <= maxSocketPath && !strings.ContainsAny(dir, ",\"\n")
}

// makeSocketDir returns a new owner-only folder for the socket: in the cluster's
// folder if its path allows, else a temporary one, linked from there so that it
// is found again after a crash.
func (f *folder) makeSocketDir(user account) (string, error) {
	if err := f.removeSocketDir(); err != nil {
		return "", err
	}
	home := f.path(socketName)
	if canHoldSocket(home) {
		if err := os.Mkdir(home, 0o700); err != nil {
			return "", err
		}
		return home, user.own(home)
	}

	prefix, parent := f.clusterName()+"-", os.TempDir()
	if !canHoldSocket(filepath.Join(parent, prefix+"4294967295")) { // MkdirTemp's longest suffix
		parent = "/tmp"
	}
	dir, err := os.MkdirTemp(parent, prefix)
	if err != nil {
		return "", err
	}
	if err := os.Symlink(dir, home); err != nil {
		return "", errors.Join(err, os.Remove(dir))
	}
	return dir, user.own(dir)
}

func (f *folder) removeSocketDir() error {
	home := f.path(socketName)
	// In a copy of a cluster, the link leads to the original's socket.
	if dir, err := os.Readlink(home); err == nil && strings.HasPrefix(filepath.Base(dir), f.clusterName()+"-") {
		_ = os.RemoveAll(dir) // after a reboot the name may be someone else's
	}
	return os.RemoveAll(home)
}

// socketURL spells out what PGPORT and the like would otherwise supply.
func socketURL(socketDir, database string) string {
	// libpq does not read "+" as a space.
	host := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(socketDir))
	return "postgres://" + superuser + "@/" + database + "?host=" + host + "&port=" + port + "&sslmode=disable"
}

// RunningURL returns the address of the cluster that another process runs in dir.
func RunningURL(dir string) (string, error) {
	socket := filepath.Join(dir, socketName)
	if canHoldSocket(socket) { // where its links lead may be too long
		return socketURL(socket, database), nil
	}
	socket, err := filepath.EvalSymlinks(socket)
	return socketURL(socket, database), err
}
