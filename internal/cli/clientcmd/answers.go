package clientcmd

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
)

// bodyOf takes what a method of the client returns. The sender has made an error of every answer but a success.
func bodyOf(response *http.Response, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return io.ReadAll(response.Body)
}

// read is decode for what bodyOf returns.
func read[T any](body []byte, err error) (value T, _ error) {
	if err != nil {
		return value, err
	}
	return decode[T](body)
}

func decode[T any](body []byte) (value T, err error) {
	if err := json.Unmarshal(body, &value); err != nil {
		return value, fmt.Errorf("read the server's answer: %w", err)
	}
	return value, nil
}
