package integration

import (
	"math/rand/v2"
	"testing"

	"pce/internal/api"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/testenv"
)

// loadProtected books LSPs between random nodes, one in four 1+1 and the rest with shared backups.
func loadProtected(s *server, count int) {
	nodes, random := get[model.Document](s, core).Nodes, rand.New(rand.NewPCG(4, 46))
	for i := range count {
		ends := random.Perm(len(nodes))
		request := model.Request{Source: nodes[ends[0]].ID, Destination: nodes[ends[1]].ID, Protection: model.ProtectShared}
		if i%4 == 0 {
			request.Protection = model.ProtectDedicated
		}
		s.book(request)
	}
}

func conus(t testing.TB) model.Document {
	doc := nettest.Read(t, nettest.CONUS)
	doc.Grid = &model.GridSpec{Slots: new(300)}
	return doc
}

func TestEveryLinkIsCutRepairedAndReverted(t *testing.T) {
	t.Parallel()
	doc, count := ladder(40), 24
	if testenv.Thorough() {
		doc, count = conus(t), 500
	} else if !testing.Short() {
		doc, count = conus(t), 100
	}
	w := serveNetwork(t, doc).startLab()
	loadProtected(w.server, count)
	links := get[model.Document](w.server, core).Links
	if !testenv.Thorough() {
		rand.New(rand.NewPCG(4, 47)).Shuffle(len(links), func(a, b int) { links[a], links[b] = links[b], links[a] })
		links = links[:min(len(links), 8)]
	}

	round := func(lightpaths []api.Lightpath, withPCE bool) {
		moved := 0
		for _, link := range links {
			moved += len(crossing(lightpaths, link.ID))
			w.cut(link.ID)
			w.awaitLight(lightpaths, anyRoute)
			if withPCE {
				w.awaitLink(link.ID, false)
			}
			w.repair(link.ID)
			w.awaitLight(lightpaths, workingRoute)
		}
		t.Logf("%d cuts moved %d lightpaths of %d (PCE running: %v)", len(links), moved, len(lightpaths), withPCE)
	}
	round(w.rest(), true)
	lightpaths := w.rest()
	if len(lightpaths) != count {
		t.Fatalf("%d lightpaths are left of %d", len(lightpaths), count)
	}
	w.audit()

	w.stop()
	round(lightpaths, false)

	// The PCE returns to a cut that it never saw happen.
	last := lightpaths[0].Working.Hops[0].Link
	w.cut(last)
	w.awaitLight(crossing(lightpaths, last), backupRoute)
	end := w.guardLight(crossing(lightpaths, last))
	w.start()
	w.awaitLink(last, false)
	w.awaitBelief()
	end()
	w.repair(last)
	w.rest()
	w.audit()
}

func TestAFailedSwitchIsRoutedAround(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, ladder(8)).startLab()
	for _, protection := range []model.Protection{model.ProtectRestorable, model.ProtectShared, model.ProtectDedicated} {
		w.book(across(protection))
	}
	lightpaths := w.rest()
	w.switchOf("B").SetFailed(true)
	w.awaitLight(lightpaths, anyRoute)
	w.awaitEvents(model.EventNodeFailed, 1)
	w.awaitBelief()
	w.switchOf("B").SetFailed(false)
	w.rest()
}

func TestAnLSPThatLosesBothRoutesGetsADetour(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, ladder(8)).startLab()
	w.book(across(model.ProtectShared))
	w.book(across(model.ProtectDedicated))
	lightpaths := w.rest()
	w.cut("B-C")
	w.awaitLight(lightpaths, backupRoute)
	w.cut("E-F")
	w.awaitLight(lightpaths, anyRoute)
	w.awaitBelief()

	defer w.guardLight(lightpaths)() // the way back is made before the detour is broken
	w.repair("B-C")
	w.repair("E-F")
	w.rest()
}
