package pcep

import "cmp"

// Open proposes the characteristics of a connection (RFC 5440 §7.3).
type Open struct {
	// Keepalive and DeadTimer are in seconds. With no keepalives there is no dead timer.
	Keepalive, DeadTimer uint8
	SID                  uint8
	// Updates and Initiates need Stateful (RFC 8231 §7.1.1, RFC 8281 §4.1).
	Stateful, Updates, Initiates bool
	// GMPLS offers RFC 8779, and GMPLSFlags its stateful use (RFC 9504).
	GMPLS      bool
	GMPLSFlags uint32
	// SetupTypes, if there are none, stands for SetupRSVP (RFC 8408 §3).
	SetupTypes   []uint8
	Associations []uint16
}

// SetupRSVP is the only path setup type of lightpaths.
const SetupRSVP = 0

// The bits of Open.GMPLSFlags.
const (
	GMPLSReports   = 0x1
	GMPLSUpdates   = 0x2
	GMPLSInitiates = 0x4
)

const (
	statefulUpdates   uint32 = 0x1
	statefulInitiates uint32 = 0x4
)

func readOpen(r *reader) Body {
	if r.u8()>>5 != version {
		r.fail(CodeBadOpen)
	}
	o := Open{Keepalive: r.u8(), DeadTimer: r.u8(), SID: r.u8()}
	for kind, value := range r.tlvs() {
		switch kind {
		case tlvStateful:
			flags := value.u32()
			o.Stateful, o.Updates, o.Initiates = true, flags&statefulUpdates != 0, flags&statefulInitiates != 0
		case tlvGMPLS:
			o.GMPLS, o.GMPLSFlags = true, value.u32()
		case tlvSetupTypes:
			o.SetupTypes = append([]uint8(nil), value.take(int(uint8(value.u32())))...)
			if o.SetupTypes == nil {
				r.fail(CodeMalformedObject)
			}
		case tlvAssociationTypes:
			for value.more() {
				o.Associations = append(o.Associations, value.u16())
			}
		}
	}
	return o
}

func (o Open) write(w *writer) (class, uint8) {
	w.u8(version<<5, o.Keepalive, o.DeadTimer, o.SID)
	if o.Stateful {
		w.tlv(tlvStateful, func() { w.u32(flag(o.Updates, statefulUpdates) | flag(o.Initiates, statefulInitiates)) })
	}
	if len(o.SetupTypes) > 0 {
		w.tlv(tlvSetupTypes, func() {
			w.u32(uint32(len(o.SetupTypes)))
			w.u8(o.SetupTypes...)
		})
	}
	if len(o.Associations) > 0 {
		w.tlv(tlvAssociationTypes, func() {
			for _, kind := range o.Associations {
				w.u16(kind)
			}
		})
	}
	if o.GMPLS {
		w.tlv(tlvGMPLS, func() { w.u32(o.GMPLSFlags) })
	}
	return classOpen, 1
}

// Close says why a connection ends (RFC 5440 §7.17). It serves as an error.
type Close struct{ Reason uint8 }

// The reasons.
const (
	CloseUnexplained     = 1
	CloseDeadTimer       = 2
	CloseMalformed       = 3
	CloseUnknownRequests = 4
	CloseUnknownMessages = 5
)

var closeReasons = map[uint8]string{
	CloseDeadTimer: "the dead timer ran out", CloseMalformed: "a message was malformed",
	CloseUnknownRequests: "too many requests were unknown", CloseUnknownMessages: "too many messages were unknown",
}

func (c Close) Error() string {
	return cmp.Or(closeReasons[c.Reason], "no reason was given")
}

func readClose(r *reader) Body { return Close{Reason: uint8(r.u32())} }

func (c Close) write(w *writer) (class, uint8) {
	w.u32(uint32(c.Reason))
	return classClose, 1
}

// Error is a PCEP-ERROR (RFC 5440 §7.15).
type Error struct {
	Code Code
	// Missing is the request that CodeMissingRequest is about.
	Missing uint32
	Reason  string
}

func readError(r *reader) Body {
	r.u16()
	e := Error{Code: Code{r.u8(), r.u8()}}
	for kind, value := range r.tlvs() {
		switch kind {
		case tlvMissingRequest:
			e.Missing = value.u32()
		case tlvReason:
			e.Reason = string(value.all())
		}
	}
	return e
}

func (e Error) write(w *writer) (class, uint8) {
	w.u8(0, 0, e.Code.Type, e.Code.Value)
	w.wordTLV(tlvMissingRequest, e.Missing)
	w.textTLV(tlvReason, e.Reason)
	return classError, 1
}

// Notification tells of an event (RFC 5440 §7.14).
type Notification struct{ Type, Value uint8 }

// The notifications that are sent or acted on.
var (
	NoticeCancelled  = Notification{1, 1}
	NoticeStateLimit = Notification{4, 1}
)

func readNotification(r *reader) Body {
	r.u16()
	return Notification{r.u8(), r.u8()}
}

func (n Notification) write(w *writer) (class, uint8) {
	w.u8(0, 0, n.Type, n.Value)
	return classNotification, 1
}
