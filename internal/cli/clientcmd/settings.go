package clientcmd

import (
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/spf13/cobra"

	"pce/internal/cli/flagx"
	"pce/internal/model"
	"pce/openapi"
)

// settingChanges holds the settings of a network that were given as flags.
type settingChanges struct {
	Signalling        *string  `json:"signalling,omitempty"`
	Preemption        *string  `json:"preemption,omitempty"`
	HoldOffMs         *float64 `json:"hold_off_ms,omitempty"`
	WaitToRestoreS    *float64 `json:"wait_to_restore_s,omitempty"`
	CrankbackAt       *string  `json:"crankback_at,omitempty"`
	CrankbackFallback *string  `json:"crankback_fallback,omitempty"`
	CrankbackRetries  *int     `json:"crankback_retries,omitempty"`
}

// nestedSettings says where the document keeps the settings that are not at its top.
var nestedSettings = map[string]struct{ object, field string }{
	"hold_off_ms":        {"restoration", "hold_off_ms"},
	"wait_to_restore_s":  {"restoration", "wait_to_restore_s"},
	"crankback_at":       {"crankback", "at"},
	"crankback_fallback": {"crankback", "fallback"},
	"crankback_retries":  {"crankback", "retries"},
}

func (s *session) networkSetCommand() *cobra.Command {
	var changes settingChanges
	edit := s.networkEditor()
	edit.merge = mergeSettings
	edit.optional = []string{"signalling", "preemption", "hold-off-ms", "wait-to-restore-s", "crankback-at", "crankback-fallback", "crankback-retries"}
	cmd := &cobra.Command{
		Use:   "set [NETWORK]",
		Short: "Change a network's signalling, preemption, restoration or crankback",
		Long: `Change the settings given and keep the others. A change that would break an LSP is refused.

A wait to restore that is at its default follows the signalling: 5 s with agents, else 0.`,
		Example: `  pce network set --signalling agents
  pce network set core --wait-to-restore-s 300 --crankback-at source`,
	}
	s.runInNamedNetwork(cmd, func(ctx context.Context) error {
		body, err := edit.apply(ctx, s.network, changes)
		if err != nil {
			return err
		}
		return show(s, body, s.printNetwork)
	})
	flags := cmd.Flags()
	flags.SortFlags = false
	flagx.Text(flags, &changes.Signalling, "signalling", "`who` sets the switches: none or agents")
	flagx.Text(flags, &changes.Preemption, "preemption", "`policy` of requests that name none: mcnim, mcbim or never")
	flagx.Float(flags, &changes.HoldOffMs, "hold-off-ms", "how long a loss of light must last before agents act on it")
	flagx.Float(flags, &changes.WaitToRestoreS, "wait-to-restore-s", "how long a repaired route must stay whole before traffic returns")
	flagx.Text(flags, &changes.CrankbackAt, "crankback-at", "`who` first seeks another way after a refusal: failing_node or source")
	flagx.Text(flags, &changes.CrankbackFallback, "crankback-fallback", "`who` tries next: upstream or source")
	flagx.Int(flags, &changes.CrankbackRetries, "crankback-retries", "how many repairs one set-up may have")
	edit.addUnsetFlag(cmd)
	for name, enum := range map[string]string{
		"signalling": "Signalling", "preemption": "Preemption", "crankback-at": "CrankbackPoint", "crankback-fallback": "CrankbackFallback",
	} {
		completeFlag(cmd, name, completeEnum(enum))
	}
	return cmd
}

func (s *session) networkEditor() *editor {
	return &editor{
		ifAbsent: `Add one with "pce import FILE".`,
		get: func(ctx context.Context, name string) (*http.Response, error) {
			return s.api.GetNetwork(ctx, name, nil)
		},
		put: func(ctx context.Context, name string, body io.Reader, condition openapi.RequestEditorFn) (*http.Response, error) {
			return s.api.PutNetworkWithBody(ctx, name, nil, jsonType, body, condition)
		},
	}
}

func mergeSettings(doc, patch fields) error {
	if _, changes := patch["signalling"]; changes && waitIsDefault(doc) {
		if err := setSetting(doc, "wait_to_restore_s", nil); err != nil {
			return err
		}
	}
	for name, value := range patch {
		if err := setSetting(doc, name, value); err != nil {
			return err
		}
	}
	return nil
}

// waitIsDefault compares values, since the document comes with its defaults filled in.
func waitIsDefault(doc fields) bool {
	signalling, _ := decode[model.Signalling](doc["signalling"])
	restoration, _ := decode[model.Restoration](doc["restoration"])
	defaults, err := model.NewTopology(model.Document{Signalling: signalling})
	return err == nil && restoration.WaitToRestoreS != nil && restoration.WaitToRestore() == defaults.Restoration.WaitToRestore()
}

// setSetting unsets for a nil value.
func setSetting(doc fields, name string, value json.RawMessage) error {
	place, nested := nestedSettings[name]
	if !nested {
		doc.overlay(fields{name: value})
		return nil
	}
	object, err := decode[fields](doc[place.object])
	if err != nil {
		return err
	}
	object.overlay(fields{place.field: value})
	doc[place.object], err = json.Marshal(object)
	return err
}
