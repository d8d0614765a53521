package profile

import (
	"math"

	"boundless/internal/engine/root"
	"boundless/internal/engine/schedule"
	"boundless/internal/models"
)

// Scan says where to look for the places at which exercise begins to pay: from
// y = Low to High, at the places that Next gives in turn. Those too close together to be seen enclose next to nothing.
type Scan struct {
	Low, High float64
	Next      func(y float64) float64
}

// Apply turns the value just after an event into the value just before. source is the profile of its trigger's Source, if it has one.
func (p *Profile) Apply(event *schedule.Event, discount float64, scan Scan, source *Profile) {
	switch event.Kind {
	case schedule.Drop:
		p.drop(event.Dividend)
	case schedule.Exercise:
		p.exercise(discount, scan)
	case schedule.Replace:
		p.Replace(event.Trigger, discount, source)
	case schedule.Add:
		p.add(event.Trigger, discount, source)
	}
}

func (p *Profile) drop(d models.Dividend) {
	keep := 1 - d.Fraction
	before := func(y float64) float64 { return math.Log(max(math.Exp(y)+d.Amount/p.Spot, 0) / keep) }
	if d.Amount > 0 {
		emptied := constant(p.AtZero)
		emptied.Emptied = true
		p.Add(&emptied, before(math.Inf(-1)))
	}
	for _, s := range p.Segments {
		s.Keep, s.Cash = s.Keep*keep, s.Cash+s.Keep*d.Amount
		p.Add(&s.Branch, before(s.To))
	}
	p.Commit()
}

// Replace makes the value at and beyond a trigger's levels its amount, or else that of the source.
func (p *Profile) Replace(trigger *schedule.Trigger, discount float64, source *Profile) {
	amount := [1]Segment{{constant(trigger.Amount * discount), math.Inf(1)}}
	beyond, atZero := amount[:], trigger.Amount*discount
	if source != nil {
		beyond, atZero = source.Segments, source.AtZero
	}
	if trigger.Lower > 0 {
		p.addUpTo(beyond, math.Log(trigger.Lower/p.Spot))
		p.AtZero = atZero
	}
	if trigger.Upper > 0 {
		p.addUpTo(p.Segments, math.Log(trigger.Upper/p.Spot))
	} else {
		p.AtZero = atZero
	}
	p.addUpTo(beyond, math.Inf(1))
	p.Commit()
}

// addUpTo adds what these segments have between the end of those added so far and y = to.
func (p *Profile) addUpTo(segments []Segment, to float64) {
	for i := range segments {
		p.Add(&segments[i].Branch, min(segments[i].To, to))
	}
}

// exercise lets the holder take the payoff wherever it is worth more.
func (p *Profile) exercise(discount float64, scan Scan) {
	paid := p.Payoff
	from, held, piece := scan.Low, 0, 0
	for {
		for p.Segments[held].To <= from {
			held++
		}
		for paid.Starts[piece+1] <= from {
			piece++
		}
		to := min(p.Segments[held].To, paid.Starts[piece+1], scan.High)
		if paid.Worthless(piece) {
			p.Add(&p.Segments[held].Branch, to)
		} else {
			taken := Formula(paid.Pieces[piece], discount)
			p.addLarger(&p.Segments[held].Branch, &taken, from, to, scan.Next)
		}
		if from = to; !(from < scan.High) {
			break
		}
	}
	p.Commit()
	p.AtZero = max(p.AtZero, discount*paid.AtZero)
}

// addLarger adds whichever of two branches is larger, from one y to another, with a kink at each crossing.
func (p *Profile) addLarger(held, taken *Branch, from, to float64, next func(float64) float64) {
	gain := func(y float64) float64 {
		spot := p.Spot * math.Exp(y)
		value := taken.Piece.At(spot)
		// Where the two agree to rounding, holding wins, so that noise makes no kinks.
		return value - p.Value(held, y, spot) - 1e-13*math.Abs(value)
	}
	larger := func(gain float64) *Branch {
		if gain > 0 {
			return taken
		}
		return held
	}
	left, atLeft := from, gain(from)
	for left < to {
		right := min(next(left), to)
		atRight := gain(right)
		if (atLeft > 0) != (atRight > 0) {
			// The two branches meet there, so an error in the place enters only squared.
			p.Add(larger(atLeft), root.Between(gain, left, right, atLeft, atRight, 1e-6*(right-left)))
		}
		left, atLeft = right, atRight
	}
	p.Add(larger(atLeft), to)
}
