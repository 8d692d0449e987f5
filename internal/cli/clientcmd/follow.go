package clientcmd

import (
	"bufio"
	"context"
	"strings"
	"time"

	"pce/openapi"
)

const (
	// silenceTimeout is three of the server's heartbeats.
	silenceTimeout = 45 * time.Second
	shortestPause  = 200 * time.Millisecond
	longestPause   = 5 * time.Second
)

// follow prints events until the server refuses the stream. Once it has had the stream, it
// outwaits any outage and resumes where it was.
func (s *session) follow(ctx context.Context, params openapi.ListEventsParams) error {
	for wait, everOpened := shortestPause, false; ; wait = min(2*wait, longestPause) {
		opened, err := s.readStream(ctx, &params)
		if everOpened = everOpened || opened; err != nil && (!unavailable(err) || !everOpened) {
			return err
		}
		if opened {
			wait = shortestPause
			s.remark("The stream ended; reconnecting.")
		}
		if !pause(ctx, wait) {
			return ctx.Err()
		}
	}
}

// readStream prints the events of one connection, and keeps params.LastEventID at the last
// whole message. The end of the connection is no error.
func (s *session) readStream(ctx context.Context, params *openapi.ListEventsParams) (opened bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	silence := time.AfterFunc(silenceTimeout, cancel)
	defer silence.Stop()

	response, err := s.api.ListEvents(ctx, s.network, params, withHeader("Accept", eventStream))
	if err != nil {
		return false, err
	}
	defer response.Body.Close()

	var id string
	var data []byte
	for lines := bufio.NewReader(response.Body); ; {
		silence.Reset(silenceTimeout)
		line, err := lines.ReadString('\n')
		if err != nil {
			return true, nil
		}
		silence.Stop() // a reader of our output may take its time
		line = strings.TrimRight(line, "\r\n")
		switch field, value, _ := strings.Cut(line, ":"); {
		case field == "id":
			id = strings.TrimSpace(value)
		case field == "data":
			data = append(append(data, value...), '\n')
		case line == "":
			if data != nil {
				if err := s.printEvent(data); err != nil {
					return true, err
				}
			}
			if data = nil; id != "" {
				params.LastEventID = new(id)
			}
		}
	}
}
