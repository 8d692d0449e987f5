package pcep

import (
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// spare reports whether a lightpath may light its shared backup: no other is on its slots, has
// been told to take them, or needs them too and comes first.
func (k *keeper) spare(lightpath string) (spare bool) {
	id, _ := model.ParseLightpathID(lightpath)
	_ = k.server.read(k.open, func(snapshot *service.Snapshot, _ *atlas) error { // it is asked again at the next tick
		state := snapshot.Engine.State()
		c := state.Lightpath(id)
		spare = c != nil && state.BackupAvailable(c.Lightpath) && !slices.ContainsFunc(state.Sharers(c.Lightpath), func(other *inventory.Carrier) bool {
			return k.driver.lightsBackup(other.ID) || (comesFirst(other, c) && needsBackup(snapshot, other))
		})
		return nil
	})
	return spare
}

// comesFirst is the order in which the engine would hand out the slots, so every replica agrees on it.
func comesFirst(one, other *inventory.Carrier) bool {
	order := inventory.ByHoldPriority(one, other)
	return order < 0 || (order == 0 && one.ID < other.ID)
}

// needsBackup reports whether a lightpath's head end is about to take its backup.
func needsBackup(snapshot *service.Snapshot, c *inventory.Carrier) bool {
	state := snapshot.Engine.State()
	t := state.Topology()
	head, _ := c.Working.Ends(t)
	return c.Active == "" && !c.Releasing() && !c.Working.Promising(t) && !c.Detour.Promising(t) &&
		state.BackupAvailable(c.Lightpath) && snapshot.HasAgent(t.Nodes[head].ID)
}

// lightsBackup reports whether the client has lit the backup of a lightpath, or been told to.
func (d *driver) lightsBackup(id model.LightpathID) bool {
	name := namePrefix + id.String() + backupSuffix
	l := d.legs[name]
	return len(d.ledger.byName[name].held()) > 0 || (l != nil && l.asked.lit && l.refusal == "")
}
