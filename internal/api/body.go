package api

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strings"
	"time"

	"pce/internal/format"
	"pce/internal/format/strictjson"
	"pce/internal/model"
	"pce/internal/service"
)

const (
	// maxBodyBytes bounds every body but a network document, a plan or a file.
	maxBodyBytes = 1 << 20
	bodyTimeout  = time.Minute
	fileTimeout  = 10 * time.Minute

	// Files past maxBodyBytes in memory at once, and files of any size being parsed at once.
	// The two are apart so that slow uploads keep no small file waiting.
	concurrentUploads = 4
	concurrentParsers = 2
	gateTimeout       = time.Minute
)

// gate lets in as many at once as its capacity.
type gate chan struct{}

func (g gate) enter(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, gateTimeout)
	defer cancel()
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return model.Errorf(service.CodeUnavailable, "the server is busy with other files; try again")
	}
}

func (g gate) leave() { <-g }

// decode reads a JSON body, whatever Content-Type it claims.
func (c *call) decode(into any) error {
	if err := c.readBody(); err != nil {
		return err
	}
	return strictjson.Decode(c.body, into)
}

func (c *call) readBody() error {
	if err := c.checkBody(maxBodyBytes); err != nil {
		return err
	}
	whole, err := c.readUpTo(maxBodyBytes, bodyTimeout)
	if err == nil && !whole {
		return bodyTooLarge(maxBodyBytes)
	}
	return err
}

// withFile reads and parses a topology file outside the write loop, and hands it to use.
func (s *server) withFile(c *call, formatName string, use func(format.Result) error) error {
	return s.withUpload(c, func() error {
		var file format.Result
		err := s.parsing(c, func() (err error) {
			file, err = format.ReadTopology(c.body, format.Options{Format: formatName})
			return err
		})
		if err != nil {
			return err
		}
		return use(file)
	})
}

// withUpload calls use once c.body holds a body that may be as large as a file.
func (s *server) withUpload(c *call, use func() error) error {
	if err := c.checkBody(model.MaxFileBytes); err != nil {
		return err
	}
	whole, err := c.readUpTo(maxBodyBytes, bodyTimeout)
	if err == nil && !whole {
		if err = s.uploads.enter(c.context()); err != nil {
			return err
		}
		defer s.uploads.leave()
		whole, err = c.readUpTo(model.MaxFileBytes, fileTimeout)
	}
	if err != nil {
		return err
	}
	if !whole {
		return bodyTooLarge(model.MaxFileBytes)
	}
	return use()
}

func (s *server) parsing(c *call, parse func() error) error {
	if err := s.parsers.enter(c.context()); err != nil {
		return err
	}
	defer s.parsers.leave()
	return parse()
}

// checkBody refuses a body by its headers alone.
func (c *call) checkBody(limit int) error {
	if c.r.ContentLength > int64(limit) {
		return bodyTooLarge(limit)
	}
	if encoding := c.r.Header.Get("Content-Encoding"); encoding != "" && !strings.EqualFold(encoding, "identity") {
		return model.Errorf(model.CodeUnsupported, "Content-Encoding %.40q is not supported; send the body uncompressed", encoding)
	}
	return nil
}

// readUpTo adds to c.body until the body ends, which makes it whole, or is past limit.
func (c *call) readUpTo(limit int, timeout time.Duration) (whole bool, err error) {
	connection, body := http.NewResponseController(c.w), bytes.NewBuffer(c.body)
	_ = connection.SetReadDeadline(time.Now().Add(timeout))
	if _, err := body.ReadFrom(io.LimitReader(c.r.Body, int64(limit+1-len(c.body)))); err != nil {
		return false, model.Errorf(model.CodeUnreadable, "the body did not arrive whole: %v", err)
	}
	if c.body = body.Bytes(); len(c.body) > limit {
		return false, nil
	}
	_ = connection.SetReadDeadline(time.Time{}) // left to expire, it would cancel the request
	return true, nil
}

func bodyTooLarge(limit int) error {
	return model.Errorf(model.CodeTooLarge, "the body is past this route's limit of %d MiB", limit>>20)
}
