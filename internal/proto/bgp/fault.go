package bgp

import (
	"cmp"
	"errors"
	"fmt"

	packet "github.com/osrg/gobgp/v4/pkg/packet/bgp"
)

// fault is why a connection must end, as its NOTIFICATION tells it.
type fault struct {
	code, subcode uint8
	data          []byte
	// detail is for the operator, and is not sent.
	detail string
}

// meanings has the code and subcode of a NOTIFICATION in words that suit either end. Subcode 0
// stands for those that are not listed.
var meanings = map[[2]uint8]string{
	{1, 0}: "a message had a faulty header or length",
	{2, 0}: "an OPEN was faulty",
	{2, 1}: "the versions of BGP differ",
	{2, 2}: "the AS number is not the one configured",
	{2, 3}: "the BGP identifier is not acceptable",
	{2, 4}: "an OPEN had an unsupported parameter",
	{2, 6}: "the hold time is not acceptable",
	{2, 7}: "a capability that is needed was not offered",
	{3, 0}: "an UPDATE was faulty",
	{4, 0}: "the hold timer ran out",
	{5, 0}: "a message came out of turn",
	{6, 1}: "there are too many routes",
	{6, 2}: "it was shut down",
	{6, 3}: "the peering was deleted",
	{6, 4}: "an operator reset it",
	{6, 5}: "it was not wanted",
	{6, 6}: "the peering was changed",
	{6, 7}: "there is another connection",
	{6, 8}: "resources ran out",
}

// reason tells an operator that one end has sent the NOTIFICATION.
func (f *fault) reason(sender string) string {
	meaning := cmp.Or(meanings[[2]uint8{f.code, f.subcode}], meanings[[2]uint8{f.code, 0}], "no known cause was given")
	text := fmt.Sprintf("%s ended the connection: %s (NOTIFICATION %d/%d)", sender, meaning, f.code, f.subcode)
	if f.detail != "" {
		text += fmt.Sprintf(": %.200s", f.detail)
	}
	return text
}

func cease(subcode uint8, detail string) *fault {
	return &fault{code: packet.BGP_ERROR_CEASE, subcode: subcode, detail: detail}
}

func collision() *fault { return cease(packet.BGP_ERROR_SUB_CONNECTION_COLLISION_RESOLUTION, "") }

// faultOf turns the library's complaint about a message into a NOTIFICATION. Not all have a code.
func faultOf(kind uint8, err error) *fault {
	if e, ok := errors.AsType[*packet.MessageError](err); ok && e.TypeCode != 0 {
		return &fault{code: e.TypeCode, subcode: e.SubTypeCode, data: e.Data, detail: e.Message}
	}
	if kind == packet.BGP_MSG_OPEN {
		return &fault{code: packet.BGP_ERROR_OPEN_MESSAGE_ERROR, detail: err.Error()}
	}
	return &fault{code: packet.BGP_ERROR_UPDATE_MESSAGE_ERROR, subcode: packet.BGP_ERROR_SUB_MALFORMED_ATTRIBUTE_LIST, detail: err.Error()}
}

// describeNotification takes a malformed one too, which may not be answered (RFC 4271 §6.4).
func describeNotification(body []byte) string {
	var codes [2]uint8
	copy(codes[:], body)
	return (&fault{code: codes[0], subcode: codes[1]}).reason("the neighbour")
}
