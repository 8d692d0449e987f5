//go:build unix

package main

import (
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"pce/internal/demo"
	"pce/internal/store/storetest"
	"pce/internal/testenv"
	"pce/openapi"
)

func TestFirstFiveMinutes(t *testing.T) {
	t.Parallel()
	p := newPerson(t)
	if os.Geteuid() == 0 { // the other tests show what root can do
		const nobody = 65534
		check(t, os.Chown(p.home, nobody, nobody))
		p.account = &syscall.Credential{Uid: nobody, Gid: nobody}
	}
	backbone, err := os.ReadFile(testenv.Root(t) + "/internal/demo/europe.yaml")
	check(t, err)
	s := p.serve()
	p = p.at(s)
	contains(t, p.run("import", p.write("europe.yml", string(backbone))), `Created network "europe": 30 nodes and 54 links`)

	lsp := ask[openapi.LSP](p, "lsp", "create", "Paris", "Vienna", "--protection", "shared", "--name", "first")
	if lsp.Algorithm != openapi.AlgorithmJVWR || !lsp.Protected || lsp.Working == nil || lsp.Backup == nil {
		t.Fatalf("not a JVWR pair: %+v", lsp)
	}
	for _, hop := range lsp.Backup.Hops {
		if slices.ContainsFunc(lsp.Working.Hops, func(other openapi.Hop) bool { return other.Link == hop.Link }) {
			t.Errorf("both routes use %s", hop.Link)
		}
	}
	contains(t, p.run("lsp", "list"), "lsp-1 first Paris Vienna optical 100 shared reserved working yes")

	before, booked := p.run("export"), p.run("lsp", "show", "first")
	for _, name := range []string{"europe.yaml", "europe.json"} {
		p.run("export", "-o", name)
		contains(t, p.run("import", name), `Replaced network "europe"`)
		if p.run("export") != before || p.run("lsp", "show", "first") != booked {
			t.Errorf("importing %s changed the network", name)
		}
	}
	s.stop()
	if _, err := os.Stat(p.path(".local/share/pce/pgdata/PG_VERSION")); err != nil {
		t.Errorf("the data is not in the user's data folder: %v", err)
	}
}

func TestDemo(t *testing.T) {
	slow(t)
	p := newPerson(t)
	// A link and not a copy: writing a program while other tests fork makes it "busy".
	p.program = p.path("my pce")
	check(t, os.Link(binary, p.program))
	check(t, os.Mkdir(p.path("tmp"), 0o755))
	running := p.with("TMPDIR="+p.path("tmp"), "PCE_DATA_DIR="+p.path("real"), "PCE_DATABASE_URL=not for the demo").
		start("demo", "--listen", "127.0.0.1:0")
	running.await("Ctrl-C")

	link := running.await(`(http://\S+)/#token=(\S+)`)
	visitor := newPerson(t).with("PCE_SERVER="+link[1], "PCE_TOKEN="+link[2])
	contains(t, visitor.run("network", "list"), "demo 30 54 "+strconv.Itoa(demo.LSPs))
	visitor.until([]string{"lsp", "list", "--state", "provisioning", "--json"}, `"items": []`)
	if up := ask[struct{ Items []any }](visitor, "lsp", "list", "--state", "up").Items; len(up) != demo.LSPs {
		t.Errorf("%d LSPs are up, of %d", len(up), demo.LSPs)
	}

	shell := p
	shell.program = "/bin/sh"
	var printed strings.Builder
	for _, command := range regexp.MustCompile(`(?m)^  .* --server .*$`).FindAllString(running.out.String(), -1) {
		if printed.WriteString(shell.run("-c", command)); strings.Contains(command, " lab cut ") {
			visitor.until([]string{"lsp", "show", "my-first"}, "Active backup") // a person types more slowly than this
		}
	}
	contains(t, printed.String(), "SPECTRUM", "dry run", "Active working", "Bordeaux [", "Active backup", "ACTOR")
	if lit := strings.Count(printed.String(), " is lit."); lit != 2 {
		t.Errorf("want light before the cut and after it:\n%s", &printed)
	}

	if exit := running.signal(syscall.SIGINT); exit != 0 {
		t.Errorf("exited with %d:\n%s", exit, running.log)
	}
	for _, pattern := range []string{"tmp/*", "real", ".local", ".config/pce/*/*"} {
		if left := p.glob(pattern); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	}
}

func TestDemoKeepsDataWhenAsked(t *testing.T) {
	slow(t)
	p, database := newPerson(t), storetest.URL(t)
	for _, left := range []int{demo.LSPs - 1, demo.LSPs - 2} {
		running := p.start("demo", "--listen", "127.0.0.1:0", "--database-url", database)
		owner := p.with("PCE_SERVER=" + running.await(`(http://\S+)/#token=`)[1])
		owner.run("lsp", "delete", "lsp-"+strconv.Itoa(left), "--wait")
		contains(t, owner.run("network", "list"), "demo 30 54 "+strconv.Itoa(left))
		running.stop()
	}
}

func TestDemoWithoutTheLab(t *testing.T) {
	slow(t)
	p := newPerson(t)
	running := p.start("demo", "--listen", "127.0.0.1:0", "--database-url", storetest.URL(t), "--no-lab")
	running.await("(?s)link down Bordeaux-Paris.*Ctrl-C")
	p = p.with("PCE_SERVER=" + running.await(`(http://\S+)/#token=`)[1])
	contains(t, p.run("lsp", "show", "lsp-1"), "State reserved")
	contains(t, p.fail(4, "lab", "status"), "you run no lab")
}
