//go:build unix

package main

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"pce/internal/agent/lab"
	"pce/internal/pcap/pcaptest"
	"pce/internal/store/storetest"
)

// until repeats a command until its output has every part.
func (p person) until(args []string, parts ...string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		r := p.feed("", args...)
		squeezed, all := strings.Join(strings.Fields(r.out), " "), true
		for _, part := range parts {
			all = all && strings.Contains(squeezed, part)
		}
		if all {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("pce %q never printed %q:\n%s%s", args, parts, r.out, r.err)
		}
	}
}

func (p person) lab(args ...string) *process {
	p.t.Helper()
	running := p.start(append([]string{"lab"}, args...)...)
	running.await("Ctrl-C")
	return running
}

func TestLab(t *testing.T) {
	t.Parallel()
	p := withRing(t)
	contains(t, p.fail(4, "lab", "status"), "you run no lab")
	contains(t, p.fail(3, "lab"), "--enable-signalling")
	operator := strings.TrimSpace(p.run("token", "create", "noc", "--role", "operator"))
	contains(t, p.fail(1, "lab", "--token", operator, "--enable-signalling"), "admin's token")

	running := p.lab("--enable-signalling", "--pcap", "ring.pcap", "--switch-delay", "1ms", "--drift-interval", "50ms")
	contains(t, p.fail(3, "lab", "--pcap", "ring.pcap"), "already")
	if folder, err := os.Stat(p.glob(".config/pce/labs")[0]); err != nil || folder.Mode().Perm() != 0o700 {
		t.Errorf("the sockets' folder is %v, %v", folder.Mode(), err)
	}
	p.run("lsp", "create", "A", "C", "--protection", "shared", "--name", "bank link", "--wait")
	follow := []string{"lab", "follow", "bank link"}
	const working, backup = "A [0] " + paulo + " [0] C", "A [0] " + rack + " [0] C"
	contains(t, p.run(follow...), "lsp-1 is lit", working)

	p.run("lab", "cut", pauloLink)
	p.until(follow, backup)
	p.until([]string{"lsp", "show", "bank link"}, "Active backup")
	p.run("lab", "fail", rack)
	contains(t, p.run(follow...), "is dark", "does not arrive")
	contains(t, p.run("lab", "status"), rack+" 127.1.0.4 yes failed", pauloLink+", rack-A")
	p.run("lab", "repair", pauloLink)
	p.run("lab", "recover", rack)
	p.until(follow, working)

	p.run("lab", "restart", paulo)
	if light := ask[lab.Light](p, "lab", "follow", "lp-1"); !light.Lit || len(light.Beams) != 2 {
		t.Errorf("after a restart the light is %+v", light)
	}
	p.until([]string{"lab", "status"}, paulo+" 127.1.0.2 yes")
	p.run("lab", "foreign", "C", "SP-C", "5", "--slots", "2")
	p.run("lab", "reject", "C", "--count", "3")
	if c := ask[lab.Status](p, "lab", "status").Nodes[1]; c.ID != "C" || c.Foreign != 2 || c.Rejections == 0 {
		t.Errorf("C is %+v", c)
	}
	p.run("lab", "reject", "C", "--off")
	p.run("lab", "lose", "C", "SP-C", "0")
	p.until([]string{"events", "--type", "node.drift"}, "a foreign cross-connect", "a missing cross-connect")
	p.until(follow, "is lit")
	p.run("lab", "foreign", "C", "SP-C", "6", "--drop")

	contains(t, p.fail(1, "lab", "cut", "A-Z"), `no link "A-Z"`)
	contains(t, p.fail(1, "lab", "follow", "lsp-9"), "no LSP")
	contains(t, p.fail(2, "lab", "foreign", "C", "SP-C", "red"), "must be a number")
	contains(t, p.fail(2, "lab", "restart", "C", "--downtime", "-1s"), "negative")
	contains(t, p.fail(2, "lab", "cutt"), `no command "cutt"`)

	running.stop()
	if tokens := p.run("token", "list"); strings.Count(tokens, "revoked") != 4 {
		t.Errorf("want the four agents' tokens revoked:\n%s", tokens)
	}
	if left := p.glob(".config/pce/labs/*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	pcaptest.ReadClean(t, p.path("ring.pcap"))
}

func TestLabsShareAMachineAndOutliveTheServer(t *testing.T) {
	slow(t)
	p, database := newPerson(t), storetest.URL(t)
	p = p.with("XDG_CONFIG_HOME=" + p.path(strings.Repeat("too long for a socket ", 5)))
	s := p.serve("--database-url", database)
	p = p.at(s)
	labs := map[string]*process{}
	for _, network := range []string{"east", "west"} {
		p.importRing("--network", network, "--signalling", "agents")
		labs[network] = p.lab("--network", network)
		p.run("lsp", "create", "A", "C", "--protection", "dedicated", "--network", network, "--wait")
	}
	contains(t, p.fail(2, "lab", "status"), "several labs")
	east, west := p.with("PCE_NETWORK=east"), p.with("PCE_NETWORK=west")

	s.stop()
	east.run("lab", "cut", "SP-C")
	east.until([]string{"lab", "follow", "lp-1"}, "is lit", rack)
	contains(t, west.run("lab", "follow", "lp-1"), "is lit", paulo)
	contains(t, west.fail(4, "lab", "follow", "lsp-1"), "name a lightpath")
	p.serve("--database-url", database, "--listen", s.address())
	east.until([]string{"lsp", "show", "lsp-1"}, "Active backup")

	labs["west"].signal(syscall.SIGKILL)
	west.lab("--force")
	west.until([]string{"lab", "follow", "lsp-1"}, "is lit")
	labs["east"].stop()
}
