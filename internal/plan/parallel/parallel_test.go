package parallel

import (
	"strings"
	"sync/atomic"
	"testing"
)

func TestAPanicReachesTheCallerOnceAllHaveEnded(t *testing.T) {
	var started, ended atomic.Int32
	defer func() {
		if text, _ := recover().(string); !strings.HasPrefix(text, "a fault") || started.Load() != 3 || ended.Load() != 2 {
			t.Errorf("%d started and %d ended, and the panic is %q", started.Load(), ended.Load(), text)
		}
	}()
	Run(3, func() { started.Add(1) }, func(number int) {
		if number == 1 {
			panic("a fault")
		}
		ended.Add(1)
	})
}
