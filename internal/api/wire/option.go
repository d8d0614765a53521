package wire

import (
	"slices"

	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

var (
	// exerciseNames is in the order of models.Exercise.
	exerciseNames = []string{"european", "american", "bermudan"}
	knockNames    = []string{"out", "in"}
)

func (r *reader) option(f field, assets int, out *models.Contract) {
	o := &r.terms
	optionShape.open(f.Value, o)
	out.Payoff = r.payoff(o, assets)
	out.Expiry = r.expiry(r.either(o.Expiry, o.ExpiryDate))

	switch out.Exercise = models.Exercise(r.choice(o.Exercise, exerciseNames)); out.Exercise {
	case models.European:
	case models.American:
		if from, dated := r.atMostOne(o.ExerciseFrom, o.ExerciseFromDate); from.Exists() {
			out.ExerciseFrom = r.byExpiry(from, dated, out.Expiry)
		}
	case models.Bermudan:
		out.ExerciseTimes = r.exerciseTimes(o, out.Expiry)
	default:
		out.Exercise = models.European
		excuse(o.ExerciseFrom, o.ExerciseFromDate, o.ExerciseTimes, o.ExerciseDates)
	}

	if note, ok := out.Payoff.(models.Autocallable); ok {
		r.noteDates(o, note, out)
	} else if assets <= 1 && r.is(o.Barrier, jsonio.Object) {
		out.Barrier = r.barrier(o.Barrier, out.Expiry)
	}
	r.average(o, out)
	r.finish(f.Value, optionShape.Shape)
}

// byExpiry reads a time or a date that is not after expiry. One that misses
// expiry by rounding alone, as n * (T / n) can, is expiry.
func (r *reader) byExpiry(f field, dated bool, expiry float64) float64 {
	switch time := r.time(f, dated); {
	case time > expiry*(1+roundingSlack):
		r.fail(f, models.CodeOutOfRange, "is %s years from now, which is after expiry at %s", shown(time), shown(expiry))
		return refused
	case time > expiry*(1-roundingSlack):
		return expiry
	default:
		return time
	}
}

// times reads a list of times or dates from now to expiry, in ascending order and each once.
func (r *reader) times(list field, dated bool, expiry float64) []float64 {
	if !r.list(list, 1) {
		return nil
	}
	times := make([]float64, list.Len())
	for i, item := range list.items {
		times[i] = r.byExpiry(item, dated, expiry)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func (r *reader) exerciseTimes(o *option, expiry float64) []float64 {
	list, dated := r.either(o.ExerciseTimes, o.ExerciseDates)
	times := r.times(list, dated, expiry)
	if len(times) > 0 && times[0] == 0 {
		times = times[1:]
		if expiry > 0 {
			r.warn(models.WarnExerciseIgnored, "%s lists today, and a Bermudan is never exercised today", list.Pointer())
		}
	}
	return times
}

func (r *reader) barrier(f field, expiry float64) *models.Barrier {
	var b barrier
	barrierShape.open(f.Value, &b)
	out := &models.Barrier{
		KnockIn: r.name(r.need(b.Knock), knockNames) == "in",
		Lower:   r.optional(b.Lower), Upper: r.optional(b.Upper), Rebate: r.optional(b.Rebate),
		MonitoringTimes: r.monitoringTimes(b.MonitoringTimes, b.MonitoringDates, b.MonitoringCount, expiry), Window: r.window(&b, expiry),
	}
	switch {
	case !b.Lower.Exists() && !b.Upper.Exists():
		r.fail(f, models.CodeRequired, "needs a level: lower, upper or both")
	case b.Upper.Exists() && out.Upper <= out.Lower:
		r.fail(b.Upper, models.CodeInvalidValue, "must be above lower, which is %g", out.Lower)
	}
	r.finish(f.Value, barrierShape.Shape)
	return out
}
