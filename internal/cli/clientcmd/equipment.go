package clientcmd

import (
	"context"
	"encoding/json"

	"pce/internal/format"
	"pce/internal/model"
)

// readEquipment returns a GNPy equipment file that can be read, or nil for no path.
func (s *session) readEquipment(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	data, err := s.readFile(path)
	if err != nil {
		return nil, err
	}
	_, _, err = modesFor(nil, data)
	return data, inFile(path, err)
}

func modesFor(grid *model.GridSpec, equipment []byte) (modes []model.ModeSpec, warnings []string, err error) {
	bare, err := model.NewTopology(model.Document{Grid: grid, Modes: []model.ModeSpec{{Name: "any", Gbps: 1, Slots: new(1)}}})
	if err != nil {
		return nil, nil, err
	}
	return format.ReadModes(equipment, bare.Grid)
}

// replaceModes gives the network the modes of an equipment file, in slots of its own grid.
func (s *session) replaceModes(ctx context.Context, equipment []byte) error {
	var warnings []string
	_, err := s.networkEditor().update(ctx, s.network, func(doc fields) error {
		grid, err := decode[*model.GridSpec](doc["grid"])
		if err != nil {
			return err
		}
		var modes []model.ModeSpec
		if modes, warnings, err = modesFor(grid, equipment); err == nil {
			doc["modes"], err = json.Marshal(modes)
		}
		return err
	})
	if err != nil {
		return err
	}
	s.warn(warnings)
	return nil
}
