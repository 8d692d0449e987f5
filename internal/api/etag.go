package api

import (
	"strings"

	"pce/internal/model"
	"pce/internal/service"
)

// A network and its nodes, links and SRLGs all carry one ETag: the version of its document.
// It stays strong and the same when an answer is compressed, so that If-Match takes any that was sent.

func etag(version string) string { return `"` + version + `"` }

// tagged renders a value with the ETag of a version.
func tagged(status int, value any, version string) service.Reply {
	reply := jsonReply(status, value)
	reply.Header["ETag"] = etag(version)
	return reply
}

// preconditions holds the conditional headers of a request, each empty if absent.
type preconditions struct{ ifMatch, ifNoneMatch string }

func (c *call) preconditions() preconditions {
	return preconditions{
		ifMatch:     strings.Join(c.r.Header.Values("If-Match"), ","),
		ifNoneMatch: strings.Join(c.r.Header.Values("If-None-Match"), ","),
	}
}

// check judges a write to something that exists or not, and whose ETag holds a version.
func (p preconditions) check(exists bool, version string) error {
	switch {
	case p.ifMatch != "" && !listsVersion(p.ifMatch, exists, version):
		if listsVersionWeakly(p.ifMatch, exists, version) {
			return model.Errorf(codePreconditionFailed, "If-Match takes no weak ETag; if a proxy added the W/, send the tag without it")
		}
		if version == "" || strings.TrimSpace(p.ifMatch) == "*" {
			return model.Errorf(codePreconditionFailed, "If-Match was given, but this does not exist; leave it out to create it")
		}
		return model.Errorf(codePreconditionFailed, "another edit was made since the ETag in If-Match; get this again and repeat the edit")
	case listsVersionWeakly(p.ifNoneMatch, exists, version):
		return model.Errorf(codePreconditionFailed, "this exists already, which If-None-Match forbids")
	}
	return nil
}

// listsVersion is the strong comparison of RFC 9110. It accepts a tag that a shell has stripped of its quotes.
func listsVersion(header string, exists bool, version string) bool {
	for tag := range strings.SplitSeq(header, ",") {
		tag = strings.TrimSpace(tag)
		if (tag == "*" && exists) || (version != "" && strings.Trim(tag, `"`) == version) {
			return true
		}
	}
	return false
}

// listsVersionWeakly also accepts a weak tag. No version has a slash in it.
func listsVersionWeakly(header string, exists bool, version string) bool {
	return listsVersion(strings.ReplaceAll(header, "W/", ""), exists, version)
}
