//go:build unix

package localpg

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	ownerVariable   = "LOCALPG_TEST_OWNER"
	surviveVariable = "LOCALPG_TEST_SURVIVE"
)

// playOwner stands in for pce. It prints its cluster's URL, then a line for
// every Ctrl-C, and stops when its input ends.
func playOwner(dir string) int {
	if os.Getenv(surviveVariable) == "true" {
		ownerDeathSignal = 0
	}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	c, err := Start(context.Background(), Options{Dir: dir, Disposable: true})
	if err == nil {
		fmt.Println(c.URL())
		go func() {
			for range interrupts {
				fmt.Println("interrupted")
			}
		}()
		_, _ = io.Copy(io.Discard, os.Stdin)
		err = c.Stop()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

// owner is a process that runs playOwner in a process group of its own.
type owner struct {
	cmd    *exec.Cmd
	input  io.Closer
	output *bufio.Reader
}

func startOwner(t *testing.T, dir string, serverSurvives bool) owner {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := exec.Command(self)
	cmd.Env = append(os.Environ(), ownerVariable+"="+dir, surviveVariable+"="+strconv.FormatBool(serverSurvives))
	cmd.Stderr = os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() {
		_ = input.Close()
		_ = cmd.Wait()
		must(t, Destroy(context.Background(), dir))
	})
	return owner{cmd, input, bufio.NewReader(output)}
}

func (o owner) line(t *testing.T) string {
	t.Helper()
	line, err := o.output.ReadString('\n')
	must(t, err)
	return strings.TrimSpace(line)
}

func (o owner) kill(t *testing.T) {
	t.Helper()
	must(t, o.cmd.Process.Kill())
	_ = o.cmd.Wait()
}

func awaitInitdb(t *testing.T, dir string) {
	t.Helper()
	await(t, "initdb", func() bool { return exists(filepath.Join(dir, draftName, "PG_VERSION")) })
}

// crashedCluster returns the folder of a cluster whose owner and server were
// killed after writeRow.
func crashedCluster(t *testing.T) *folder {
	t.Helper()
	f := &folder{dir: emptyCluster(t)}
	o := startOwner(t, f.dir, true)
	writeRow(t, o.line(t))
	o.kill(t)
	pid, _ := f.readPIDFile()
	if pid <= 0 {
		t.Fatal("no pid file")
	}
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	return f
}

// reusePID makes the pid file name another process.
func reusePID(t *testing.T, f *folder, pid int) {
	t.Helper()
	path := f.path(dataName, pidFileName)
	_, rest, _ := strings.Cut(readFile(t, path), "\n")
	writeFile(t, path, fmt.Sprintf("%d\n%s", pid, rest))
}

func TestCtrlCLeavesTheServerToItsOwner(t *testing.T) {
	t.Parallel()
	o := startOwner(t, emptyCluster(t), false)
	url := o.line(t)
	must(t, syscall.Kill(-o.cmd.Process.Pid, syscall.SIGINT))
	o.line(t)
	writeRow(t, url)
	must(t, o.input.Close())
	must(t, o.cmd.Wait())
}

func TestServerEndsWithItsOwner(t *testing.T) {
	t.Parallel()
	if ownerDeathSignal == 0 {
		t.Skip("this system has no signal for a parent's death")
	}
	dir := emptyCluster(t)
	o := startOwner(t, dir, false)
	writeRow(t, o.line(t))
	o.kill(t)
	await(t, "the shutdown", func() bool { return !exists(filepath.Join(dir, dataName, pidFileName)) })
	checkRow(t, start(t, dir).URL())
}

func TestTakeOverFromSurvivingServer(t *testing.T) {
	t.Parallel()
	dir := fillFromTemplate(t, filepath.Join(clusterDir(t), strings.Repeat("long", 30)))
	o := startOwner(t, dir, true)
	url := o.line(t)
	_ = refuse(t, dir, "another pce")
	o.kill(t)
	writeRow(t, url)
	oldSocket, err := os.Readlink(filepath.Join(dir, socketName))
	must(t, err)

	checkRow(t, start(t, dir).URL())
	if exists(oldSocket) {
		t.Errorf("%s is left behind", oldSocket)
	}
}

func TestTakeOverDuringInitdb(t *testing.T) {
	t.Parallel()
	dir := clusterDir(t)
	o := startOwner(t, dir, true)
	awaitInitdb(t, dir)
	o.kill(t)
	c := start(t, dir)
	writeRow(t, c.URL())
	checkRow(t, c.URL())
}

func TestTakeOverWithEmptyPIDFile(t *testing.T) {
	t.Parallel()
	f := crashedCluster(t)
	writeFile(t, f.path(dataName, pidFileName), "")
	checkRow(t, start(t, f.dir).URL())
}

// The most deceptive heir to a pid is another cluster's server of the same user.
func TestReusedPIDIsNeverSignalled(t *testing.T) {
	t.Parallel()
	f := crashedCluster(t)
	bystander := start(t, emptyCluster(t))
	reusePID(t, f, bystander.server.cmd.Process.Pid)

	// While a straggler holds the server lock, Start looks for a server to end.
	straggler, err := openLock(f.path(serverLockName))
	must(t, err)
	await(t, "the killed server's sessions", func() bool {
		locked, _ := tryLock(straggler)
		return locked
	})
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	_, err = Start(ctx, Options{Dir: f.dir})
	unlock(straggler)
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("Start: %v, want it to wait for the straggler", err)
	}

	checkRow(t, start(t, f.dir).URL())
	writeRow(t, bystander.URL())
}

func TestServerStartedByHandIsLeftAlone(t *testing.T) {
	t.Parallel()
	f := &folder{dir: stoppedCluster(t)}
	must(t, errors.Join(os.Chmod(f.dir, 0o711), os.Chmod(filepath.Dir(f.dir), 0o711)))
	user, err := chooseAccount(f.path(dataName))
	must(t, err)
	byHand := user.command(context.Background(), filepath.Join(serverBin, "postgres"),
		"-D", f.path(dataName), "-k", f.path(dataName), "-c", "listen_addresses=", "-c", "fsync=off")
	must(t, byHand.Start())
	defer func() {
		must(t, byHand.Process.Signal(fastShutdown))
		must(t, byHand.Wait())
	}()
	await(t, "the server", func() bool {
		_, ready := f.readPIDFile()
		return ready
	})

	_ = refuse(t, f.dir, pidFileName, strconv.Itoa(byHand.Process.Pid))
	checkRow(t, socketURL(f.path(dataName), database))
}
