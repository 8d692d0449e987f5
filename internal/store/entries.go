package store

import (
	"encoding/json"
	"reflect"
	"strings"

	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
	"pce/internal/model"
)

// entryTypes has a nil pointer of each type of entry. Each has a table that is keyed by
// network_id and id, and whose other columns are the type's JSON fields. A changed row is
// deleted and written again, so references between these tables must wait for the commit.
var entryTypes = []model.Entry{
	(*model.Domain)(nil), (*model.Customer)(nil), (*model.Peering)(nil), (*model.Neighbour)(nil), (*model.Connection)(nil), (*model.Holding)(nil),
	(*model.PlanApplication)(nil), (*model.Window)(nil), (*model.PendingMove)(nil),
	(*model.ReportedLSP)(nil), (*model.PCEPSpeaker)(nil),
}

func tableOf(kind model.EntryKind) string { return pgx.Identifier{string(kind)}.Sanitize() }

func touchedEntries(c *inventory.Changes) []model.EntryKey {
	return append(column(c.Entries, model.KeyOf), c.DeletedEntries...)
}

// entryKeys spells the keys of the entries that were touched, for the change log.
func entryKeys(c *inventory.Changes) []string {
	return column(touchedEntries(c), func(key model.EntryKey) string { return string(key.Kind) + "/" + key.ID })
}

// idsOfKind picks the ids of one kind out of what entryKeys spelt.
func idsOfKind(kind model.EntryKind, keys []string) (ids []string) {
	for _, key := range keys {
		if id, found := strings.CutPrefix(key, string(kind)+"/"); found {
			ids = append(ids, id)
		}
	}
	return ids
}

func queueEntryWrites(batch *pgx.Batch, network int64, c *inventory.Changes) {
	touched, rows := map[model.EntryKind][]string{}, map[model.EntryKind][]model.Entry{}
	var kinds []model.EntryKind
	for _, key := range touchedEntries(c) {
		if touched[key.Kind] == nil {
			kinds = append(kinds, key.Kind)
		}
		touched[key.Kind] = append(touched[key.Kind], key.ID)
	}
	for _, entry := range c.Entries {
		rows[entry.EntryKind()] = append(rows[entry.EntryKind()], entry)
	}
	for _, kind := range kinds {
		table := tableOf(kind)
		batch.Queue("DELETE FROM "+table+" WHERE network_id = $1 AND id = ANY($2)", network, touched[kind])
		if len(rows[kind]) > 0 {
			batch.Queue(`
				INSERT INTO `+table+` SELECT stored.* FROM jsonb_array_elements($2::jsonb) AS given,
					jsonb_populate_record(NULL::`+table+`, given || jsonb_build_object('network_id', $1::bigint)) AS stored`,
				network, rows[kind])
		}
	}
}

// queueEntryReads fills in c.Entries and c.DeletedEntries.
func queueEntryReads(batch *pgx.Batch, needed scope, c *inventory.Changes) {
	for _, sample := range entryTypes {
		kind := sample.EntryKind()
		wanted := idsOfKind(kind, needed.entries)
		if !needed.whole && len(wanted) == 0 {
			continue
		}
		where, args := needed.where("id", wanted)
		batch.Queue("SELECT to_jsonb(stored) - 'network_id' FROM "+tableOf(kind)+" AS stored"+where+" ORDER BY id", args...).
			Query(func(rows pgx.Rows) error {
				found := map[string]bool{}
				var text []byte
				_, err := pgx.ForEachRow(rows, []any{&text}, func() error {
					entry := reflect.New(reflect.TypeOf(sample).Elem()).Interface().(model.Entry)
					err := json.Unmarshal(text, entry)
					c.Entries, found[entry.EntryID()] = append(c.Entries, entry), true
					return err
				})
				for _, id := range wanted {
					if !found[id] {
						c.DeletedEntries = append(c.DeletedEntries, model.EntryKey{Kind: kind, ID: id})
					}
				}
				return err
			})
	}
}
