package bgp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/obgp"
)

func TestOpenOffersFourOctetsAndOBGP(t *testing.T) {
	s := newScript(t, func(c *Config) { c.AS = 4_200_000_001 })
	expectWrites(t, s.Take(), "01 04 5ba0 005a c0000201 16 02 14 01 04 00010001 41 04 fa56ea01"+offerOBGP)
	expectWrites(t, s.say(openWith(wideAS+offerOBGP)), "04")
	equal(t, "the status", s.Status(), Status{State: OpenConfirm})
	s.say(keepalive)
	equal(t, "the status", s.Status(), Status{State: Established, Session: 1, OBGP: true})
}

func TestFaultsGetTheirNotification(t *testing.T) {
	opened, up := openWith(wideAS), slices.Concat(openWith(wideAS), keepalive)
	header := func(rest string) []byte { return unhex(strings.Repeat("ff", 16) + rest) }
	for name, c := range map[string]struct {
		before, message []byte
		want            string
	}{
		"a bad marker":         {nil, make([]byte, 19), "01 01"},
		"too short":            {up, header("0012 04"), "01 02 0012"},
		"too long":             {up, header("1001 02"), "01 02 1001"},
		"a keepalive's body":   {up, frame(4, "00"), "01 02 0014"},
		"an unknown type":      {up, frame(9, ""), "01 03 09"},
		"OBGP, never offered":  {up, frame(240, "00"), "01 03 f0"},
		"version 3":            {nil, frame(1, "03 fdea 001e c0000202 00"), "02 01 0004"},
		"another AS":           {nil, frame(1, "04 fdeb 001e c0000202 00"), "02 02"},
		"another wide AS":      {nil, openWith("41 04 0001fdea"), "02 02"},
		"identifier 0":         {nil, frame(1, "04 fdea 001e 00000000 00"), "02 03"},
		"an unknown parameter": {nil, frame(1, opening+"02 01 00"), "02 04"},
		"a hold time of 2":     {nil, frame(1, "04 fdea 0002 c0000202 00"), "02 06"},
		"cut prefixes":         {up, frame(2, "0005 100a01"), "03 01"},
		"a prefix of 33 bits":  {up, update("", via(65002), "21 0a01000000"), "03 0a"},
		"keepalive for OPEN":   {nil, keepalive, "05 01 04"},
		"an early UPDATE":      {opened, update("", "", ""), "05 02 02"},
		"early OBGP":           {openWith(offerOBGP), frame(240, "00"), "05 02 f0"},
		"a second OPEN":        {up, opened, "05 03 01"},
		"too many routes":      {up, update("", via(65002), "080a 080b 080c 080d"), "06 01 0001 01 00000003"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScript(t)
			s.say(c.before)
			work := s.say(c.message, keepalive)
			expectWrites(t, work, "03"+c.want)
			if status := s.Status(); !slices.Equal(work.Close, []ConnID{1}) || status.State != Active || status.Reason == "" || status.Planned || len(s.Routes()) > 0 {
				t.Errorf("closed %v, and is %+v with routes %v", work.Close, status, s.Routes())
			}
		})
	}
}

func TestTheReasonNamesBothASNumbers(t *testing.T) {
	s := newScript(t)
	s.say(openWith("41 04 0001fdea"))
	equal(t, "the reason", s.Status().Reason,
		"this end ended the connection: the AS number is not the one configured (NOTIFICATION 2/2): the neighbour is AS 130538, not 65002")
}

func TestANotificationEndsTheSessionUnanswered(t *testing.T) {
	s := established(t, wideAS+offerOBGP)
	s.say(update("", via(65002), tenOne))
	work := s.say(frame(240, "01"), frame(3, "06 02"))
	equal(t, "the end was planned", s.Status().Planned, true)
	expectWrites(t, work, "")
	if reason := s.Status().Reason; !work.RoutesChanged || s.routes() != "[]" || len(work.OBGP) > 0 ||
		reason != "the neighbour ended the connection: it was shut down (NOTIFICATION 6/2)" {
		t.Errorf("got %+v, routes %s and the reason %q", work, s.routes(), reason)
	}
}

func TestOBGPGoesOnlyToANeighbourThatOfferedIt(t *testing.T) {
	for _, capabilities := range []string{"", wideAS, "ef 00", "ef 06 58585858 01 f0", "ef 06 4f424750 02 f0", "f0 06 4f424750 01 f0"} {
		s := established(t, capabilities)
		if err := s.SendOBGP([]byte{1}); !errors.Is(err, ErrNoOBGP) || s.Status().OBGP {
			t.Errorf("with %q: got %v", capabilities, err)
		}
		expectWrites(t, s.Take(), "")
	}
	s := newScript(t)
	s.say(openWith(offerOBGP))
	equal(t, "sending too early", s.SendOBGP([]byte{1}), ErrNoOBGP)
	s.say(keepalive)
	equal(t, "sending", s.SendOBGP([]byte{1, 2}), nil)
	equal(t, "sending too much", s.SendOBGP(make([]byte, obgp.MaxBody+1)) != nil, true)
	equal(t, "what was sent", fmt.Sprint(s.Take().Writes), fmt.Sprint([]Write{{1, frame(240, "0102")}}))
}

func TestMessagesMayBeSplitAnywhere(t *testing.T) {
	stream := slices.Concat(openWith(wideAS+offerOBGP), keepalive, frame(240, "0a0b"), update("", via(65002, 7), tenOne), frame(5, "00010001"), frame(240, "0c"))
	for size := 1; size <= len(stream); size++ {
		s := newScript(t)
		for chunk := range slices.Chunk(slices.Clone(stream), size) {
			s.Received(epoch, 1, chunk)
			clear(chunk)
		}
		equal(t, fmt.Sprint("in chunks of ", size), fmt.Sprint(s.Take().OBGP, s.Routes()), "[[10 11] [12]] [{10.1.0.0/16 [65002 7]}]")
	}
}

func TestKeepalivesAndTheHoldTimer(t *testing.T) {
	s := established(t, wideAS)
	heard := epoch
	for sent := epoch; ; {
		s.now = s.NextDeadline()
		s.Tick(s.now)
		work := s.Take()
		if len(work.Close) > 0 {
			expectWrites(t, work, "03 04 00")
			equal(t, "the silence", s.now.Sub(heard), 30*time.Second)
			equal(t, "it outlived the neighbour's keepalives", s.now.Sub(epoch) > time.Hour, true)
			return
		}
		expectWrites(t, work, "04")
		if gap := s.now.Sub(sent); gap < 7500*time.Millisecond || gap > 10*time.Second {
			t.Fatalf("keepalives are %v apart", gap)
		}
		if sent = s.now; s.now.Sub(epoch) < time.Hour {
			heard = s.now
			s.say(keepalive)
		}
	}
}

// A keepalive may wait behind more OBGP messages than the PCE takes in a hold time.
func TestOBGPMessagesRestartTheHoldTimer(t *testing.T) {
	s := established(t, wideAS+offerOBGP)
	for range 3 {
		s.now = s.now.Add(20 * time.Second)
		s.say(frame(240, "01"))
		s.Tick(s.now)
	}
	equal(t, "the state", s.Status().State, Established)
}

func TestAHoldTimeOfZeroStopsTheTimers(t *testing.T) {
	s := newScript(t)
	equal(t, "the wait for OPEN", s.NextDeadline().Sub(epoch), 4*time.Minute)
	s.say(frame(1, "04 fdea 0000 c0000202 00"), keepalive)
	equal(t, "the next deadline", s.NextDeadline(), time.Time{})
}

func TestDiallingBacksOffUntilStopped(t *testing.T) {
	s := newScript(t)
	s.Closed(epoch, 1, "hung up")
	s.Take()
	var pause time.Duration
	for range 10 {
		pause, s.now = s.NextDeadline().Sub(s.now), s.NextDeadline()
		s.Tick(s.now)
		equal(t, "dialling", s.Take().Dial && s.Status().State == Connect, true)
		s.DialFailed(s.now, "refused")
	}
	equal(t, "the status", s.Status(), Status{State: Active, Reason: "refused"})
	equal(t, "the last pause is near the limit", pause <= DefaultConnectRetry && pause >= DefaultConnectRetry*3/4, true)
	s.Opened(s.now, 2, false)
	s.Take()
	s.Stop(s.now, Deconfigured)
	expectWrites(t, s.Take(), "03 06 03")
	equal(t, "the next deadline", s.NextDeadline(), time.Time{})
}

func FuzzReceived(f *testing.F) {
	f.Add(openWith(wideAS+offerOBGP), uint8(0), uint8(1))
	for stage := range uint8(4) {
		f.Add(update("080b", via(65002, 7), tenOne)[18:], stage|4, uint8(7))
		f.Add(update("", origin+nextHop+"40 02 06 02 02 fdea 5ba0 c0 11 06 02 01 fa56ea01", tenOne)[18:], stage|4, uint8(200))
		f.Add(update("", via(65002)+"80 0e 0c 0001 01 04 c0000202 00"+tenOne, "")[18:], stage|4, uint8(50))
		f.Add(openWith(wideAS + offerOBGP)[18:], stage|4, uint8(3))
	}
	f.Fuzz(func(t *testing.T, data []byte, stage, chunk uint8) {
		s := newScript(t)
		s.say([][]byte{nil, openWith(wideAS), slices.Concat(openWith(""), keepalive), slices.Concat(openWith(wideAS+offerOBGP), keepalive)}[stage&3])
		if stage&4 != 0 && len(data) > 0 && len(data) < maxLength { // gets past the header at once
			data = frame(int(data[0]), fmt.Sprintf("%x", data[1:]))
		}
		for part := range slices.Chunk(data, int(chunk)+1) {
			s.Received(epoch, 1, part)
		}
		for _, w := range s.Take().Writes {
			equal(t, "a message is too long, or is OBGP", len(w.Data) > maxLength || w.Data[18] == obgp.MessageType, false)
		}
		for _, c := range s.conns {
			equal(t, "too much is buffered", len(c.partial) >= maxLength, false)
		}
		if reason := s.Status().Reason; strings.ContainsFunc(reason, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Fatalf("the reason %q is unfit for a terminal", reason)
		}
		routes := s.Routes()
		equal(t, "the table is within bounds", len(routes) <= 3 && (len(routes) == 0 || s.Status().State == Established), true)
		for _, r := range routes {
			if r.Prefix != r.Prefix.Masked() || r.Path[0] != 65002 || slices.Contains(r.Path, 65001) || len(r.Path) > model.MaxASPath {
				t.Fatalf("learnt %v", r)
			}
		}
	})
}
