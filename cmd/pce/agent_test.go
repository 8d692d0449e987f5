//go:build linux

package main

import (
	"encoding/json"
	"encoding/pem"
	"fmt"
	"log"
	"math/rand/v2"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"pce/internal/proto/control"
	"pce/internal/proto/optics"
	"pce/internal/store/storetest"
	"pce/internal/testenv"
)

// triangle has the short way A-B and the long way A-C-B. It takes the prefix of the addresses.
const triangle = `
signalling: agents
nodes: [{id: A, address: %[1]s1}, {id: B, address: %[1]s2}, {id: C, address: %[1]s3}]
links: [{id: A-B, a: A, z: B}, {id: A-C, a: A, z: C}, {id: B-C, a: B, z: C}]
`

func (p person) importTriangle() {
	p.run("import", p.write("triangle.yaml", fmt.Sprintf(triangle, fmt.Sprintf("127.%d.%d.", 100+rand.N(150), rand.N(256)))))
}

func (p person) agentToken(node string) string {
	return strings.TrimSpace(p.run("token", "create", node, "--role", "agent", "--network", "triangle", "--node", node))
}

// hopsInFiles follows lp-1 through the switches of the example driver. It is 0 if no light arrives.
func (p person) hopsInFiles(from string) int {
	arrivals := optics.Follow(optics.Plant{
		Switch: func(node string) *optics.Switch {
			var held control.Change
			if text, err := os.ReadFile(p.path(node, "cross-connects.json")); err == nil {
				check(p.t, json.Unmarshal(text, &held.Add))
			}
			s := &optics.Switch{}
			check(p.t, s.Apply(held))
			return s
		},
		FarEnd: func(link, from string) string { return strings.Trim(strings.Replace(link, from, "", 1), "-") },
	}, from, "lp-1")
	if len(arrivals) != 1 {
		return 0
	}
	return len(arrivals[0].Hops)
}

func TestAgentsWithTheExampleDriver(t *testing.T) {
	slow(t)
	python := testenv.Tool(t, "python3")
	p := newPerson(t)
	s := p.serve("--database-url", storetest.URL(t))
	p = p.at(s)
	p.importTriangle()

	// The agents come in through a proxy that adds TLS.
	target, err := url.Parse(s.url)
	check(t, err)
	forwarder := httputil.NewSingleHostReverseProxy(target)
	forwarder.ErrorLog = log.New(t.Output(), "", 0)
	proxy := httptest.NewTLSServer(forwarder)
	t.Cleanup(proxy.Close)
	p.write("ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: proxy.Certificate().Raw})))
	key := strings.Repeat("c0ffee", 6)
	p.write("keys", "1 "+key+"\n")

	secrets := []string{key}
	var agents []*process
	start := func(node string) *process {
		agents = append(agents, p.start("agent", "--server", proxy.URL, "--ca-cert", "ca.pem", "--network", "triangle", "--node", node,
			"--token-file", node+".token", "--keys-file", "keys", "--log-level", "debug", "--program-timeout", "1m",
			"--driver", "program", "--program", python,
			"--program-arg", filepath.Join(testenv.Root(t), "examples", "file-switch.py"), "--program-arg", p.path(node)))
		return agents[len(agents)-1]
	}
	for _, node := range []string{"A", "B", "C"} {
		secrets = append(secrets, p.agentToken(node))
		p.write(node+".token", secrets[len(secrets)-1]+"\n")
		start(node)
	}
	lit := func(hops int) bool { return p.hopsInFiles("A") == hops && p.hopsInFiles("B") == hops }
	p.run("lsp", "create", "A", "B", "--protection", "shared", "--wait")
	if !lit(1) {
		t.Fatal("the LSP is up, and no light takes its working route")
	}

	s.stop()
	agents[0].signal(syscall.SIGKILL)
	start("A")
	p.write("A/dark-links", "A-B\n")
	p.write("B/dark-links", "A-B\n")
	for deadline := time.Now().Add(patience); !lit(2); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the light never took the backup:\n%s", agents[3].log)
		}
	}
	for _, agent := range agents[1:] {
		agent.stop()
	}
	if !lit(2) {
		t.Error("stopping the agents put the light out")
	}
	for _, agent := range agents {
		for _, secret := range secrets {
			if strings.Contains(agent.log.String()+agent.out.String(), secret) {
				t.Errorf("a secret is in the log:\n%s", agent.log)
			}
		}
	}
}

func TestAnEmulatedSwitchOutlivesItsAgent(t *testing.T) {
	slow(t)
	p := newPerson(t)
	p = p.at(p.serve("--database-url", storetest.URL(t)))
	p.importTriangle()
	a := p.with("PCE_NETWORK=triangle", "PCE_NODE=A", "PCE_DRIVER=emulated", "PCE_STATE_DIR=a", "PCE_TOKEN="+p.agentToken("A"))
	first := a.start("agent")
	a.with("PCE_NODE=B", "PCE_STATE_DIR=b", "PCE_TOKEN="+p.agentToken("B")).start("agent")
	p.run("lsp", "create", "A", "B", "--wait")
	contains(t, a.fail(1, "agent"), "another agent")
	first.stop()

	// This one is refused by the server and has no cache, so it can only have kept the switch.
	check(t, os.Remove(p.path("a", "desired.json")))
	second := a.with("PCE_NODE=C").start("agent")
	for deadline := time.Now().Add(patience); !strings.Contains(second.log.String(), "no connection to the PCE"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the token of A was not refused for C:\n%s", second.log)
		}
	}
	second.stop()
	kept, err := os.ReadFile(p.path("a", "emulated-switch.json"))
	check(t, err)
	if connects := parse[[]control.CrossConnect](t, string(kept)); len(connects) != 2 {
		t.Errorf("the switch holds %+v", connects)
	}
}

func TestAgentRefusesBadSettings(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(nil)
	defer server.Close()
	p := newPerson(t)
	contains(t, p.fail(2, "agent"), "--server, --network and --node")
	p = p.with("PCE_SERVER="+server.URL, "PCE_NETWORK=core", "PCE_NODE=A")
	contains(t, p.fail(2, "agent"), "--driver must be")
	contains(t, p.fail(2, "agent", "--driver", "program"), "needs --program")
	p = p.with("PCE_DRIVER=emulated")
	contains(t, p.fail(2, "agent"), "--token-file or PCE_TOKEN")
	p = p.with("PCE_TOKEN=pce_hush")
	contains(t, p.fail(2, "agent", "--transport", "tcp"), "udp or ip")
	contains(t, p.fail(2, "agent", "--keys-file", ""), "--keys-file is empty")
	contains(t, p.fail(2, "agent", "--state-dir", ""), "--state-dir is empty")
	contains(t, p.fail(2, "agent", "--program-timeout", "1s"), "goes with --driver program")
	contains(t, p.fail(2, "agent", "--driver", "program", "--program", "./absent", "--switch-delay", "1s"), "goes with --driver emulated")
	contains(t, p.fail(2, "agent", "--transport", "ip", "--rsvp-port", "1699"), "goes with --transport udp")
	contains(t, p.fail(1, "agent", "--driver", "program", "--program", "./absent"), "find the driver's program")
	for _, complaint := range []string{p.fail(1, "agent", "--token-file", "pce_hush"), p.with("PCE_RSVP_KEYS=1 hush").fail(1, "agent")} {
		if strings.Contains(complaint, "hush") {
			t.Errorf("a secret is quoted: %s", complaint)
		}
	}
}
