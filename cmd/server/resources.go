package main

import (
	"math"
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
)

// limitMemory keeps the heap inside the container's limit, unless GOMEMLIMIT is
// set. It returns the bytes that the process may use, or 0 if that is unknown.
// The collector aims at three quarters of them, since its limit is soft.
func limitMemory() int64 {
	_, _ = memlimit.Set() // fails where there are no cgroups, and then there is no limit to follow
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		debug.SetMemoryLimit(limit / 4 * 3)
		return limit
	}
	machine, _ := memlimit.FromSystem()
	return int64(machine)
}

// ballast is memory that the collector counts as live, but that is never touched
// and so never resident. The live heap under plain quotes is a few MiB, which
// would be collected dozens of times a second; raising GOGC instead would
// multiply the peak of large solves too. An operator's GOGC turns it off.
func ballast(available int64) []byte {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	return make([]byte, min(16<<20, available/16))
}

// fitMemory derives the sizes that were not set. Solves get a third of the
// memory and buffers a sixth. The other half is room for connections and garbage.
func (o *options) fitMemory(available int64) {
	const mebibyte = 1 << 20
	if available == 0 {
		available = 3 * pool.DefaultMemoryBytes
	}
	if o.pool.MemoryBytes == 0 {
		o.pool.MemoryBytes = max(available/3/mebibyte*mebibyte, o.maxSolveBytes, mebibyte)
	}
	if o.maxSolveBytes == 0 {
		o.maxSolveBytes = min(engine.DefaultMaxBytes, o.pool.MemoryBytes)
	}
	if o.pool.BufferBytes == 0 {
		o.pool.BufferBytes = min(max(pool.DefaultBufferBytes, 4*o.limits.BodyBytes), available/6)
	}
}
