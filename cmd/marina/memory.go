package main

import (
	"math"
	"runtime/debug"
)

// leaveHeadroom has the collector aim at three quarters of GOMEMLIMIT. The chart can set that only to the
// pod's whole limit, of which Go counts neither the program's own pages nor SQLite's memory.
func leaveHeadroom() {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		debug.SetMemoryLimit(limit / 4 * 3)
	}
}
