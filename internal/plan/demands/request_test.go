package demands

import (
	"strings"
	"testing"

	"pce/internal/model"
)

func TestCheckNamesTheFault(t *testing.T) {
	named := func(name string, count int) Demand {
		return with(between("A", "B", count), func(d *Demand) { d.Name = name })
	}
	half := grouped(between("A", "B", 500), "g", "h", "i", "j", "k")
	excluding := with(grouped(between("A", "B", 1), "g"), func(d *Demand) {
		d.Constraints = &model.Constraints{ExcludeLinks: make([]string, model.MaxListedIDs)}
	})
	for want, demands := range map[string][]Demand{
		`demands[1] and demands[2] both name an LSP "x-2"`: {named("none", 0), named("x", 2), named("x-2", 1)},
		"demands[0]: the name with its number":             {named(strings.Repeat("x", model.MaxIDBytes), 2)},
		`the group "g" is past the limit of 1000`:          {half, half, grouped(between("A", "B", 1), "g")},
		`the groups up to "k" are past the limit`:          {half, half},
		"demands[1] must keep clear of more":               {half, excluding},
	} {
		if err := Check(demands); model.CodeOf(err) == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	must(t, Check([]Demand{half, grouped(between("A", "B", 500), "g"), grouped(between("A", "B", 5000), "alone")}))
}
