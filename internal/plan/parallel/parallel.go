// Package parallel runs the searches of one plan side by side.
package parallel

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// Run calls work with each number below count, each in a goroutine of its own that first calls
// onStart, unless that is nil. It returns when all have. A panic in one is raised again in the
// caller, who can then fail the plan and spare the process.
func Run(count int, onStart func(), work func(number int)) {
	var workers sync.WaitGroup
	panics := make(chan string, count)
	for number := range count {
		workers.Go(func() {
			defer func() {
				if value := recover(); value != nil {
					panics <- fmt.Sprintf("%v\n\n%s", value, debug.Stack())
				}
			}()
			if onStart != nil {
				onStart()
			}
			work(number)
		})
	}
	if workers.Wait(); len(panics) > 0 {
		panic(<-panics)
	}
}
