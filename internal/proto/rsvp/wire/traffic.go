package wire

import "math"

// Traffic is a SENDER_TSPEC or a FLOWSPEC: a slot width if M is set, else a token bucket.
// Those that Parse returns hold no NaN, so they can be compared.
type Traffic struct {
	// M is the width of a flexi-grid slot in units of 12.5 GHz (RFC 7792 §4.1).
	M uint16

	// Peak is the bandwidth in bytes a second. GMPLS passes the rest on unread (RFC 3473 §2.2).
	Peak               float32
	Rate, Bucket       float32
	MinUnit, MaxPacket uint32
}

const bytesPerGigabit = 1e9 / 8

// Bandwidth returns the token bucket for a rate in Gb/s.
func Bandwidth(gbps float64) Traffic {
	rate := float32(gbps * bytesPerGigabit)
	return Traffic{Peak: rate, Rate: rate}
}

// The IntServ framing of one token bucket (RFC 2210 §3.1, §3.2.1).
const (
	serviceGeneral        = 1
	serviceControlledLoad = 5
	parameterTokenBucket  = 127
	tokenBucketWords      = 5
	intServLength         = 4 * (tokenBucketWords + 3)
)

// intServ returns the service that a class names, and the code for a bad object of that class.
func intServ(c class) (service uint8, bad Code) {
	if c == classFlowspec {
		return serviceControlledLoad, CodeBadFlowspec
	}
	return serviceGeneral, CodeBadTspec
}

func (t Traffic) validBucket() bool { return t.Peak >= 0 && t.Rate >= 0 && t.Bucket >= 0 }

func readTraffic(c class, cType uint8, body []byte) (Traffic, error) {
	service, bad := intServ(c)
	if cType == cTypeFlexiGrid {
		if m := readU16(body); m != 0 {
			return Traffic{M: m}, nil
		}
		return Traffic{}, refusal(bad)
	}
	if body[4] != service {
		return Traffic{}, refusal(CodeUnsupportedService)
	}
	if len(body) != intServLength || body[0]>>4 != 0 || readU16(body[2:]) != tokenBucketWords+2 ||
		readU16(body[6:]) != tokenBucketWords+1 || body[8] != parameterTokenBucket || readU16(body[10:]) != tokenBucketWords {
		return Traffic{}, refusal(bad)
	}
	traffic := Traffic{
		Rate:      math.Float32frombits(readU32(body[12:])),
		Bucket:    math.Float32frombits(readU32(body[16:])),
		Peak:      math.Float32frombits(readU32(body[20:])),
		MinUnit:   readU32(body[24:]),
		MaxPacket: readU32(body[28:]),
	}
	if !traffic.validBucket() {
		return Traffic{}, refusal(bad)
	}
	return traffic, nil
}

func (e *encoder) traffic(c class, traffic Traffic) {
	if traffic.M != 0 {
		e.begin(c, cTypeFlexiGrid)
		e.u32(uint32(traffic.M) << 16)
		return
	}
	e.begin(c, cTypeIntServ)
	if !traffic.validBucket() {
		e.fail("%+v is not a token bucket", traffic)
	}
	service, _ := intServ(c)
	e.u32(tokenBucketWords + 2)
	e.u8(service, 0, 0, tokenBucketWords+1)
	e.u8(parameterTokenBucket, 0, 0, tokenBucketWords)
	e.u32(math.Float32bits(traffic.Rate))
	e.u32(math.Float32bits(traffic.Bucket))
	e.u32(math.Float32bits(traffic.Peak))
	e.u32(traffic.MinUnit)
	e.u32(traffic.MaxPacket)
}

// LabelRequest says what kind of LSP is wanted (RFC 3471 §3.1).
type LabelRequest struct {
	Encoding  uint8
	Switching uint8
	Payload   uint16 // the G-PID
}

// The values of a LabelRequest that apply to lightpaths (RFC 3471 §3.1.1, RFC 7688 §3, RFC 8363 §4.1).
const (
	EncodingLambda = 8

	SwitchingLambda    = 150
	SwitchingWSON      = 151
	SwitchingFlexiGrid = 152

	PayloadUnknown  = 0
	PayloadEthernet = 33
)
