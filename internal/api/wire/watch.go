package wire

import "boundless/internal/models"

// evenTimes reads a count n as the times k expiry / n, for k = 1 ... n. It has the limit and the cost of their list.
func (r *reader) evenTimes(f field, expiry float64) []float64 {
	count := r.count(f)
	if count > r.limits.ListLength {
		r.fail(f, models.CodeOutOfRange, "is %d, and the limit is %d", count, r.limits.ListLength)
		return nil
	}
	if count == 0 || !r.charge(count) {
		return nil
	}
	times := make([]float64, count)
	for k := range times {
		times[k] = float64(k+1) * expiry / float64(count)
	}
	times[count-1] = expiry
	return times
}

// monitoringTimes reads the dates of a watch from whichever of the three fields is given. With none, it is continuous.
func (r *reader) monitoringTimes(times, dates, count field, expiry float64) []float64 {
	list, dated := r.atMostOne(times, dates)
	if _, counted := r.atMostOne(list, count); counted {
		if even := r.evenTimes(count, expiry); expiry > 0 {
			return even
		}
		return nil // every date is now, which a continuous watch sees
	}
	watches := r.times(list, dated, expiry)
	if len(watches) > 0 && watches[0] == 0 {
		r.fail(list, models.CodeOutOfRange, "must hold only times after now; leave out the one that is now")
	}
	return watches
}

// window reads when a continuous barrier is watched.
func (r *reader) window(b *barrier, expiry float64) (w models.Window) {
	from, fromDated := r.atMostOne(b.From, b.FromDate)
	until, untilDated := r.atMostOne(b.Until, b.UntilDate)
	if !from.Exists() && !until.Exists() {
		return w
	}
	for _, dates := range [...]field{b.MonitoringTimes, b.MonitoringDates, b.MonitoringCount} {
		if dates.Exists() {
			r.atMostOne(from, dates)
			r.atMostOne(until, dates)
		}
	}
	end := expiry
	if from.Exists() {
		w.From = r.byExpiry(from, fromDated, expiry)
	}
	if until.Exists() {
		end = r.byExpiry(until, untilDated, expiry)
	}
	const oneMoment = "; to watch a single moment, give monitoring_times"
	switch empty := expiry > 0 && end <= w.From*(1+roundingSlack); {
	case empty && until.Exists():
		r.fail(until, models.CodeInvalidValue, "must come after the window opens, which is %s years from now"+oneMoment, shown(w.From))
	case empty:
		r.fail(from, models.CodeInvalidValue, "must come before expiry"+oneMoment)
	case end < expiry:
		w.Until = end
	}
	return w
}
