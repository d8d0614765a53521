// Package kernel holds the solvers' hot loops. Each is written once, as a
// formula in a file under gen/, and exists three times: in plain Go (the twin),
// in AVX2 with FMA, and in AVX-512F. All three give the same bits, so replicas
// on different processors agree. Only the payload of a NaN may differ.
//
// # Calling a kernel
//
// A kernel's comment shows its loop. The first slice sets the number of
// elements; the others may be longer than needed, and a short one panics.
//
// Within one element, every read happens before any write. An output may
// therefore be the same memory as an input, or begin before it:
// Diffuse(v[:n], v[:n+2], w) steps in place. It must not begin inside an input,
// unless eight or more elements on, which makes a recurrence in eight lanes:
// MulAdd(sums[8:], a, b, sums) adds up rows of products. Two outputs must not overlap.
//
// # Adding a kernel
//
// Add a definition to a file in gen/ (cone.go is an example), run go generate
// in this directory, and commit the result. The shared tests, the benchmark and
// the start-up check pick the kernel up. A formula is the body of a Go loop
// over i, made of:
//
//	name := ...            a local value
//	out[i] = ...           a write; there may be several, to different slices
//	in[i], in[i+2]         reads at constant offsets, never negative
//	weight, 0.5            scalar parameters and literals
//	+ - * /  sqrt(a)       each rounded on its own, never fused
//	fma(a, b, c)           a*b + c rounded once; -a, -b and -c cost nothing
//	max(a, b), min(a, b)   a, unless b is strictly greater (less); NaN in a survives
//	flush(a)               a, or zero if |a| < 1e-167; costs two additions
//
// Pass rows of a matrix as separate slices. Twelve slices and about ten scalars
// stay in registers; any more are reloaded where they are used.
//
// # Subnormals
//
// Values that decay towards zero pass through the subnormal range, where some
// processors are a hundred times slower. The flush-to-zero mode would cure that,
// but Go cannot set it for the twin. Call [Flush] every few dozen steps instead,
// or wrap a formula's result in flush.
//
// # Choice of instruction set
//
// The widest set that the processor has is used, and [Name] reports it. The
// noasm build tag leaves the assembly out; GODEBUG=cpu.avx512f=off and
// GODEBUG=cpu.avx2=off turn it off at run time. At start-up every kernel is held
// against its twin on a sample that enters each of its blocks, and a set that
// differs in any bit is dropped.
//
// The tests execute every set that the machine has, and interpret the text of
// both sets on a model of the processor. Both sets have also run on hardware.
package kernel

//go:generate go run ./gen
