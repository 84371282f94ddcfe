// This file is added to Go's own package testing, whose readings of the time are pointed at it.

package testing

import (
	"os"
	"strconv"
	"syscall"
	"time"
	"unsafe"
)

var limblabByProcessor = os.Getenv("LIMBLAB_GO_CLOCK") == "processor"

// Go's heap has a list of blocks for each size. These take the first few of each, so that a benchmark's are elsewhere.
var limblabGaps [][]byte

func init() {
	state, _ := strconv.ParseUint(os.Getenv("LIMBLAB_HEAP"), 10, 64)
	for size := 16; size <= 16384 && state != 0; size += size / 8 {
		state = state*6364136223846793005 + 1442695040888963407
		for count := state >> 62; count > 0; count-- {
			limblabGaps = append(limblabGaps, make([]byte, size))
		}
	}
}

func limblabNow() time.Time {
	if !limblabByProcessor {
		return time.Now()
	}
	const processCPUTime = 2
	var used syscall.Timespec
	_, _, _ = syscall.RawSyscall(syscall.SYS_CLOCK_GETTIME, processCPUTime, uintptr(unsafe.Pointer(&used)), 0)
	return time.Unix(0, used.Nano())
}

func limblabSince(start time.Time) time.Duration {
	return limblabNow().Sub(start)
}
