package store

import (
	"errors"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"pce/internal/store/pgtest"
)

// refusedBy reports whether an error is from a constraint or, for "", whether there is none.
func refusedBy(err error, constraint string) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && constraint != "" {
		return refusal.ConstraintName == constraint
	}
	return err == nil && constraint == ""
}

func TestSchemaRefusesDoubleBookings(t *testing.T) {
	url := pgtest.URL(t)
	put(t, open(t, url), nil, mesh(3, 1))
	conn := connect(t, url)
	execute(t, conn, "INSERT INTO lightpaths SELECT 1, id, 'optical', 'shared', 'srlg', true, 100000, 'working' FROM generate_series(1, 2) AS id")

	const insert = `INSERT INTO hops
		(network_id, position, mode, lightpath_id, role, link_id, from_node, to_node, slots, bidirectional, shared, activated)
		VALUES (1, 0, '100G', `
	const (
		working   = `1, 'working', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, true`
		oneWay    = `1, 'working', 'n0-n1', 'n0', 'n1', '[4,8)', false, false, true`
		dedicated = `1, 'backup', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, false`
		shared    = `1, 'backup', 'n0-n1', 'n0', 'n1', '[4,8)', true, true, false`
		sharedLit = `1, 'backup', 'n0-n1', 'n0', 'n1', '[4,8)', true, true, true`
		refused   = "hops_no_double_booking"
	)
	for _, c := range []struct{ name, first, second, constraint string }{
		{"same slots", working, `2, 'working', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, true`, refused},
		{"one slot in common", working, `2, 'working', 'n0-n1', 'n1', 'n0', '[7,9)', true, false, true`, refused},
		{"a single slot inside", working, `2, 'working', 'n0-n1', 'n0', 'n1', '[4,5)', false, false, true`, refused},
		{"adjacent slots", working, `2, 'working', 'n0-n1', 'n0', 'n1', '[8,9)', true, false, true`, ""},
		{"another link", working, `2, 'working', 'n1-n2', 'n1', 'n2', '[4,8)', true, false, true`, ""},
		{"one way against two ways", working, `2, 'working', 'n0-n1', 'n1', 'n0', '[4,8)', false, false, true`, refused},
		{"one way, alike", oneWay, `2, 'working', 'n0-n1', 'n0', 'n1', '[4,8)', false, false, true`, refused},
		{"one way, opposed", oneWay, `2, 'working', 'n0-n1', 'n1', 'n0', '[4,8)', false, false, true`, ""},
		{"shared over working", working, `2, 'backup', 'n0-n1', 'n0', 'n1', '[4,8)', true, true, false`, refused},
		{"shared over dedicated", dedicated, `2, 'backup', 'n0-n1', 'n0', 'n1', '[4,8)', true, true, false`, refused},
		{"two shared", shared, `2, 'backup', 'n0-n1', 'n0', 'n1', '[5,9)', true, true, false`, ""},
		{"two shared, one in use", sharedLit, `2, 'backup', 'n0-n1', 'n0', 'n1', '[5,9)', true, true, false`, ""},
		{"two shared, both in use", sharedLit, `2, 'backup', 'n0-n1', 'n1', 'n0', '[5,9)', true, true, true`, "hops_one_backup_in_use"},
		{"detour over its own", working, `1, 'detour', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, true`, ""},
		{"detour over its own shared", shared, `1, 'detour', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, true`, refused},
		{"detour over another", dedicated, `2, 'detour', 'n0-n1', 'n0', 'n1', '[4,8)', true, false, true`, refused},
		{"working passed off as shared", shared, `2, 'working', 'n0-n1', 'n0', 'n1', '[4,8)', true, true, true`, "hops_only_backups_share"},
		{"no slots", working, `2, 'working', 'n0-n1', 'n0', 'n1', '[4,4)', true, false, true`, "hops_hold_slots"},
		{"no such link", working, `2, 'working', 'n0-n9', 'n0', 'n9', '[4,8)', true, false, true`, "hops_network_id_link_id_fkey"},
	} {
		execute(t, conn, "DELETE FROM hops")
		execute(t, conn, insert+c.first+")")
		_, err := conn.Exec(t.Context(), insert+c.second+")")
		if !refusedBy(err, c.constraint) {
			t.Errorf("%s: got %v, want the constraint %q", c.name, err, c.constraint)
		}
	}
}

func TestSchemaRefusesTwoFirmHoldersOfAWavelength(t *testing.T) {
	url := pgtest.URL(t)
	put(t, open(t, url), nil, mesh(3, 1))
	conn := connect(t, url)
	execute(t, conn, `INSERT INTO peerings SELECT 1, id, 'n0', 64502, '192.0.2.1', 179, 179, '{0,1}', 1, true FROM unnest('{east,west}'::text[]) AS id`)
	execute(t, conn, `INSERT INTO connections (network_id, id, destination, customer, priority, mode, rate_mbps, bidirectional, state, lit, dark)
		SELECT 1, id, '', '', 0, '', 0, true, 'up', true, false FROM unnest('{a,b}'::text[]) AS id`)

	const insert, refused = "INSERT INTO wavelength_holdings VALUES (1, $1, $2, $3, $1, $4)", "wavelength_holdings_one_firm_holder"
	for _, c := range []struct {
		first, second, peering string
		wavelength             int
		constraint             string
	}{
		{"reserved", "reserved", "east", 0, refused},
		{"set_up", "reserved", "east", 0, refused},
		{"set_up", "set_up", "east", 0, refused},
		{"set_up", "virtual", "east", 0, ""},
		{"virtual", "virtual", "east", 0, ""},
		{"set_up", "set_up", "east", 1, ""},
		{"set_up", "set_up", "west", 0, ""},
		{"set_up", "set_up", "north", 0, "wavelength_holdings_network_id_peering_fkey"},
	} {
		execute(t, conn, "DELETE FROM wavelength_holdings")
		execute(t, conn, insert, "a", "east", 0, c.first)
		_, err := conn.Exec(t.Context(), insert, "b", c.peering, c.wavelength, c.second)
		if !refusedBy(err, c.constraint) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestSessionsAreDurableAndBounded(t *testing.T) {
	url := pgtest.URL(t)
	conn := connect(t, url)
	execute(t, conn, "ALTER DATABASE "+conn.Config().Database+" SET synchronous_commit = off")
	s := open(t, url)
	for setting, want := range map[string]string{"synchronous_commit": "on", "lock_timeout": "20s", "idle_in_transaction_session_timeout": "15s"} {
		if got := value[string](t, s.writes, "SHOW "+setting); got != want {
			t.Errorf("%s is %s, want %s", setting, got, want)
		}
	}
}

func TestRowsThatMakeNoNetworkAreReported(t *testing.T) {
	url := pgtest.URL(t)
	s := open(t, url)
	put(t, s, nil, mesh(3, 1))
	execute(t, connect(t, url), "INSERT INTO lightpaths VALUES (1, 1, 'optical', 'none', 'srlg', true, 100000, 'working')")
	if _, err := s.Since(t.Context(), "net", Head{}, nil); !errors.Is(err, ErrCorrupt) {
		t.Errorf("a lightpath without hops gave %v", err)
	}
}
