//go:build unix

package service

import (
	"os"
	"os/exec"
	"testing"

	"pce/internal/model"
	"pce/internal/store/localpg"
)

// An older copy of the data stands for an asynchronous standby that takes over.
func TestReplicasFollowADatabaseThatLostItsLastWrites(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp("", "pce-failover-") // Postgres may run as a user who cannot enter t.TempDir
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	var cluster *localpg.Cluster
	start := func() {
		cluster, err = localpg.Start(t.Context(), localpg.Options{Dir: dir, Disposable: true})
		check(t, err)
	}
	start()
	t.Cleanup(func() { check(t, cluster.Stop()) })
	whileStopped := func(script string) {
		check(t, cluster.Stop())
		shell := exec.CommandContext(t.Context(), "sh", "-ec", script)
		shell.Dir = dir
		check(t, shell.Run())
		start()
	}
	named := func(name string) Command {
		return bookRequest(model.Request{Name: name, Source: "A", Destination: "B"})
	}
	names := func(s *Service) (names []string) {
		for _, lsp := range read(t, s).LSPs {
			names = append(names, lsp.Name)
		}
		return names
	}

	writer, reader, other := open(t, cluster.URL()), open(t, cluster.URL()), open(t, cluster.URL())
	write(t, writer, create("net", line(4)))
	whileStopped("cp -Rp pgdata standby")
	write(t, writer, named("lost"))
	same(t, "before the failover", names(reader), []string{"lost"})
	whileStopped("rm -r pgdata; mv standby pgdata")

	same(t, "a replica that was ahead", names(reader), nil)
	write(t, other, named("first"))
	same(t, "a booking by one whose revision has been used again", write(t, writer, named("lost")), "lsp-2")
	for _, s := range []*Service{writer, reader, other} {
		same(t, "afterwards", names(s), []string{"first", "lost"})
	}
}
