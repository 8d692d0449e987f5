package pcep

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// Limits on what one client may report.
const (
	maxLSPs      = 10_000
	maxNameBytes = 255
	maxHops      = 1024 // subobjects of a route
	// maxPaths bounds the RSVP-TE LSPs of one tunnel. The oldest is forgotten.
	maxPaths = 4
)

// clientLSP is what a client has said of one LSP.
type clientLSP struct {
	plsp                     uint32
	name                     string
	delegated, bidirectional bool
	endPoint                 netip.Addr
	gbps                     float64
	attributes               *proto.LSPA
	// paths has more than one during a make-before-break. The last has the latest news.
	paths []path
}

// path is one RSVP-TE LSP of a tunnel.
type path struct {
	instance uint16
	status   proto.Status
	admin    bool
	ero, rro wire.Route
	// route is what those mean on the present topology, or else unreadable says why they mean nothing.
	route      route
	unreadable error
}

// resolve believes the recorded route, if that is whole.
func (p *path) resolve(a *atlas, head int) {
	p.route, p.unreadable = a.resolve(head, p.ero)
	if recorded, err := a.resolve(head, p.rro); err == nil && len(recorded.hops) > 0 &&
		(len(p.route.hops) == 0 || recorded.destination() == p.route.destination()) {
		p.route, p.unreadable = recorded, nil
	}
}

// current returns the path that carries the traffic, or else the latest.
func (l *clientLSP) current() *path {
	for i, p := range slices.Backward(l.paths) {
		if p.status.Lit() {
			return &l.paths[i]
		}
	}
	return &l.paths[len(l.paths)-1]
}

// litOn reports whether the LSP, which may be nil, carries traffic over a route.
func (l *clientLSP) litOn(r route) bool {
	return l != nil && l.current().status.Lit() && l.current().route.equal(r)
}

// on returns the latest path over a route, or nil.
func (l *clientLSP) on(r route) *path {
	for i := 0; l != nil && i < len(l.paths); i++ {
		if p := &l.paths[len(l.paths)-1-i]; p.route.equal(r) {
			return p
		}
	}
	return nil
}

// held lists the routes that have light, or may get it at any moment.
func (l *clientLSP) held() (routes []route) {
	for i := 0; l != nil && i < len(l.paths); i++ {
		if p := l.paths[i]; p.status != proto.StatusDown || p.admin {
			routes = append(routes, p.route)
		}
	}
	return routes
}

// ledger holds the LSPs that a client has reported on one connection.
type ledger struct {
	byNumber map[uint32]*clientLSP
	byName   map[string]*clientLSP
	// removed names some LSPs that have lost their last path, since a break-before-make names the next no more.
	removed map[uint32]string
}

func newLedger() *ledger {
	return &ledger{byNumber: map[uint32]*clientLSP{}, byName: map[string]*clientLSP{}, removed: map[uint32]string{}}
}

// nameOf returns the name of a reported LSP as printable text, or "" if it has never been given.
func (l *ledger) nameOf(lsp proto.LSP) string {
	switch known, name := l.byNumber[lsp.PLSP], strings.TrimRight(lsp.Name, "\x00"); {
	case name != "" && model.CheckID("name", name) == nil:
		return name
	case name != "":
		return strconv.QuoteToASCII(name)
	case known != nil:
		return known.name
	}
	return l.removed[lsp.PLSP]
}

func (l *ledger) delete(lsp *clientLSP) {
	if lsp == nil {
		return
	}
	delete(l.byNumber, lsp.plsp)
	delete(l.byName, lsp.name)
	if len(l.removed) >= maxLSPs {
		clear(l.removed)
	}
	l.removed[lsp.plsp] = lsp.name
}

// remove ends the path that a report names or, if it names none, the whole LSP (RFC 8231 §7.3.1).
func (l *ledger) remove(report proto.LSP, whole bool) {
	lsp := l.byNumber[report.PLSP]
	if lsp == nil {
		return
	}
	instance := report.Identifiers.Instance
	lsp.paths = slices.DeleteFunc(lsp.paths, func(p path) bool { return whole || instance == 0 || p.instance == 0 || p.instance == instance })
	if len(lsp.paths) == 0 {
		l.delete(lsp)
	}
}

// put takes a report. What it leaves out stays as it was.
func (l *ledger) put(name string, report proto.LSP, news path, objects proto.Objects) *clientLSP {
	lsp := l.byNumber[report.PLSP]
	if lsp == nil || lsp.name != name {
		l.delete(lsp)
		l.delete(l.byName[name])
		lsp = &clientLSP{plsp: report.PLSP, name: name}
		l.byNumber[lsp.plsp], l.byName[name] = lsp, lsp
	}
	lsp.delegated = report.Delegate
	lsp.bidirectional = lsp.bidirectional || report.Bidirectional ||
		slices.ContainsFunc(slices.Concat(news.ero, news.rro), func(s wire.Subobject) bool { return s.Kind == wire.KindLabel && s.Upstream })
	if ends, found := proto.Find[proto.EndPoints](objects); found {
		lsp.endPoint = ends.Destination.Addr
	} else if report.Identifiers.EndPoint.IsValid() {
		lsp.endPoint = report.Identifiers.EndPoint
	}
	if bandwidth, found := proto.Find[proto.Bandwidth](objects); found {
		lsp.gbps = bandwidth.Gbps()
	}
	if attributes, found := proto.Find[proto.LSPA](objects); found {
		lsp.attributes = &attributes
	}
	i := slices.IndexFunc(lsp.paths, func(p path) bool { return p.instance == news.instance })
	if i >= 0 && len(news.ero)+len(news.rro) == 0 && news.status.Lit() {
		old := lsp.paths[i]
		news.ero, news.rro, news.route, news.unreadable = old.ero, old.rro, old.route, old.unreadable
	}
	if i >= 0 && lsp.paths[i].status.Lit() && lsp.paths[i].route.equal(news.route) { // a repeat makes it no newer
		lsp.paths[i] = news
		return lsp
	}
	// A path that had no LSP ID was a placeholder for this one.
	lsp.paths = append(slices.DeleteFunc(lsp.paths, func(p path) bool { return p.instance == news.instance || p.instance == 0 }), news)
	lsp.paths = lsp.paths[max(0, len(lsp.paths)-maxPaths):]
	return lsp
}
