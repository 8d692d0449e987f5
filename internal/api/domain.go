package api

import (
	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
)

// Domain is what makes a network an autonomous system.
type Domain struct {
	ASN model.ASN `json:"asn"`
	// The IPv4 prefixes to advertise. Other domains can reach a node whose address lies in one.
	Prefixes []string `json:"prefixes"`
	// For each priority from 0, how many of a peering's last wavelengths it leaves to higher ones.
	GuardBands []int `json:"guard_bands"`
	// The mode of requests that name none.
	Mode model.SetupMode `json:"mode"`
	// How long a set-up may take before its reservations lapse, in seconds.
	ExpiryS float64 `json:"expiry_s"`
}

// DomainInput is the body of a PUT.
type DomainInput struct {
	ASN model.ASN `json:"asn"`
	// The IPv4 prefixes to advertise. Default: none.
	Prefixes []string `json:"prefixes,omitempty"`
	// For each priority from 0, how many of a peering's last wavelengths it leaves to higher ones. Default: none.
	GuardBands []int `json:"guard_bands,omitempty"`
	// The mode of requests that name none. Default: auto.
	Mode model.SetupMode `json:"mode,omitempty"`
	// How long a set-up may take before its reservations lapse, in seconds. Default: 30.
	ExpiryS *float64 `json:"expiry_s,omitempty"`
}

var domains = recordKind[*model.Domain, Domain]{
	id:       func(*call) string { return model.DomainID },
	location: func(c *call) string { return c.location("domain") },
	missing: func(c *call) error {
		return model.Errorf(model.CodeNotFound, "the network %.60q is not a domain; give it an AS number to make it one", c.network)
	},
	describe: func(_ *inventory.State, d *model.Domain) Domain {
		return Domain{ASN: d.AS, Prefixes: listed(d.Prefixes), GuardBands: d.GuardBands, Mode: d.Mode, ExpiryS: d.ExpiryS}
	},
}

// positive reads an optional number, to the model's 0 for the default. A given 0 must not pass for that.
func positive[T int | float64](field string, given *T) (T, error) {
	if given == nil {
		return 0, nil
	}
	if *given <= 0 {
		return 0, invalid("%s is %v; it must be above 0, or left out", field, *given)
	}
	return *given, nil
}

// @ID getDomain
// @Summary Get a network's AS number and settings as a domain
// @Tags domains
// @Security bearer
// @Success 200 {object} Domain
// @Header 200 {string} ETag "The version of the settings"
// @Router /api/v1/networks/{net}/domain [get]
func (s *server) getDomain(c *call) error { return domains.get(s, c) }

// @ID putDomain
// @Summary Make a network a domain, or replace its settings
// @Description Fields left out take their defaults. The domain, its peerings and its customers are no part of the network document.
// @Tags domains
// @Security bearer
// @Param domain body DomainInput true "The settings"
// @Param If-Match header string false "Act only if the settings still have this ETag"
// @Param If-None-Match header string false "With *, only create"
// @Success 200 {object} Domain "Replaced"
// @Success 201 {object} Domain "Created"
// @Header 200,201 {string} ETag "The version of the settings"
// @Header 201 {string} Location "The domain's path"
// @Failure 409 "It would break a lightpath across domains"
// @Router /api/v1/networks/{net}/domain [put]
func (s *server) putDomain(c *call) error {
	var input DomainInput
	if err := c.decode(&input); err != nil {
		return err
	}
	expiry, err := positive("expiry_s", input.ExpiryS)
	if err != nil {
		return err
	}
	return domains.edit(s, c, func(e *engine.Engine, origin model.Origin) error {
		_, err := e.PutDomain(model.Domain{AS: input.ASN, Prefixes: input.Prefixes, GuardBands: input.GuardBands, Mode: input.Mode, ExpiryS: expiry}, origin)
		return err
	})
}

// @ID deleteDomain
// @Summary Take a network's AS number away
// @Tags domains
// @Security bearer
// @Param If-Match header string false "Act only if the settings still have this ETag"
// @Success 204
// @Failure 409 "It has peerings"
// @Router /api/v1/networks/{net}/domain [delete]
func (s *server) deleteDomain(c *call) error {
	return domains.edit(s, c, (*engine.Engine).DeleteDomain)
}
