package clientcmd

import (
	"fmt"
	"io"
	"os"

	"pce/internal/cli/failure"
	"pce/internal/model"
)

// standardStream stands for standard input or output in place of a file's name.
const standardStream = "-"

// readFile keeps the whole file, so that it can be sent again.
func (s *session) readFile(path string) ([]byte, error) {
	source := s.in
	if path != standardStream {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		source = file
	}
	data, err := io.ReadAll(io.LimitReader(source, model.MaxFileBytes+1))
	if len(data) > model.MaxFileBytes {
		err = &failure.Error{
			Exit: failure.ExitFailed, Code: string(model.CodeTooLarge),
			Err: fmt.Errorf("the file is past the limit of %d MiB", model.MaxFileBytes>>20),
		}
	}
	return data, err
}
