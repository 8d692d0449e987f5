//go:build linux

package agent_test

import (
	"bytes"
	"io"
	"log/slog"
	"testing"

	"pce/internal/model"
	"pce/internal/proto/control"
)

func TestALogThatNobodyReadsHoldsNothingUp(t *testing.T) {
	t.Parallel()
	reader, writer := io.Pipe()
	d := newDomain(t, 65001, newBlock()+"1")
	d.config.Log = slog.New(slog.NewTextHandler(writer, nil))
	d.border.Patches = []control.Patch{{Connection: "65001-1", Client: "lsp-1", Egress: &control.BorderPort{Peering: "b", Slot: 3, Width: 1}}}
	d.start()
	defer reader.Close() // or a failure would wait for the log
	eventually(t, func() (bool, any) {
		d.mu.Lock()
		defer d.mu.Unlock()
		return d.patches["65001-1"] == model.RouteUp, "the patch is not reported up"
	})

	go func() {
		d.stop()
		writer.Close()
	}()
	if said, err := io.ReadAll(reader); err != nil || !bytes.Contains(said, []byte("msg=signalling")) {
		t.Errorf("the log has %q (error: %v)", said, err)
	}
}
