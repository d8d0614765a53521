package profile

import (
	"math"

	"boundless/internal/engine/schedule"
)

// sum is one branch with a multiple of another.
type sum struct {
	profile    *Profile
	own, added Branch
	weight     float64
}

// At implements Smooth.
func (s *sum) At(y, spot float64) float64 {
	return s.profile.Value(&s.own, y, spot) + s.weight*s.profile.Value(&s.added, y, spot)
}

// add raises the value, from a trigger's upper level on, by its amount: of money, or else of the source.
func (p *Profile) add(trigger *schedule.Trigger, discount float64, source *Profile) {
	money := [1]Segment{{constant(discount), math.Inf(1)}}
	added, atZero := money[:], discount
	if source != nil {
		added, atZero = source.Segments, source.AtZero
	}
	from := math.Log(trigger.Upper / p.Spot)
	if trigger.Upper > 0 {
		p.addUpTo(p.Segments, from)
	} else {
		p.AtZero += trigger.Amount * atZero
	}
	for own := p.Segments; !math.IsInf(from, 1); {
		for own[0].To <= from {
			own = own[1:]
		}
		for added[0].To <= from {
			added = added[1:]
		}
		both := OnGrid(&sum{p, own[0].Branch, added[0].Branch, trigger.Amount})
		from = min(own[0].To, added[0].To)
		p.Add(&both, from)
	}
	p.Commit()
}
