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

//go:linkname limblabHasC runtime.iscgo
var limblabHasC bool

// The runtime's monitor thread wakes in bursts, which would double the noise of a trial, so its time is left out.
var limblabMonitor = limblabFindMonitor()

// The monitor is the first thread that Go starts. C code may start one earlier, and then the answer is zero.
func limblabFindMonitor() int {
	folder, err := os.Open("/proc/self/task")
	if err != nil {
		return 0
	}
	defer folder.Close()
	threads, _ := folder.Readdirnames(2)
	if limblabHasC || len(threads) < 2 || threads[0] != strconv.Itoa(os.Getpid()) {
		return 0
	}
	thread, _ := strconv.Atoi(threads[1])
	return thread
}

func limblabRead(clock int) int64 {
	var used syscall.Timespec
	_, _, _ = syscall.RawSyscall(syscall.SYS_CLOCK_GETTIME, uintptr(clock), uintptr(unsafe.Pointer(&used)), 0)
	return used.Nano()
}

func limblabNow() time.Time {
	if !limblabByProcessor {
		return time.Now()
	}
	// Linux's numbers for the processor time of this process, and of the thread whose id is in the upper bits.
	const ofProcess, ofThread = 2, 6
	used := limblabRead(ofProcess)
	if limblabMonitor != 0 {
		used -= limblabRead(^limblabMonitor<<3 | ofThread)
	}
	return time.Unix(0, used)
}

func limblabSince(start time.Time) time.Duration {
	return limblabNow().Sub(start)
}
