package servecmd

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5/pgconn"

	"pce/internal/cli/daemon"
	"pce/internal/model"
	"pce/internal/service"
)

// savedToken is the admin token of the first start, and the file that keeps it.
type savedToken struct{ secret, path string }

// tokenPath gives each database a file of its own, so that one data folder can serve several.
func (o *options) tokenPath() (string, error) {
	dir, err := o.database.Folder()
	if err != nil || o.database.URL == "" {
		return filepath.Join(dir, "admin-token"), err
	}
	config, err := pgconn.ParseConfig(o.database.URL)
	if err != nil {
		return "", errors.New("the database URL cannot be read") // err would quote it
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %d %q %q", config.Host, config.Port, config.Database, config.RuntimeParams["search_path"]))
	return filepath.Join(dir, fmt.Sprintf("admin-token-%x", digest[:6])), nil
}

// ensureAdminToken returns the saved token, making one if the database has no admin.
// Where it can do neither it warns and returns none, since other tokens may serve.
func ensureAdminToken(ctx context.Context, svc *service.Service, o *options, log *slog.Logger) (savedToken, error) {
	path, err := o.tokenPath()
	var lock *flock.Flock
	if err == nil {
		lock, err = lockTokenFile(ctx, path)
	}
	if err != nil {
		log.Warn("there is nowhere to keep an admin token, so none is made; set PCE_ADMIN_TOKEN if you have none", "error", err)
		return savedToken{}, nil
	}
	defer lock.Close()

	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return savedToken{}, fmt.Errorf("read the admin token: %w", err)
	}
	secret := strings.TrimSpace(string(text))
	if _, err := svc.Authenticate(ctx, secret); model.CodeOf(err) != service.CodeUnauthorized {
		return savedToken{secret, path}, err
	}
	return makeAdminToken(ctx, svc, path, log)
}

// makeAdminToken leaves no token that nobody holds, which would keep the next start from making
// another. So it finishes even if ctx ends, and revokes one that it cannot save.
func makeAdminToken(ctx context.Context, svc *service.Service, path string, log *slog.Logger) (savedToken, error) {
	ctx = context.WithoutCancel(ctx)
	secret, err := svc.BootstrapToken(ctx)
	if err != nil {
		return savedToken{}, err
	}
	if secret == "" {
		log.Warn("the database has an admin token, but it is not saved here; if it is lost, restart with PCE_ADMIN_TOKEN set", "file", path)
		return savedToken{}, nil
	}
	if err := daemon.ReplaceFile(path, func(file io.Writer) error {
		_, err := fmt.Fprintln(file, secret)
		return err
	}); err != nil {
		return savedToken{}, errors.Join(fmt.Errorf("save the admin token: %w", err), revoke(ctx, svc, secret))
	}
	log.Info("made an admin token", "file", path)
	return savedToken{secret, path}, nil
}

// lockTokenFile makes replicas that start together take turns, so that all find the one token.
func lockTokenFile(ctx context.Context, path string) (*flock.Flock, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(filepath.Dir(path), "admin-token.lock"))
	_, err := lock.TryLockContext(ctx, 20*time.Millisecond)
	return lock, err
}

func revoke(ctx context.Context, svc *service.Service, secret string) error {
	holder, err := svc.Authenticate(ctx, secret)
	if err != nil {
		return err
	}
	return svc.RevokeToken(ctx, holder.ID)
}
