package api

import (
	"strconv"
	"time"

	"pce/internal/model"
	"pce/internal/service"
)

// Event is one thing that happened in a network.
type Event struct {
	// Rises with each event of the network. It also serves as a cursor.
	ID   int64           `json:"id" format:"int64"`
	At   time.Time       `json:"at" format:"date-time"`
	Type model.EventType `json:"type"`
	// The name of the token whose request caused it, or "pce" for what the server did by itself.
	Actor string `json:"actor"`
	// The id of the LSP, link, node, SRLG, peering, customer, connection, plan or maintenance window that the type names; for an agent, its node. Empty for the network.
	Subject string `json:"subject"`
	Detail  string `json:"detail"`
}

func describeEvent(e service.Event) Event {
	return Event{ID: e.ID, At: timestamp(e.Origin.At), Type: e.Type, Actor: e.Origin.Actor, Subject: e.Subject, Detail: e.Detail}
}

// @ID listEvents
// @Summary List a network's history, or follow it
// @Description With "Accept: text/event-stream" the answer is a stream whose messages each hold one event as JSON.
// @Description It starts after Last-Event-ID, else after cursor, else with the next event to happen.
// @Tags events
// @Security bearer
// @Produce json,text/event-stream
// @Param type query model.EventType false "Of this type"
// @Param subject query string false "About the LSP, link or whatever else has this id"
// @Param order query string false "Which come first. Default: oldest" Enums(oldest, newest)
// @Param Last-Event-ID header string false "The id of the last event that a stream delivered"
// @Success 200 {object} Page[Event]
// @Router /api/v1/networks/{net}/events [get]
func (s *server) listEvents(c *call) error {
	fetch := func(query service.EventQuery) ([]service.Event, error) {
		return s.Service.Events(c.context(), c.network, query)
	}
	return s.serveEvents(c, fetch, func(batch []service.Event) ([]service.Event, error) { return batch, nil })
}

// sieve picks what a stream's client may hear from a batch that is not empty.
type sieve func([]service.Event) ([]service.Event, error)

func (s *server) serveEvents(c *call, fetch func(service.EventQuery) ([]service.Event, error), sift sieve) error {
	q := c.query
	selection := service.EventQuery{
		Type: model.EventType(choice(q, "type", Enum("EventType")...)), Subject: q.text("subject"),
		NewestFirst: choice(q, "order", "oldest", "newest") == "newest",
	}
	limit, cursor := q.limit(), q.eventID("cursor", q.text("cursor"))
	if accepts(c.r.Header.Values("Accept"), eventStreamType) {
		return s.streamEvents(c, selection, cursor, sift)
	}
	if selection.Limit = limit + 1; cursor != nil && selection.NewestFirst {
		selection.Before = max(*cursor, 1) // to the service, 0 means no bound
	} else if cursor != nil {
		selection.After = *cursor
	}
	if q.err != nil {
		return q.err
	}
	events, err := fetch(selection)
	if err != nil {
		return err
	}
	var next *string
	if len(events) > limit {
		events, next = events[:limit], new(numberKey(events[limit-1].ID))
	}
	return c.ok(Page[Event]{Items: convert(events, describeEvent), Next: next})
}

// eventID reads a place in the history, or gives nil for an empty text. Unlike other cursors it
// is a plain id, so that a client can go from any page to the stream and back.
func (q *query) eventID(name, text string) *int64 {
	if text == "" {
		return nil
	}
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 0 {
		q.fail(invalid("%s is %.40q; it must be the id of an event, or 0 for the beginning", name, text))
	}
	return &id
}
