package api_test

import (
	"maps"
	"testing"

	"pce/openapi"
)

func TestDomainRecordsAreKeptAndCanBePutBack(t *testing.T) {
	p := start(t)
	p.sketchWithAgents(8, square...)
	p.put(core+"/nodes/C", object{"address": "192.0.2.3", "converts": true}).want(200)
	peering := object{"node": "C", "asn": 4200000000, "address": "198.51.100.1", "wavelengths": []int{5, 0, 1}}
	p.get(core+"/domain").wantProblem(404, "not_found", "AS number")
	p.put(core+"/peerings/east", peering).wantProblem(422, "invalid_value", "AS number")

	other := p.replica()
	for _, record := range []struct {
		path          string
		first, second object
	}{
		{"/domain", object{"asn": 64501}, object{"asn": 64501, "prefixes": []string{"192.0.2.0/24", "10.0.0.1/32"}, "guard_bands": []int{2, 1}, "expiry_s": 0.5}},
		{"/peerings/east", object{"node": "C", "asn": 1, "address": "198.51.100.1"}, peering},
		{"/customers/a%2Fb", object{}, object{"priority": 2, "service": "none"}},
	} {
		path := core + record.path
		created := p.put(path, record.first, "If-None-Match", "*").want(201)
		equal(p, "Location", created.header.Get("Location"), path)
		replaced := p.put(path, record.second, "If-Match", created.etag()).want(200)
		p.put(path, record.first, "If-Match", created.etag()).wantProblem(412, "precondition_failed")

		before, read := p.everything(), other.get(path).want(200)
		equal(p, path+" on another replica", read.etag()+string(read.body), replaced.etag()+string(replaced.body))
		other.put(path, string(read.body), "If-Match", read.etag()).want(200)
		equal(p, "the network after putting back "+path, p.everything(), before)
	}

	east := list[openapi.Peering](p, core+"/peerings")[0]
	equal(p, "the peering", []any{east.Port, east.Wavelengths, east.Converts, east.Status.BGP, east.Status.Idle},
		[]any{179, []int{0, 1, 5}, true, openapi.BGPStateUnknown, 3})
	equal(p, "its table", each(list[openapi.Wavelength](p, core+"/peerings/east/wavelengths?limit=1"),
		func(w openapi.Wavelength) int { return w.Wavelength }), []int{0, 1, 5})
	equal(p, "customers", list[openapi.Customer](p, core+"/customers"),
		[]openapi.Customer{{ID: "a/b", Service: openapi.CustomerServiceNone, Priority: 2, SetupPriority: 5}})

	// The document has none of it, and replacing the document loses none of it.
	p.put(core, string(p.get(core).body)).want(200)
	p.put(core+"/nodes/C", object{}).wantProblem(409, "in_use", "east")
	p.delete(core+"/domain").wantProblem(409, "in_use", "east")
	for _, path := range []string{"/peerings/east", "/domain", "/customers/a%2Fb"} {
		p.delete(core + path).want(204)
		other.delete(core+path).wantProblem(404, "not_found")
	}
	equal(p, "events", len(list[openapi.Event](p, core+"/events?type=peering.deleted")), 1)
}

func TestANewPeeringKnowsThatItsAgentIsConnected(t *testing.T) {
	p := start(t)
	p.sketchWithAgents(8, square...)
	p.put(core+"/nodes/C", object{"address": "192.0.2.3"}).want(200)
	p.put(core+"/domain", object{"asn": 64501}).want(201)
	p.connect("C")
	created := p.put(core+"/peerings/east", object{"node": "C", "asn": 64502, "address": "198.51.100.1"}).want(201)
	equal(p, "BGP", decode[openapi.Peering](created).Status.BGP, openapi.BGPStateDown)
}

func TestBadDomainRecordsChangeNothing(t *testing.T) {
	p := start(t)
	p.sketchWithAgents(8, square...)
	p.put(core+"/nodes/C", object{"address": "192.0.2.3"}).want(200)
	p.put(core+"/domain", object{"asn": 64501}).want(201)
	sound := map[string]object{
		"/domain": {"asn": 64501}, "/customers/x": {}, "/peerings/x": {"node": "C", "asn": 64502, "address": "198.51.100.1"},
	}
	before := p.everything()
	for path, faults := range map[string]object{
		"/domain":      {"asn": 1 << 32, "prefixes": []string{"192.0.2.1/24"}, "guard_bands": []int{1, 2}, "mode": "three", "expiry_s": 0},
		"/customers/x": {"id": "y", "priority": 3, "service": "tea"},
		"/peerings/x":  {"id": "y", "node": "Z", "asn": -1, "address": "east", "port": 0, "local_port": 70000, "wavelengths": []int{8}, "converts": true},
	} {
		for field, value := range faults {
			body := maps.Clone(sound[path])
			body[field] = value
			p.put(core+path, body).wantProblem(422, "invalid_value", field)
		}
	}
	p.get(core+"/peerings/x/wavelengths").wantProblem(404, "not_found")
	p.get(core+"/peerings/x/routes").wantProblem(404, "not_found")
	equal(p, "the network", p.everything(), before)
}
