package backupcmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pce/internal/cli/daemon"
	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/internal/store/backup"
)

// Backup returns the backup command.
func Backup() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the whole database to a file",
		Long: `Copy every network, with its LSPs, plans and history, and the tokens' hashes, as
they stand at one instant. Servers may go on running. "-" is standard output.`,
		Example: `  pce backup pce-monday.zip
  pce backup --database-url postgres://pce@localhost/pce - | gpg --symmetric > pce.zip.gpg`,
	}
	return command(cmd, func(ctx context.Context, database daemon.Database, path string) error {
		if err := checkTarget(path, cmd.OutOrStdout()); err != nil {
			return err
		}
		return use(ctx, database, true, func(url string) (err error) {
			var manifest backup.Manifest
			write := func(to io.Writer) error {
				manifest, err = backup.Write(ctx, url, to)
				return err
			}
			if path == "-" {
				return write(cmd.OutOrStdout())
			}
			if err := daemon.ReplaceFile(path, write); err != nil {
				return err
			}
			return display.Line(cmd.OutOrStdout(), "Saved %s to %s", contents(manifest), path)
		})
	})
}

// checkTarget refuses to put a file in place of a link or a device, or to fill a terminal with one.
func checkTarget(path string, stdout io.Writer) error {
	if path == "-" {
		if file, ok := stdout.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
			return failure.Usage("standard output is a terminal; send it to a file or a program")
		}
	} else if old, err := os.Lstat(path); err == nil && !old.Mode().IsRegular() {
		return fmt.Errorf(`%s is not a plain file; name one, or "-" for standard output`, path)
	}
	return nil
}

// Restore returns the restore command.
func Restore() *cobra.Command {
	var replace bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Make the database equal to a backup",
		Long: `Make the database equal to a backup of this or any earlier release. Stop every
server that uses it first. If the restore fails, it changes nothing.`,
		Example: `  pce restore pce-monday.zip --data-dir /var/lib/pce
  pce restore pce-monday.zip --database-url postgres://pce@localhost/pce --replace`,
	}
	cmd.Flags().BoolVar(&replace, "replace", false, "discard the networks and tokens that the database holds")
	return command(cmd, func(ctx context.Context, database daemon.Database, path string) error {
		info, err := os.Stat(path)
		if path == "-" || (err == nil && !info.Mode().IsRegular()) {
			return fmt.Errorf("%s is not a plain file; a backup cannot be read from a pipe or a folder", path)
		}
		if err != nil {
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		archive, err := backup.Open(file, info.Size())
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		err = use(ctx, database, false, func(url string) error { return archive.Restore(ctx, url, replace) })
		if errors.Is(err, backup.ErrNotEmpty) {
			return fmt.Errorf("%w; give --replace to discard them", err)
		}
		if err != nil {
			return err
		}
		return display.Line(cmd.OutOrStdout(), "Restored %s, as of %s", contents(archive.Manifest), display.Time(archive.CreatedAt))
	})
}

func contents(m backup.Manifest) string {
	return model.Count(int(m.Rows("networks")), "network") + " with " + model.Count(int(m.Rows("lsps")), "LSP")
}
