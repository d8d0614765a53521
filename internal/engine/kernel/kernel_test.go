package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// plainLoops holds each kernel as ordinary Go, with no care for fused rounding.
var plainLoops = map[string]func(slices [][]float64, scalars []float64){}

// guard is the number of elements watched on either side of a slice.
const guard = 16

var awkward = []float64{0, math.Copysign(0, -1), 1, -1, 5e-324, -1e-310, 1e-160, 1e308, math.Inf(1), math.Inf(-1), math.NaN()}

// operands is one call's arguments, cut from a single block of memory.
type operands struct {
	memory  []float64
	spans   [][2]int
	scalars []float64
}

// newOperands draws arguments for n elements. The slices start shift elements
// further on than each other, modulo a cache line.
func newOperands(e entry, n, shift int, draw func() float64) operands {
	var o operands
	end := 0
	for j, s := range e.slices {
		start := (end+guard+7)&^7 + shift*(j+1)%8
		end = start + n + s.reach
		o.spans = append(o.spans, [2]int{start, end})
	}
	o.memory, o.scalars = make([]float64, end+guard), make([]float64, e.scalars)
	for _, values := range [][]float64{o.memory, o.scalars} {
		for i := range values {
			values[i] = draw()
		}
	}
	return o
}

func (o operands) cut(memory []float64) [][]float64 {
	var cut [][]float64
	for _, span := range o.spans {
		cut = append(cut, memory[span[0]:span[1]:span[1]])
	}
	return cut
}

// after returns a copy of the memory as call leaves it under an instruction set.
func (o operands) after(set instructionSet, call func([][]float64, []float64)) []float64 {
	defer func(previous instructionSet) { active = previous }(active)
	active = set
	memory := slices.Clone(o.memory)
	call(o.cut(memory), o.scalars)
	return memory
}

func ordinary(random *rand.Rand) func() float64 {
	return func() float64 { return 4*random.Float64() - 2 }
}

func sometimesAwkward(random *rand.Rand) func() float64 {
	return func() float64 {
		if random.IntN(3) == 0 {
			return awkward[random.IntN(len(awkward))]
		}
		return random.NormFloat64()
	}
}

func forEachKernel(t *testing.T, test func(*testing.T, entry, *rand.Rand)) {
	for _, e := range registry {
		t.Run(e.name, func(t *testing.T) { test(t, e, rand.New(rand.NewPCG(1, 2))) })
	}
}

func TestStartUpCheckKeepsTheWidestSet(t *testing.T) {
	if want := widestSupported().String(); Name() != want {
		t.Errorf("running on %s, want %s", Name(), want)
	}
}

func TestStartUpCheckDropsASetThatDiffers(t *testing.T) {
	defer func(set instructionSet, entries []entry) { active, registry = set, entries }(active, registry)
	for _, faulty := range []instructionSet{avx2, avx512} {
		active = avx512
		register(entry{slices: []operand{{written: true}}, call: func(s [][]float64, _ []float64) {
			if last := &s[0][len(s[0])-1]; active == faulty {
				*last = math.Nextafter(*last, 2)
			}
		}})
		if active != faulty-1 {
			t.Errorf("with one bit wrong on %s, chose %s", faulty, active)
		}
	}
}

func TestAssemblyGivesTheTwinsBits(t *testing.T) {
	if widestSupported() == plainGo {
		t.Skip("no assembly runs here")
	}
	lengths := []int{127, 128, 129, 1001}
	for n := range 71 {
		lengths = append(lengths, n)
	}
	forEachKernel(t, func(t *testing.T, e entry, random *rand.Rand) {
		for _, n := range lengths {
			for shift := range 8 {
				for _, draw := range []func() float64{ordinary(random), sometimesAwkward(random)} {
					o := newOperands(e, n, shift, draw)
					want := o.after(plainGo, e.call)
					for set := avx2; set <= widestSupported(); set++ {
						if !sameBits(o.after(set, e.call), want) {
							t.Fatalf("%s differs from the twin at length %d, shift %d", set, n, shift)
						}
					}
				}
			}
		}
	})
}

func TestOnlyOutputsChange(t *testing.T) {
	forEachKernel(t, func(t *testing.T, e entry, random *rand.Rand) {
		for n := range 40 {
			o := newOperands(e, n, n, ordinary(random))
			got := o.after(active, e.call)
			for j, span := range o.spans {
				if e.slices[j].written {
					copy(got[span[0]:span[0]+n], o.memory[span[0]:])
				}
			}
			if !sameBits(got, o.memory) {
				t.Fatalf("an input or a guard changed at length %d", n)
			}
		}
	})
}

func TestOutputMayBeginAtOrBeforeAnInput(t *testing.T) {
	forEachKernel(t, func(t *testing.T, e entry, random *rand.Rand) {
		out := slices.IndexFunc(e.slices, func(s operand) bool { return s.written })
		for in, s := range e.slices {
			for lead := 0; lead < 10 && !s.written; lead++ {
				o := newOperands(e, sampleLength, 1, ordinary(random))
				start := o.spans[in][0] - lead
				o.spans[out] = [2]int{start, start + sampleLength + e.slices[out].reach}
				onCopies := func(cut [][]float64, scalars []float64) {
					cut[in] = slices.Clone(cut[in])
					e.call(cut, scalars)
				}
				for set := plainGo; set <= widestSupported(); set++ {
					if !sameBits(o.after(set, e.call), o.after(plainGo, onCopies)) {
						t.Fatalf("%s: wrong with the output %d before slice %d", set, lead, in)
					}
				}
			}
		}
	})
}

func TestShortSlicePanics(t *testing.T) {
	forEachKernel(t, func(t *testing.T, e entry, random *rand.Rand) {
		for j := 1; j < len(e.slices); j++ {
			o := newOperands(e, 9, 0, ordinary(random))
			o.spans[j][1]--
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("slice %d was one short, and no panic came", j)
					}
				}()
				o.after(active, e.call)
			}()
		}
	})
}

// The benchmark is fair only if the plain loop does the same work.
func TestPlainLoopAgreesUpToRounding(t *testing.T) {
	forEachKernel(t, func(t *testing.T, e entry, random *rand.Rand) {
		o := newOperands(e, 30, 0, ordinary(random))
		want := o.after(active, e.call)
		for i, got := range o.after(active, plainLoops[e.name]) {
			if math.Abs(got-want[i]) > 1e-10*(1+math.Abs(want[i])) || math.IsNaN(got) != math.IsNaN(want[i]) {
				t.Fatalf("the plain loop gives %v, the kernel %v", got, want[i])
			}
		}
	})
}

func TestRecurrenceInEightLanes(t *testing.T) {
	defer func(set instructionSet) { active = set }(active)
	for active = plainGo; active <= widestSupported(); active++ {
		sums, twos := make([]float64, 8+47), slices.Repeat([]float64{2}, 47)
		if MulAdd(sums[8:], twos, twos, sums); sums[47] != 20 || sums[54] != 24 {
			t.Errorf("%s: got %v", active, sums)
		}
	}
}

func TestSpecialFunctions(t *testing.T) {
	var x, exp, cumulative, density [4001]float64
	for i := range x {
		x[i] = float64(i-2000) * 0.00499
	}
	Exp(exp[:], x[:], 5)
	Normal(cumulative[:], density[:], x[:])
	for i, x := range x {
		for _, ratio := range []float64{exp[i] / math.Exp(5*x), 2 * cumulative[i] / math.Erfc(-x/math.Sqrt2), density[i] * math.Sqrt(2*math.Pi) * math.Exp(x*x/2)} {
			if !(math.Abs(ratio-1) < 1e-13) {
				t.Fatalf("at %v one is off by %.2g", x, ratio-1)
			}
		}
	}
}

func TestFlush(t *testing.T) {
	got := []float64{5e-324, -1e-300, 1e-167, -1e-167, 1.1e-134, -1.1e-134, math.Pi}
	Flush(got)
	if want := []float64{0, 0, 0, 0, 1.1e-134, -1.1e-134, math.Pi}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, e := range registry {
		for _, n := range []int{30, 256, 1024} {
			for _, version := range []string{"plain", Name()} {
				call := e.call
				if version == "plain" {
					call = plainLoops[e.name]
				}
				b.Run(fmt.Sprintf("%s/%d/%s", e.name, n, version), func(b *testing.B) {
					// Kernels that feed on their output must not decay into subnormals.
					o := newOperands(e, n, 0, func() float64 { return 1 })
					cut := o.cut(o.memory)
					for b.Loop() {
						call(cut, o.scalars)
					}
				})
			}
		}
	}
}
