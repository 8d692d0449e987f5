//go:build unix

package localpg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// account is the user that runs Postgres. The zero value is this process's own.
type account struct {
	other *syscall.Credential
}

func isRoot() bool { return os.Geteuid() == 0 }

// ownerOf returns the account that root acts for at path. It is the zero value
// if this process is not root, or the file is root's own or absent.
func ownerOf(path string) account {
	var st syscall.Stat_t
	if !isRoot() || syscall.Stat(path, &st) != nil || st.Uid == 0 {
		return account{}
	}
	return account{&syscall.Credential{Uid: st.Uid, Gid: st.Gid}}
}

// chooseAccount finds a stand-in for root, whom Postgres refuses. The owner of
// the data or of its folder comes first, so that sudo does not lock that user out.
func chooseAccount(data string) (account, error) {
	if owner := ownerOf(data); owner.other != nil || !isRoot() {
		return owner, nil
	}
	if owner := ownerOf(filepath.Dir(data)); owner.other != nil {
		// initdb wants a name, which the owner of a mounted folder may lack.
		if _, err := user.LookupId(fmt.Sprint(owner.other.Uid)); err == nil {
			return owner, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		u, err := user.Lookup(name)
		if err != nil {
			continue
		}
		// Signed, because macOS gives nobody the id -2.
		uid, uidErr := strconv.ParseInt(u.Uid, 10, 64)
		gid, gidErr := strconv.ParseInt(u.Gid, 10, 64)
		if uidErr == nil && gidErr == nil && uid != 0 {
			return account{&syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, nil
		}
	}
	return account{}, errors.New("the server cannot run as root, and there is no user postgres or nobody: add one, or run pce as another user")
}

// own gives the file at path to the account.
func (a account) own(path string) error {
	if a.other == nil {
		return nil
	}
	return os.Lchown(path, int(a.other.Uid), int(a.other.Gid))
}

// openPrivate opens an owner-only file for reading and writing. One that it has
// to create goes to the owner of its folder, who may be the next to need it.
func openPrivate(path string, flags int) (*os.File, error) {
	flags |= os.O_RDWR | syscall.O_NOFOLLOW
	file, err := os.OpenFile(path, flags|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return os.OpenFile(path, flags, 0)
	}
	if owner := ownerOf(filepath.Dir(path)).other; err == nil && owner != nil {
		if err := file.Chown(int(owner.Uid), int(owner.Gid)); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, err
}

// adopt restores the owner and mode that Postgres demands of its data, and
// that copying or unpacking a backup loses.
func (a account) adopt(data string) error {
	var st syscall.Stat_t
	if err := syscall.Stat(data, &st); err != nil {
		return &fs.PathError{Op: "stat", Path: data, Err: err}
	}
	if err := os.Chmod(data, 0o700); err != nil || st.Uid != 0 {
		return err
	}
	var paths []string
	err := fs.WalkDir(os.DirFS(data), ".", func(name string, _ fs.DirEntry, err error) error {
		paths = append(paths, data+"/"+name)
		return err
	})
	if err != nil {
		return err
	}
	// The top goes last, so that an interrupted handover is done again.
	for _, path := range slices.Backward(paths) {
		if err := a.own(path); err != nil {
			return err
		}
	}
	return nil
}

// command prepares program to run as the account, in a session of its own,
// where the terminal's Ctrl-C does not reach it.
func (a account) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = "/" // the account may have no right to the current folder
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Credential: a.other}
	// PG* variables would redirect the server, and pce's own hold secrets.
	cmd.Env = []string{"LC_ALL=C"}
	for _, entry := range os.Environ() {
		switch name, _, _ := strings.Cut(entry, "="); name {
		case "PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH":
			cmd.Env = append(cmd.Env, entry)
		}
	}
	return cmd
}
