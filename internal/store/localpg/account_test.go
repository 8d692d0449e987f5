//go:build unix

package localpg

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"pce/internal/testenv"
)

func unprivileged(t *testing.T) account {
	t.Helper()
	if !isRoot() {
		t.Skip("only root can change user")
	}
	user, err := chooseAccount("/")
	must(t, err)
	return user
}

// TestEverythingAgainWithoutRoot runs the package's tests as an ordinary user.
func TestEverythingAgainWithoutRoot(t *testing.T) {
	user := unprivileged(t)
	if !testenv.Thorough() {
		t.Skip("doubles the package's running time; cmd/pce serves once as an ordinary user")
	}
	t.Parallel()
	self, err := os.Executable()
	must(t, err)
	// Go builds the test binary in a folder that is closed to others.
	program := filepath.Join(openDir(t), "localpg.test")
	image := []byte(readFile(t, self))
	syscall.ForkLock.Lock() // a child forked during the write would keep the file busy
	err = os.WriteFile(program, image, 0o755)
	syscall.ForkLock.Unlock()
	must(t, err)
	must(t, os.Chmod(program, 0o755))

	cmd := user.command(t.Context(), program, "-test.timeout=8m")
	cmd.Env = append(cmd.Env, "PCE_POSTGRES_BIN="+serverBin, "PCE_TEST_STRICT="+os.Getenv("PCE_TEST_STRICT"))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestRootKeepsTheOwnerOfTheData(t *testing.T) {
	unprivileged(t)
	t.Parallel()
	dir := stoppedCluster(t)
	data := filepath.Join(dir, dataName)
	const someone = 54321
	must(t, os.Chown(data, 0, 0))
	must(t, account{&syscall.Credential{Uid: someone, Gid: someone}}.adopt(data))

	checkRow(t, start(t, dir).URL())
	var st syscall.Stat_t
	must(t, syscall.Stat(filepath.Join(data, pidFileName), &st))
	if st.Uid != someone {
		t.Errorf("the server runs as user %d, want %d", st.Uid, someone)
	}
}

func TestRootLeavesNothingOfItsOwnInAUsersFolder(t *testing.T) {
	unprivileged(t)
	t.Parallel()
	const someone = 1 // daemon or bin, and neither of root's stand-ins
	dir := clusterDir(t)
	must(t, errors.Join(os.Mkdir(dir, 0o700), os.Chown(dir, someone, someone)))
	start(t, dir)
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		if owner := ownerOf(filepath.Join(dir, entry.Name())).other; owner == nil || owner.Uid != someone {
			t.Errorf("%s belongs to %+v", entry.Name(), owner)
		}
	}
}

func TestAFoldersOwnerWithNoNameIsPassedOver(t *testing.T) {
	standIn, dir := unprivileged(t), openDir(t)
	must(t, os.Chown(dir, 54321, 54321))
	if chosen, err := chooseAccount(filepath.Join(dir, dataName)); err != nil || chosen.other.Uid != standIn.other.Uid {
		t.Errorf("chose %+v, %v", chosen.other, err)
	}
}

func TestBinariesClosedToTheServersUser(t *testing.T) {
	unprivileged(t)
	closed := openDir(t)
	t.Setenv("PCE_POSTGRES_BIN", fakeServer(t, closed, "17.0"))
	must(t, os.Chmod(closed, 0o700))
	_ = refuse(t, clusterDir(t), "who may not use "+closed)
}
