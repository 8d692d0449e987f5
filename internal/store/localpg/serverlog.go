//go:build unix

package localpg

import (
	"os"
	"strings"
)

const (
	maxLogBytes  = 8 << 20
	maxTailBytes = 2 << 10
)

// serverLog is the log file as one process writes to it. It is no pipe, so that
// the process can still write while shutting down after its owner's death.
type serverLog struct {
	file  *os.File
	start int64 // where this process's messages begin
}

// openServerLog opens path for appending, setting aside a log grown large.
func openServerLog(path string) (serverLog, error) {
	var size int64
	if info, err := os.Stat(path); err == nil {
		size = info.Size()
	}
	if size > maxLogBytes && os.Rename(path, path+".old") == nil {
		size = 0
	}
	file, err := openPrivate(path, os.O_APPEND)
	return serverLog{file: file, start: size}, err
}

// tail returns the process's last messages, worded to end an error with.
func (l serverLog) tail() string {
	info, err := l.file.Stat()
	if err != nil {
		return ""
	}
	text := make([]byte, maxTailBytes)
	n, _ := l.file.ReadAt(text, max(l.start, info.Size()-maxTailBytes))
	if n == 0 {
		return ""
	}
	return "; " + logName + " says:\n" + strings.TrimSpace(string(text[:n]))
}
