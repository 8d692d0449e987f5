package pcap_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pce/internal/pcap"
	"pce/internal/pcap/pcaptest"
)

var (
	from  = netip.MustParseAddr("10.0.0.1")
	to    = netip.MustParseAddr("10.0.0.2")
	at    = time.Unix(0x60000000, 5)
	hello = unhex("101499c9 40000014 000c1601 00000001 00000000")
)

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

func newWriter(t *testing.T, out io.Writer) *pcap.Writer {
	t.Helper()
	w, err := pcap.NewWriter(out)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func readBack(t *testing.T, capture *bytes.Buffer) []pcaptest.Packet {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rsvp.pcap")
	if err := os.WriteFile(path, capture.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return pcaptest.Read(t, path)
}

func TestFileIsPinned(t *testing.T) {
	var capture bytes.Buffer
	if err := newWriter(t, &capture).WriteRSVP(at, from, to, hello); err != nil {
		t.Fatal(err)
	}
	want := append(unhex(`a1b23c4d 00020004 00000000 00000000 0000ffff 00000065
		60000000 00000005 00000028 00000028
		45c00028 00000000 402e65e6 0a000001 0a000002`), hello...)
	if !bytes.Equal(capture.Bytes(), want) {
		t.Errorf("got  %x\nwant %x", capture.Bytes(), want)
	}
}

func TestConcurrentPacketsStayWhole(t *testing.T) {
	const writers, each = 8, 10
	var capture bytes.Buffer
	w := newWriter(t, &capture)
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range each {
				if err := w.WriteRSVP(at, from, to, hello); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	packets := readBack(t, &capture)
	if len(packets) != writers*each {
		t.Errorf("%d packets, want %d", len(packets), writers*each)
	}
	for _, packet := range packets {
		got := slices.Concat(packet.Faults(), packet.Values("ip.src"), packet.Values("ip.dst"), packet.Values("rsvp.msg"))
		if !slices.Equal(got, []string{"10.0.0.1", "10.0.0.2", "20"}) {
			t.Fatalf("%q in\n%v", got, packet)
		}
	}
}

// Other tests rely on Faults to say nothing, so it must be seen to speak.
func TestBrokenMessagesHaveFaults(t *testing.T) {
	var capture bytes.Buffer
	w := newWriter(t, &capture)
	broken := []struct{ message, fault string }{
		{"101499c8 40000014 000c1601 00000001 00000000", "incorrect"},
		{"101499c9 40000014 000c1601 00000001", "Malformed"},
		{"", "not one RSVP"},
	}
	for _, c := range broken {
		if err := w.WriteRSVP(at, from, to, unhex(c.message)); err != nil {
			t.Fatal(err)
		}
	}
	packets := readBack(t, &capture)
	for i, c := range broken {
		if faults := strings.Join(packets[i].Faults(), "; "); !strings.Contains(faults, c.fault) {
			t.Errorf("%q has the faults %q, want %q", c.message, faults, c.fault)
		}
	}
}

func TestBadPacketsLeaveTheFileAlone(t *testing.T) {
	var capture bytes.Buffer
	w := newWriter(t, &capture)
	capture.Reset()
	for name, err := range map[string]error{
		"IPv6":       w.WriteRSVP(at, netip.IPv6Loopback(), to, hello),
		"no address": w.WriteRSVP(at, from, netip.Addr{}, hello),
		"no time":    w.WriteRSVP(time.Time{}, from, to, hello),
		"too long":   w.WriteRSVP(at, from, to, make([]byte, 65516)),
	} {
		if err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	if capture.Len() != 0 {
		t.Errorf("%d bytes were written", capture.Len())
	}
}

type disk struct{ err error }

func (d *disk) Write(b []byte) (int, error) { return len(b), d.err }

func TestAFailedWriteEndsTheCapture(t *testing.T) {
	full := errors.New("disk full")
	if _, err := pcap.NewWriter(&disk{full}); !errors.Is(err, full) {
		t.Errorf("NewWriter: %v", err)
	}
	out := new(disk)
	w := newWriter(t, out)
	for _, out.err = range []error{full, nil} {
		if err := w.WriteRSVP(at, from, to, hello); !errors.Is(err, full) {
			t.Errorf("with the disk saying %v: %v", out.err, err)
		}
	}
}
