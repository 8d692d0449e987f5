// Package storetest gives tests databases that have the schema already, in less than half the
// time that migrating an empty one takes. The package's TestMain must call pgtest.Main.
package storetest

import (
	"context"
	"testing"

	"pce/internal/store"
	"pce/internal/store/pgtest"
)

var migrated = pgtest.Template{Prepare: func(url string) error {
	s, err := store.Open(context.Background(), url)
	if err == nil {
		s.Close()
	}
	return err
}}

// URL is pgtest.URL for a database with every table and no rows.
func URL(t testing.TB) string {
	t.Helper()
	return migrated.URL(t)
}
