// Package pcaptest has tshark read capture files, as a check that shares no code with ours.
package pcaptest

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pce/internal/testenv"
)

// Packet is what tshark made of one packet: its protocols and their fields, in order.
type Packet struct{ fields []field }

// field is an element of tshark's PDML output.
type field struct {
	Name   string  `xml:"name,attr"`
	Show   string  `xml:"show,attr"`
	Line   string  `xml:"showname,attr"`
	Fields []field `xml:",any"`
}

// Read returns the packets of a capture file. It ends the test if tshark is absent or fails.
func Read(t testing.TB, path string) []Packet {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Tool(t, "tshark"), "-n", "-r", path, "-T", "pdml",
		"-o", "ip.check_checksum:TRUE",
		// Nothing in a label says that it is a wavelength.
		"-o", "rsvp.generalized_label_options:Wavelength Label (fixed or flexi grid)")
	command.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir(), "LC_ALL=C")
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("tshark on %s: %v\n%s", path, err, &complaints)
	}
	var document struct {
		Packets []field `xml:"packet"`
	}
	if err := xml.Unmarshal(output, &document); err != nil {
		t.Fatalf("tshark's output for %s: %v", path, err)
	}
	packets := make([]Packet, len(document.Packets))
	for i, packet := range document.Packets {
		packets[i].fields = flatten(nil, packet.Fields)
	}
	return packets
}

// ReadClean is Read, and fails the test if the file is empty or any packet has faults.
func ReadClean(t testing.TB, path string) []Packet {
	t.Helper()
	packets := Read(t, path)
	if len(packets) == 0 {
		t.Fatalf("%s holds no packets", path)
	}
	for i, packet := range packets {
		if faults := packet.Faults(); len(faults) > 0 {
			t.Fatalf("packet %d of %s: %s\n%v", i+1, path, strings.Join(faults, "; "), packet)
		}
	}
	return packets
}

// ReadPCEP is ReadClean for PCEP messages, which text2pcap puts in a TCP segment each.
func ReadPCEP(t testing.TB, messages [][]byte) []Packet {
	t.Helper()
	var dump bytes.Buffer
	for _, message := range messages {
		fmt.Fprintf(&dump, "000000 % x\n", message)
	}
	path := filepath.Join(t.TempDir(), "pcep.pcap")
	command := exec.CommandContext(t.Context(), testenv.Tool(t, "text2pcap"), "-T", "40000,4189", "-", path)
	command.Stdin = &dump
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("text2pcap: %v\n%s", err, output)
	}
	return ReadClean(t, path)
}

func flatten(flat, fields []field) []field {
	for _, f := range fields {
		flat = flatten(append(flat, f), f.Fields)
	}
	return flat
}

// Values returns the values of a field, which is named as in a display filter: "rsvp.msg".
func (p Packet) Values(name string) []string {
	var values []string
	for _, f := range p.fields {
		if f.Name == name {
			values = append(values, f.Show)
		}
	}
	return values
}

// MessageType returns the number of the RSVP message's type, or 0.
func (p Packet) MessageType() int {
	number, _ := strconv.Atoi(strings.Join(p.Values("rsvp.msg"), " "))
	return number
}

// Wavelength is a label as tshark reads it. Only a flexi-grid label has a width.
type Wavelength struct {
	// CenterTHz is good to 0.001: tshark rounds it.
	CenterTHz float64
	WidthGHz  float64
}

// Wavelengths returns the packet's plain, suggested, recovery and upstream labels. tshark shows
// those in routes and label sets only as numbers.
func (p Packet) Wavelengths() []Wavelength {
	var wavelengths []Wavelength
	var n int16
	for _, f := range p.fields {
		value, _ := strconv.ParseFloat(f.Show, 64)
		switch f.Name {
		case "rsvp.wavelength.n":
			n = int16(int64(value))
		case "rsvp.wavelength.freq":
			wavelengths = append(wavelengths, Wavelength{CenterTHz: value})
		case "rsvp.wavelength.m": // for these it gives no frequency, only n (RFC 7699 §4.1)
			wavelengths = append(wavelengths, Wavelength{CenterTHz: 193.1 + float64(n)*0.00625, WidthGHz: value})
		}
	}
	return wavelengths
}

// severityWarning is Wireshark's PI_WARN. Below it come notes, such as one about a TTL of 1.
const severityWarning = 0x600000

// Faults lists why a packet is not sound RSVP or PCEP: it is malformed, has a wrong checksum, or draws
// an expert warning or error.
func (p Packet) Faults() []string {
	var faults []string
	if p.MessageType() == 0 && len(p.Values("pcep.msg")) == 0 {
		faults = append(faults, "not one RSVP or PCEP message")
	}
	var expertMessage string
	for _, f := range p.fields {
		switch f.Name {
		case "_ws.malformed":
			faults = append(faults, f.Line)
		case "rsvp.message_checksum":
			if strings.Contains(f.Line, "incorrect") {
				faults = append(faults, f.Line)
			}
		case "_ws.expert.message":
			expertMessage = f.Show
		case "_ws.expert.severity":
			if severity, err := strconv.Atoi(f.Show); err != nil || severity >= severityWarning {
				faults = append(faults, expertMessage)
			}
		}
	}
	return slices.Compact(faults)
}

// String returns the lines that Wireshark would show for the packet.
func (p Packet) String() string {
	var text strings.Builder
	for _, f := range p.fields {
		if f.Line == "" {
			f.Line = f.Show
		}
		fmt.Fprintln(&text, f.Line)
	}
	return text.String()
}
