package mesh

import "math"

// TimeAfterJump is Time with steps that are even in the fourth root of the time to the next kink.
// Where the equation is not linear, the first steps misplace a jump by their own length's root.
func (p *Period) TimeAfterJump(taken, count int) float64 {
	if taken == count {
		return p.Start
	}
	near, far := math.Sqrt(math.Sqrt(p.kink-p.End)), math.Sqrt(math.Sqrt(p.kink-p.Start))
	root := near + (far-near)*float64(taken)/float64(count)
	return min(max(p.kink-root*root*root*root, p.Start), p.End)
}
