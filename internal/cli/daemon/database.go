package daemon

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
)

// Database holds the flags that choose a database: the one at URL, else the private one in Folder.
type Database struct{ Dir, URL string }

// AddFlags defines --data-dir and --database-url.
func (d *Database) AddFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&d.Dir, "data-dir", "", "`folder` of the private database (default ~/.local/share/pce)")
	flags.StringVar(&d.URL, "database-url", "", "use the Postgres database at this `URL` instead of a private one")
	flagx.BindEnv(flags, "data-dir", "database-url")
	_ = cmd.MarkFlagDirname("data-dir") // the flag exists
}

// Resolve adds the environment to all the command's flags, refuses empty ones, and checks that these two agree.
func (d *Database) Resolve(cmd *cobra.Command) error {
	flags := cmd.Flags()
	if err := flagx.ApplyEnv(flags); err != nil {
		return err
	}
	if err := flagx.RefuseEmpty(flags); err != nil {
		return err
	}
	if flags.Changed("data-dir") {
		if flags.Changed("database-url") {
			return failure.Usage("give --data-dir or --database-url, not both")
		}
		d.URL = "" // the flag wins over PCE_DATABASE_URL
	}
	return nil
}

// Folder follows the XDG base directory rules unless a folder was given.
func (d *Database) Folder() (string, error) {
	if d.Dir != "" {
		return filepath.Abs(d.Dir)
	}
	return DataFolder()
}
