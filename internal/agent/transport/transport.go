// Package transport carries RSVP messages between the control addresses of nodes.
package transport

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
)

const (
	// DefaultPort is the UDP port that RFC 2205, appendix C, gives RSVP.
	DefaultPort = 1698
	// MaxMessage is the most that the length field of an RSVP message can say.
	MaxMessage = 1<<16 - 1
	// bufferBytes holds some thousands of messages: a cut moves every lightpath of a fibre at once.
	bufferBytes = 4 << 20
)

// Conn is a socket bound to one node's address. One goroutine may send while another receives.
type Conn interface {
	Send(to netip.Addr, message []byte) error
	// Receive waits for a message. After Close its error is net.ErrClosed.
	Receive(buffer []byte) (size int, from netip.Addr, err error)
	Close() error
}

// Listener opens a Conn on an IPv4 address of this machine.
type Listener func(address netip.Addr) (Conn, error)

// UDP returns a Listener for a network whose nodes all use the given port.
func UDP(port uint16) Listener {
	return func(address netip.Addr) (Conn, error) {
		socket, err := BindUDP(netip.AddrPortFrom(address, port))
		if err != nil {
			return nil, err
		}
		return udpConn{socket, port}, nil
	}
}

// BindUDP opens a UDP socket with buffers fit for signalling.
func BindUDP(address netip.AddrPort) (*net.UDPConn, error) {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(address))
	if err != nil {
		return nil, err
	}
	enlarge(socket)
	return socket, nil
}

type udpConn struct {
	*net.UDPConn
	port uint16
}

func (c udpConn) Send(to netip.Addr, message []byte) error {
	_, err := c.WriteToUDPAddrPort(message, netip.AddrPortFrom(to, c.port))
	return err
}

func (c udpConn) Receive(buffer []byte) (int, netip.Addr, error) {
	size, from, err := c.ReadFromUDPAddrPort(buffer)
	return size, from.Addr().Unmap(), err
}

// IP is the Listener for RSVP's own IP protocol, number 46.
func IP(address netip.Addr) (Conn, error) {
	socket, err := net.ListenIP("ip4:46", ipAddr(address))
	if errors.Is(err, os.ErrPermission) {
		return nil, fmt.Errorf("%w; a raw socket needs root or CAP_NET_RAW", err)
	} else if err != nil {
		return nil, err
	}
	enlarge(socket)
	return ipConn{socket}, nil
}

type ipConn struct{ *net.IPConn }

func (c ipConn) Send(to netip.Addr, message []byte) error {
	_, err := c.WriteToIP(message, ipAddr(to))
	return err
}

func (c ipConn) Receive(buffer []byte) (int, netip.Addr, error) {
	size, from, err := c.ReadFromIP(buffer) // which strips the IP header
	if err != nil {
		return 0, netip.Addr{}, err
	}
	address, _ := netip.AddrFromSlice(from.IP)
	return size, address.Unmap(), nil
}

func ipAddr(address netip.Addr) *net.IPAddr { return &net.IPAddr{IP: address.AsSlice()} }

type buffered interface {
	SetReadBuffer(bytes int) error
	SetWriteBuffer(bytes int) error
}

// enlarge takes what the system allows. Linux caps a request by itself, and others refuse it.
func enlarge(socket buffered) {
	for size := bufferBytes; size >= MaxMessage; size /= 2 {
		if errors.Join(socket.SetReadBuffer(size), socket.SetWriteBuffer(size)) == nil {
			return
		}
	}
}
