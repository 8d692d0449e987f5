package simcmd

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/format"
	"pce/internal/model"
	"pce/internal/sim"
)

// network is a topology and what to call it.
type network struct {
	name string
	model.Document
}

// topologyFlags choose a network: a file, or else a generated one.
type topologyFlags struct{ file, format, mesh string }

func (f *topologyFlags) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&f.file, "topology", "", "topology `file`, in any format that pce imports")
	flags.StringVar(&f.format, "format", "", "the file's format: "+strings.Join(format.Names(), ", ")+" (default detected)")
	flags.StringVar(&f.mesh, "mesh", "14:22", "without a file, generate a network of `NODES:LINKS[:SEED]`")
}

func (f *topologyFlags) read(s session) (network, error) {
	switch {
	case s.given("topology") && s.given("mesh"):
		return network{}, failure.Usage("--topology and --mesh exclude each other")
	case s.given("topology"):
		return readNetwork(s, "topology", f.file, f.format)
	case s.given("format"):
		return network{}, failure.Usage("--format needs --topology")
	}
	size := []uint64{0, 0, 1}
	parts := strings.Split(f.mesh, ":")
	for i, part := range parts {
		number, err := strconv.ParseUint(part, 10, 31)
		if err != nil || len(parts) < 2 || len(parts) > len(size) {
			return network{}, failure.Usage("--mesh is %.40q; write NODES:LINKS or NODES:LINKS:SEED", f.mesh)
		}
		size[i] = number
	}
	doc, err := sim.PlaneMesh(int(size[0]), int(size[1]), size[2])
	if err != nil {
		return network{}, failure.Usage("--mesh: %w", err)
	}
	if !s.given("mesh") {
		s.tell("No topology file was given, so the network is a generated one.")
	}
	return network{"mesh " + f.mesh, doc}, nil
}

func readNetwork(s session, flag, path, formatName string) (network, error) {
	file, err := os.Open(path)
	if err != nil {
		return network{}, fmt.Errorf("--%s: %w", flag, err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, model.MaxFileBytes+1))
	if err != nil {
		return network{}, fmt.Errorf("--%s: %w", flag, err)
	}
	if len(data) > model.MaxFileBytes {
		return network{}, fmt.Errorf("--%s: %q is larger than the limit of %d bytes", flag, path, model.MaxFileBytes)
	}
	result, err := format.ReadTopology(data, format.Options{Format: formatName})
	if err != nil {
		return network{}, fmt.Errorf("--%s: %q: %w", flag, path, err)
	}
	base := filepath.Base(path)
	for _, warning := range result.Warnings {
		s.tell("warning: " + base + ": " + warning)
	}
	// No switch is set in a simulation.
	result.Document.Signalling = model.SignallingNone
	return network{strings.TrimSuffix(base, filepath.Ext(base)), result.Document}, nil
}

// spectrumFlags override what a network says about its light.
type spectrumFlags struct {
	grid, conversion string
	slots            int
	modes            []string
}

func (f *spectrumFlags) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&f.grid, "grid", "", "fixed or flex (default the file's, else fixed)")
	flags.IntVar(&f.slots, "slots", 0, "slots in each direction of a link (default the file's, else 96 fixed, 384 flex)")
	flags.StringVar(&f.conversion, "conversion", "", "the nodes that convert: all or none (default as in the file)")
	flags.StringSliceVar(&f.modes, "mode", nil, "transceiver modes, each `GBPS:SLOTS[:REACH_KM]` (default the file's, else 100 Gb/s in 50 GHz)")
}

func (f *spectrumFlags) apply(s session, doc model.Document) (*model.Topology, error) {
	if err := errors.Join(oneOf("grid", f.grid, model.GridFixed, model.GridFlex), oneOf("conversion", f.conversion, "all", "none")); err != nil {
		return nil, err
	}
	grid := model.GridSpec{Type: model.GridFixed}
	if doc.Grid != nil {
		grid = *doc.Grid
	}
	// Spacing and slots mean something else on the other type of grid.
	if f.grid != "" && (f.grid == string(model.GridFlex)) != (grid.Type == model.GridFlex) {
		grid = model.GridSpec{Type: model.GridType(f.grid)}
	}
	if s.given("slots") {
		if err := within("slots", f.slots, 1, model.MaxSlots); err != nil {
			return nil, err
		}
		grid.Slots = &f.slots
	}
	doc.Grid = &grid
	if f.conversion != "" {
		doc = sim.WithConversion(doc, f.conversion == "all")
	}
	if len(f.modes) > 0 {
		doc.Modes = nil
	}
	for _, text := range f.modes {
		numbers, err := splitNumbers(text)
		if err != nil || len(numbers) < 2 || len(numbers) > 3 || numbers[1] != math.Trunc(numbers[1]) || math.Abs(numbers[1]) > model.MaxSlots {
			return nil, failure.Usage("--mode is %.40q; write GBPS:SLOTS or GBPS:SLOTS:REACH_KM, with 1 to %d whole slots", text, model.MaxSlots)
		}
		mode := model.ModeSpec{Name: text, Gbps: numbers[0], Slots: new(int(numbers[1]))}
		if len(numbers) == 3 {
			mode.ReachKm = &numbers[2]
		}
		doc.Modes = append(doc.Modes, mode)
	}
	topology, err := model.NewTopology(doc)
	return topology, blame(s, err, "topology", "grid", "slots", "mode")
}

// blame names, for a fault that the model found in a whole, the flags that the user set among its parts.
func blame(s session, err error, flags ...string) error {
	var given []string
	for _, flag := range flags {
		if s.given(flag) {
			given = append(given, "--"+flag)
		}
	}
	if model.CodeOf(err) == "" || len(given) == 0 {
		return err
	}
	return failure.Usage("%w (check %s)", err, strings.Join(given, ", "))
}
