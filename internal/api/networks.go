package api

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"pce/internal/format"
	"pce/internal/model"
	"pce/internal/service"
)

// NetworkSummary describes a network in a list.
type NetworkSummary struct {
	Name       string    `json:"name"`
	Nodes      int       `json:"nodes"`
	Links      int       `json:"links"`
	LSPs       int       `json:"lsps"`
	Lightpaths int       `json:"lightpaths"`
	CreatedAt  time.Time `json:"created_at" format:"date-time"`
}

// @ID listNetworks
// @Summary List networks, by name
// @Tags networks
// @Security bearer
// @Success 200 {object} Page[NetworkSummary]
// @Router /api/v1/networks [get]
func (s *server) listNetworks(c *call) error {
	p := c.query.pager("networks")
	if c.query.err != nil {
		return c.query.err
	}
	networks, err := s.Service.Networks(c.context(), p.after, p.limit+1)
	if err != nil {
		return err
	}
	page, next := cut(p, networks, func(n service.NetworkSummary) string { return n.Name })
	return c.ok(Page[NetworkSummary]{Next: next, Items: convert(page, func(n service.NetworkSummary) NetworkSummary {
		return NetworkSummary{
			Name: n.Name, Nodes: n.Nodes, Links: n.Links, LSPs: n.LSPs, Lightpaths: n.Lightpaths, CreatedAt: timestamp(n.CreatedAt),
		}
	})})
}

// @ID getNetwork
// @Summary Get the network document
// @Description Every default is filled in. Putting the document back changes nothing.
// @Tags networks
// @Security bearer
// @Produce json,application/yaml
// @Param format query string false "Default: json" Enums(json, yaml)
// @Param If-None-Match header string false "The ETag of a copy that the client has"
// @Success 200 {object} model.Document
// @Header 200 {string} ETag "The version of the network document"
// @Success 304 "The client's copy is current"
// @Router /api/v1/networks/{net} [get]
func (s *server) getNetwork(c *call) error {
	encoding := cmp.Or(choice(c.query, "format", "json", "yaml"), "json")
	t, version, err := s.topology(c)
	if err != nil {
		return err
	}
	reply := service.Reply{Status: http.StatusNotModified, Header: map[string]string{"ETag": etag(version)}}
	if !listsVersionWeakly(c.preconditions().ifNoneMatch, true, version) {
		reply.Status, reply.Header["Content-Type"] = http.StatusOK, "application/"+encoding
		if reply.Body, err = format.WriteDocument(t.Document(), encoding); err != nil {
			return err
		}
	}
	return c.send(reply)
}

// @ID putNetwork
// @Summary Create or replace a network
// @Description LSPs stay booked. A document that would break one is refused.
// @Tags networks
// @Security bearer
// @Accept json,application/yaml
// @Param document body model.Document true "The network"
// @Param If-Match header string false "Act only if the network still has this ETag"
// @Param If-None-Match header string false "With *, only create"
// @Success 200 {object} model.Document "Replaced"
// @Success 201 {object} model.Document "Created"
// @Header 200,201 {string} ETag "The version of the network document"
// @Header 201 {string} Location "The network's path"
// @Failure 409 "It would break a live LSP"
// @Router /api/v1/networks/{net} [put]
func (s *server) putNetwork(c *call) error {
	conditions := c.preconditions()
	return s.withFile(c, "document", func(file format.Result) error {
		// A PUT's reply is never stored, so its large body can be rendered outside the write loop.
		var installed *model.Topology
		reply, err := s.commit(c, true, func(tx *service.Tx) (service.Reply, error) {
			created := tx.Engine == nil
			if err := conditions.check(!created, tx.Version()); err != nil {
				return service.Reply{}, err
			}
			if err := install(tx, file.Document); err != nil {
				return service.Reply{}, err
			}
			installed = tx.Engine.State().Topology()
			return putReply(service.Reply{Header: map[string]string{"ETag": etag(tx.Version())}}, created, c.location()), nil
		})
		if err == nil && reply.Status < http.StatusBadRequest {
			reply.Body, err = format.WriteDocument(installed.Document(), "json")
		}
		if err != nil {
			return err
		}
		return c.send(reply)
	})
}

// install creates the network or replaces its document.
func install(tx *service.Tx, doc model.Document) error {
	if tx.Engine == nil {
		return tx.CreateNetwork(doc)
	}
	return tx.Engine.PutNetwork(doc, tx.Origin)
}

// putReply sets the status of a PUT, and the place of what it has created.
func putReply(reply service.Reply, created bool, location string) service.Reply {
	if reply.Status = http.StatusOK; created {
		reply.Status, reply.Header["Location"] = http.StatusCreated, location
	}
	return reply
}

// @ID deleteNetwork
// @Summary Delete a network and its history
// @Tags networks
// @Security bearer
// @Param force query bool false "Delete it although it has LSPs, or routes that the switches may still hold"
// @Param If-Match header string false "Act only if the network still has this ETag"
// @Success 204
// @Failure 409 "It has LSPs, or routes that the switches may still hold"
// @Router /api/v1/networks/{net} [delete]
func (s *server) deleteNetwork(c *call) error {
	force, conditions := c.query.flag("force", false), c.preconditions()
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		if err := conditions.check(true, tx.Version()); err != nil {
			return service.Reply{}, err
		}
		state := tx.Engine.State()
		if count, _ := state.Size(); count > 0 && !force {
			err := model.Errorf(model.CodeInUse, "the network %q has LSPs (%d); delete them first, or add ?force=true", c.network, count)
			for lsp := range state.LSPs(0) {
				if err.LSPs = append(err.LSPs, lsp.ID.String()); len(err.LSPs) == defaultPageSize {
					break
				}
			}
			return service.Reply{}, err
		}
		if count := len(slices.Collect(state.Teardowns())); count > 0 && !force {
			return service.Reply{}, model.Errorf(model.CodeInUse, "the switches of the network %q have not confirmed that they cleared "+
				"its old routes (%d); let the agents finish, or add ?force=true", c.network, count)
		}
		tx.DeleteNetwork()
		return noContent, nil
	})
}
