package analytic

import (
	"math"

	"boundless/internal/analytic/integral"
	"boundless/internal/models"
)

// Estimate is a valuation with the errors of its numbers.
type Estimate struct{ Value, Errors models.Valuation }

// American is a plain American call or put, in the form of a put of strike 1 and expiry 1.
type American struct {
	put      integral.Put
	market   *models.Market
	contract *models.Contract
	call     bool
	// unit is the money that 1 stands for.
	unit float64
}

// AsAmerican returns the contract in that form, or an error that wraps ErrNoClosedForm.
func AsAmerican(contract *models.Contract, market *models.Market) (a American, err error) {
	vanilla, plain := contract.Payoff.(models.Vanilla)
	_, lognormal := market.Model.(*models.BlackScholes)
	asset, expiry := &market.Assets[0], contract.Expiry
	if !plain || !contract.ExercisableNow() || contract.Barrier != nil || vanilla.Strike == 0 {
		return a, noClosedForm("early exercise, but for an American vanilla that can be exercised from now")
	}
	if !lognormal || len(asset.Dividends) > 0 || market.RateCurve != nil || asset.YieldCurve != nil || market.VolatilityCurve() != nil {
		return a, noClosedForm("early exercise with dividends, curves or a surface")
	}
	a = American{market: market, contract: contract, call: vanilla.Side == models.Call, unit: vanilla.Strike}
	a.put = integral.Put{Spot: asset.Spot / vanilla.Strike, StdDev: market.StdDev(0, expiry), Rate: market.Rate * expiry, Yield: asset.Yield * expiry}
	if p := &a.put; a.call { // McDonald and Schroder's symmetry
		a.unit, p.Spot, p.Rate, p.Yield = asset.Spot, 1/p.Spot, p.Yield, p.Rate
	}
	switch p := &a.put; {
	case p.StdDev == 0:
		err = noClosedForm("early exercise with no volatility")
	case a.Held():
	case p.Rate < 0:
		err = noClosedForm("an American with two exercise boundaries, as at these negative rates")
	case !(p.StdDev >= 1e-6 && p.StdDev <= 12 && max(p.Rate, math.Abs(p.Yield)) <= min(20, 300*p.StdDev) && (p.Rate == 0 || p.Rate > 1e-12)):
		err = noClosedForm("an American with so extreme a volatility, rate or yield")
	}
	return a, err
}

// Held reports whether early exercise never pays.
func (a *American) Held() bool { return a.put.Rate <= 0 && a.put.Yield >= a.put.Rate }

// AmericanWork is about the time that Solve takes on one core, in nanoseconds. Its finest level takes a hundred times that.
const AmericanWork = 10_000

// Solve refines until every error is within what is allowed for that value, or else as far as it can.
func (a *American) Solve(greeks models.GreekSet, allowed func(models.Quantity, float64) float64) (e Estimate, err error) {
	if a.Held() {
		e.Value, err = european(a.contract, a.market)
		return e, err
	}
	greeks &= (models.SpotGreeks | models.ParameterGreeks) & a.market.Greeks()
	found, ok := a.put.Solve(greeks.Has(models.ParameterGreeks), func(found *integral.Estimate) bool {
		e = a.restore(found, greeks)
		for q := range greeks.Quantities(1) {
			if e.Errors.Greeks.At(q) > allowed(q, e.Value.Greeks.At(q)) {
				return false
			}
		}
		return e.Errors.Price <= allowed(models.Quantity{}, e.Value.Price)
	})
	if !ok || !models.Finite(found.Errors[integral.Price]) {
		return e, noClosedForm("an American whose integral equation does not converge")
	}
	return e, nil
}

// restore turns the put's numbers into the contract's.
func (a *American) restore(found *integral.Estimate, greeks models.GreekSet) (e Estimate) {
	v, errors, expiry, spots := &found.Value, &found.Errors, a.contract.Expiry, a.market.Spots()
	// Each number is a combination of the put's, and so has that of their errors.
	type term struct {
		place  int
		weight float64
	}
	set := func(greek models.GreekSet, first, second term) {
		q := models.Quantity{Greek: greek}
		e.Value.Greeks.Set(q, first.weight*v[first.place]+second.weight*v[second.place])
		e.Errors.Greeks.Set(q, math.Abs(first.weight)*errors[first.place]+math.Abs(second.weight)*errors[second.place])
	}
	e.Value.Price, e.Errors.Price = a.unit*v[integral.Price], a.unit*errors[integral.Price]
	if greeks == 0 {
		return e
	}
	byRate, byYield := term{integral.ByRate, a.unit * expiry}, term{integral.ByYield, a.unit * expiry}
	if set(models.Delta, term{integral.Delta, 1}, term{}); a.call {
		byRate, byYield = byYield, byRate
		set(models.Delta, term{integral.Price, 1}, term{integral.Delta, -a.put.Spot})
	}
	set(models.Gamma, term{integral.Gamma, a.unit * a.put.Spot * a.put.Spot / (spots[0] * spots[0])}, term{})
	set(models.Vega, term{integral.ByStdDev, a.unit * math.Sqrt(expiry)}, term{})
	set(models.DividendRho, byYield, term{})
	if set(models.Rho, byRate, term{}); a.market.Assets[0].Future {
		set(models.Rho, byRate, byYield)
	}
	if !found.Exercised {
		e.Value.Greeks.Theta = a.market.Theta(&spots, e.Value.Price, &e.Value.Greeks)
	}
	p := &a.put
	e.Errors.Greeks.Theta = a.unit / expiry * (p.Rate*errors[integral.Price] + p.Spot*(math.Abs(p.Rate-p.Yield)*errors[integral.Delta]+p.StdDev*p.StdDev*p.Spot*errors[integral.Gamma]/2))
	e.Value.Greeks.Known, e.Errors.Greeks.Known = greeks, greeks
	return e
}
