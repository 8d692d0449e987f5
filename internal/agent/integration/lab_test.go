package integration

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"pce/internal/agent/lab"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/pcap"
	"pce/internal/pcap/pcaptest"
	"pce/internal/store/storetest"
)

// labWorld is a world whose switches are a lab's.
type labWorld struct {
	world
	lab     *lab.Lab
	stopLab func()
}

func (s *server) labConfig() lab.Config {
	return lab.Config{
		Server: s.http.URL, Token: adminSecret, Client: s.http.Client(), Network: networkName, SwitchDelay: 2 * time.Millisecond,
		Log: slog.New(slog.NewTextHandler(s.t.Output(), &slog.HandlerOptions{Level: logLevel()})),
	}
}

func logLevel() (level slog.Level) {
	if level.UnmarshalText([]byte(os.Getenv("PCE_TEST_LOG"))) != nil {
		return slog.LevelError
	}
	return level
}

func (s *server) startLab(adjust ...func(*lab.Config)) labWorld {
	s.t.Helper()
	config := s.labConfig()
	for _, change := range adjust {
		change(&config)
	}
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	running, err := lab.Start(ctx, config)
	check(s.t, err)
	stop := sync.OnceFunc(func() {
		if err := running.Stop(); err != nil && s.handler.Load() != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	check(s.t, running.AwaitAgents(ctx))
	return labWorld{world{s, running.Plant}, running, stop}
}

// blindToDrift leaves what is done to a switch for signalling to run into.
func blindToDrift(config *lab.Config) { config.DriftInterval = time.Hour }

// ladder has the short way A-B-C-D, the long way A-E-F-D, and a bypass B-G-D.
func ladder(slots int) model.Document {
	return nettest.Sketch(slots, "A-B 100", "B-C 100", "C-D 100", "A-E 300", "E-F 300", "F-D 300", "B-G 200", "G-D 200")
}

func across(protection model.Protection) model.Request {
	return model.Request{Source: "A", Destination: "D", Protection: protection, Algorithm: "shortest"}
}

func TestAnLSPLightsUpAcrossCONUS(t *testing.T) {
	t.Parallel()
	doc := nettest.Read(t, nettest.CONUS)
	w := serveNetwork(t, doc).startLab()
	lsp := w.book(model.Request{Source: "roadm Seattle", Destination: "roadm Miami"})
	if lsp.State != model.StateProvisioning || len(lsp.Working.Hops) < 10 {
		t.Fatalf("booked as %s over %d hops", lsp.State, len(lsp.Working.Hops))
	}
	w.awaitEvents(model.EventLSPUp, 1)
	check(t, w.lit(w.lightpaths(), workingRoute)) // up must never be said before the light is there
	w.rest()

	w.release(lsp)
	w.awaitEvents(model.EventLSPDeleted, 1)
	check(t, w.switchesHold(nil)) // nor the slots be freed before it has gone
}

func TestEveryKindOfLSPLightsUpOnAFlexGrid(t *testing.T) {
	t.Parallel()
	doc := ladder(64)
	doc.Grid.Type, doc.Nodes[1].Converts = model.GridFlex, true
	doc.Modes = []model.ModeSpec{{Name: "100G", Gbps: 100, Slots: new(3)}, {Name: "400G", Gbps: 400, Slots: new(6)}}
	doc.Links[0].BlockedSlots = []int{0, 1, 2, 3, 4}
	w := serveNetwork(t, doc).startLab()
	for _, protection := range []model.Protection{model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated} {
		oneWay, wide, packet := across(protection), across(protection), across(protection)
		oneWay.Bidirectional, wide.BandwidthGbps = new(false), new(400.0)
		packet.Layer, packet.BandwidthGbps = model.LayerPacket, new(10.0)
		for _, request := range []model.Request{oneWay, wide, packet} {
			w.book(request)
		}
	}
	lightpaths := w.rest()
	w.cut("B-C")
	w.awaitLight(lightpaths, anyRoute)
	w.awaitBelief()
	w.repair("B-C")
	w.rest()
}

func TestALabFollowsTheNetworkAndCleansUp(t *testing.T) {
	t.Parallel()
	doc := nettest.Sketch(8, "A-B")
	doc.Nodes[0].Address = "127.99.0.1"
	w := serveNetwork(t, doc).startLab()
	if status := w.lab.Status(); len(status.Nodes) != 2 || status.Nodes[0].Address != "127.1.0.1" {
		t.Errorf("the lab is %+v, want addresses of its own", status)
	}

	w.put(nettest.Sketch(8, "A-B", "B-C", "C-D"))
	lsp := w.book(across(model.ProtectNone))
	w.rest()
	w.release(lsp)
	w.awaitEvents(model.EventLSPDeleted, 1)

	w.put(nettest.Sketch(8, "A-B", "B-D"))
	w.book(across(model.ProtectNone))
	w.rest()
	await(t, func() error {
		if nodes, tokens := len(w.lab.Status().Nodes), len(w.liveTokens()); nodes != 3 || tokens != 3 {
			return fmt.Errorf("there are %d nodes and %d tokens, want 3", nodes, tokens)
		}
		return nil
	})
	w.stopLab()
	if left := w.liveTokens(); len(left) > 0 {
		t.Errorf("tokens outlive the lab: %+v", left)
	}
}

func TestANewLabLightsWhatTheOldOneDid(t *testing.T) {
	t.Parallel()
	s := serveNetwork(t, ladder(8))
	first := s.startLab()
	for _, protection := range []model.Protection{model.ProtectNone, model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated} {
		s.book(across(protection))
	}
	first.rest()
	first.cut("B-C")
	first.awaitLink("B-C", false)
	first.stopLab()
	if lit := s.startLab().rest(); len(lit) != 4 {
		t.Errorf("%d lightpaths are lit, want 4", len(lit))
	}
}

func TestALabChangesTheSignallingOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	s := newServer(t, storetest.URL(t), httptest.NewServer)
	s.call(http.MethodPut, core, ladder(8), nil)
	s.book(across(model.ProtectShared))
	if _, err := lab.Start(t.Context(), s.labConfig()); !errors.Is(err, lab.ErrNoSignalling) || len(s.liveTokens()) > 0 {
		t.Fatalf("got %v, and tokens %v", err, s.liveTokens())
	}
	if lit := s.startLab(func(config *lab.Config) { config.EnableSignalling = true }).rest(); len(lit) != 1 {
		t.Errorf("%d lightpaths are lit, want 1", len(lit))
	}
}

func TestALabDisplacesAgentsOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	s := serveNetwork(t, nettest.Sketch(8, "A-D"))
	first := s.startLab()
	if _, err := lab.Start(t.Context(), s.labConfig()); !errors.Is(err, lab.ErrHasAgents) {
		t.Fatalf("a second lab got %v", err)
	}
	second := s.startLab(func(config *lab.Config) { config.Displace = true })
	first.stopLab()
	s.book(across(model.ProtectNone))
	second.rest()
}

func TestTsharkReadsALabsCapture(t *testing.T) {
	t.Parallel()
	file, err := os.Create(filepath.Join(t.TempDir(), "lab.pcap"))
	check(t, err)
	defer file.Close()
	capture, err := pcap.NewWriter(file)
	check(t, err)
	w := serveNetwork(t, ladder(8)).startLab(blindToDrift, func(config *lab.Config) { config.Capture = capture })

	w.book(across(model.ProtectShared))
	dedicated := w.book(across(model.ProtectDedicated))
	lightpaths := w.rest()
	w.cut("B-C")
	w.awaitLight(lightpaths, backupRoute)
	w.repair("B-C")
	w.rest()
	w.switchOf("C").Reject(1)
	w.book(across(model.ProtectNone))
	w.rest()
	check(t, w.lab.Restart("B", 0))
	w.release(dedicated)
	w.rest()
	w.stopLab()

	seen := map[int]int{}
	var wavelengths []pcaptest.Wavelength
	for _, packet := range pcaptest.ReadClean(t, file.Name()) {
		seen[packet.MessageType()]++
		wavelengths = append(wavelengths, packet.Wavelengths()...)
	}
	t.Logf("messages by type: %v", seen)
	for number, name := range map[int]string{1: "Path", 2: "Resv", 3: "PathErr", 5: "PathTear", 13: "Ack", 20: "Hello", 21: "Notify"} {
		if seen[number] == 0 {
			t.Errorf("the capture has no %s", name)
		}
	}
	if !slices.ContainsFunc(wavelengths, func(w pcaptest.Wavelength) bool { return math.Abs(w.CenterTHz-191.35) < 0.001 }) {
		t.Errorf("no label shows the frequency of slot 0, only %v", slices.Compact(wavelengths))
	}
}
