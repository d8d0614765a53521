package models

// Window is the time in which a continuous barrier is watched, with both its ends. The zero Window is from now to expiry.
type Window struct {
	// From is before expiry. Until lies between the two, or is 0 for expiry.
	From, Until float64
}

// Whole reports whether the window is the contract's whole life.
func (w Window) Whole() bool { return w == Window{} }

// Holds reports whether the moment t is watched.
func (w Window) Holds(t float64) bool { return t >= w.From && (w.Until == 0 || t <= w.Until) }

// OpenAfter reports whether the time just after t is watched.
func (w Window) OpenAfter(t float64) bool { return t >= w.From && (w.Until == 0 || t < w.Until) }

// OpensBy reports whether the watch has begun once that many years have passed.
func (w Window) OpensBy(years float64) bool { return !Later(w.From, years) }

// aged returns what is left after that many years, and whether that is nothing.
func (w Window) aged(years float64) (left Window, closed bool) {
	if !w.OpensBy(years) {
		left.From = w.From - years
	}
	if Later(w.Until, years) {
		left.Until = w.Until - years
	}
	return left, w.Until > 0 && left.Until == 0
}

// HitBy reports whether there is a continuous barrier, and a spot that stays where it is hits it within that many years.
func (b *Barrier) HitBy(years, spot float64) bool {
	return b != nil && b.Continuous() && b.Window.OpensBy(years) && b.Breached(spot)
}
