package pcep

import (
	"errors"
	"fmt"
	"slices"
	"time"

	proto "pce/internal/proto/pcep"
)

// takeReport takes what a PCRpt says of one LSP.
func (k *keeper) takeReport(objects proto.Objects) {
	srp, answers := proto.Find[proto.SRP](objects)
	report, _ := proto.Find[proto.LSP](objects)
	name := k.ledger.nameOf(report)
	if name == "" {
		name = k.driver.commanded(srp.ID)
	}
	switch code, faulty := errors.AsType[proto.Code](k.checkReport(objects, name)); {
	case code == proto.CodeBadReport:
		k.complain(report, code, "its number, name or route is past a limit")
		return
	case faulty && answers:
		k.refuse(code, srp)
		return
	case faulty:
		k.refuse(code)
		return
	case report.PLSP == 0:
		k.synchronised, k.outdated = k.synchronised || !report.Sync, true
		return
	case k.ledger.byName[name] == nil && !report.Remove && len(k.ledger.byName) >= maxLSPs:
		k.send(proto.NewMessage(proto.TypeNotification, proto.NoticeStateLimit))
		k.end(fmt.Errorf("the client has more than %d LSPs", maxLSPs))
		return
	}
	if report.Delegate && !k.peer.Updates && !k.peer.Initiates {
		k.complain(report, proto.CodeNotDelegated, "a client that takes no updates cannot delegate")
		report.Delegate = false
	}
	ero, _ := proto.Find[proto.ERO](objects)
	rro, _ := proto.Find[proto.RRO](objects)
	news := path{instance: report.Identifiers.Instance, status: report.Status, admin: report.Admin, ero: ero.Route, rro: rro.Route}
	leg := k.driver.legs[name]
	echo := leg != nil && srp.ID != 0 && srp.ID == leg.srp
	if echo && len(news.ero)+len(news.rro) == 0 && report.Error == 0 { // it has done as it was told
		news.ero = leg.ero
	}
	news.resolve(k.atlas, k.head)
	if report.Remove {
		k.ledger.remove(report, echo && leg.asked.remove)
	} else {
		k.ledger.put(name, report, news, objects)
	}
	k.echoes = k.echoes || (leg != nil && srp.ID != 0)
	// From a client that names the commands it answers, any other report may be older than the last.
	if lsp := k.ledger.byName[name]; leg != nil && (echo || !k.echoes || !leg.waiting() || lsp == nil) {
		leg.hear(report, news, echo, lsp, time.Now())
	}
	k.outdated = k.outdated || !k.isInitiated(name)
}

func (k *keeper) checkReport(objects proto.Objects, name string) error {
	srp, _ := proto.Find[proto.SRP](objects)
	report, named := proto.Find[proto.LSP](objects)
	ero, routed := proto.Find[proto.ERO](objects)
	rro, _ := proto.Find[proto.RRO](objects)
	raws := proto.All[proto.Raw](objects)
	switch {
	case srp.SetupType != proto.SetupRSVP:
		return proto.CodeSetupType
	case slices.ContainsFunc(raws, func(raw proto.Raw) bool { return raw.Fault == proto.CodeMalformedObject }):
		return proto.CodeMalformedObject
	case !named:
		return proto.CodeMissingLSP
	case report.PLSP == 0, report.Remove: // these need no more
		return nil
	case !routed:
		return proto.CodeMissingERO
	case name == "":
		return proto.CodeMissingName
	case report.PLSP == proto.ReservedPLSP || len(name) > maxNameBytes || max(len(ero.Route), len(rro.Route)) > maxHops:
		return proto.CodeBadReport
	}
	return nil
}

// complain tells the client what is wrong with one of its LSPs (RFC 8231 §8.5).
func (k *keeper) complain(lsp proto.LSP, code proto.Code, reason string) {
	k.send(proto.NewMessage(proto.TypeError, proto.Error{Code: code, Reason: brief(reason)}, echoOf(lsp)))
}

// echoOf and brief keep an answer from outgrowing a message.
func echoOf(lsp proto.LSP) proto.LSP {
	lsp.Name = lsp.Name[:min(len(lsp.Name), maxNameBytes)]
	return lsp
}

func brief(reason string) string { return fmt.Sprintf("%.300s", reason) }

// takeError hears that the client has refused some commands.
func (k *keeper) takeError(about []proto.SRP, code proto.Code) {
	if k == nil {
		return
	}
	if code == proto.CodeSyncFailed {
		k.end(unexplained{code})
	}
	for _, srp := range about {
		if name := k.driver.commanded(srp.ID); name != "" {
			k.driver.refused(name, code, time.Now())
			k.outdated = k.outdated || !k.isInitiated(name)
		}
	}
}
