// Package analytic holds closed and semi-closed forms of prices and their Greeks.
//
// Each formula gives the value and its first two derivatives in the spots.
// Where the payoff depends on the final spots alone, theta, vega, rho and the
// correlation's Greek follow from those exactly.
package analytic

import (
	"errors"
	"fmt"

	"boundless/internal/models"
)

// ErrNoClosedForm means that the package has no formula for a contract in a market.
var ErrNoClosedForm = errors.New("no closed form")

func noClosedForm(what string) error { return fmt.Errorf("%w for %s", ErrNoClosedForm, what) }

// Value is Price, and also takes what must be refined. That goes on until each error is within what is allowed for its value.
func Value(contract *models.Contract, market *models.Market, greeks models.GreekSet, allowed func(models.Quantity, float64) float64) (e Estimate, err error) {
	if contract.Exercise == models.European || contract.Expiry == 0 || hasTwoVolatilities(market) || contract.Barrier.HitAt(market.Assets[0].Spot) {
		e.Value, err = Price(contract, market)
		return e, err
	}
	american, err := AsAmerican(contract, market)
	if err != nil {
		return e, err
	}
	return american.Solve(greeks, allowed)
}

// Quick reports whether Value is worth a try before a grid: it may apply, and would then take less time.
func Quick(contract *models.Contract, market *models.Market) bool {
	const europeanGrid = 4000 // nanoseconds
	if asian, ok := contract.Payoff.(models.Asian); ok {
		return hasAsianFormula(asian, market)
	}
	switch plain := len(market.Assets) == 1 && contract.Barrier == nil; {
	case market.ShortRateModel():
		return contract.Exercise == models.European
	case hasTwoVolatilities(market):
		return false
	case contract.Payoff.Name() == models.PayoffAutocallable:
		return false
	case market.Surface() != nil || market.Assets[0].HasCashDividend():
		return false
	case market.Model.Name() == models.ModelHeston:
		return plain && contract.Exercise == models.European
	case contract.Exercise != models.European:
		_, vanilla := contract.Payoff.(models.Vanilla)
		return plain && vanilla && contract.Exercise == models.American
	default:
		return !plain || Work(contract, market) < europeanGrid
	}
}

// Price returns the closed-form price and all Greeks, or an error that wraps
// ErrNoClosedForm and says in a user's words what stands in the way.
//
// On two assets, a zero volatility or a perfect correlation can put the spots
// exactly on a kink of the price. Greeks.Known is then empty.
func Price(contract *models.Contract, market *models.Market) (models.Valuation, error) {
	var form models.Valuation
	var err error
	asian, averaged := contract.Payoff.(models.Asian)
	switch ordinary, fractional := market.Model.(models.Fractional); {
	case hasTwoVolatilities(market):
		err = noClosedForm(market.Model.Name())
	case contract.Barrier.HitAt(market.Assets[0].Spot):
		after := contract.AfterHit()
		if contract.Barrier.KnockIn {
			return Price(after, market)
		}
		return models.Valuation{Price: contract.Barrier.Rebate, Greeks: models.Greeks{Known: models.AllGreeks}}, nil
	case contract.Payoff.Name() == models.PayoffAutocallable:
		err = noClosedForm("an autocallable")
	case averaged:
		form, err = geometricAsian(asian, market, contract.Expiry)
	case contract.Exercise != models.European && contract.Expiry > 0:
		err = noClosedForm("early exercise")
	case market.ShortRateModel():
		form, err = jamshidian(contract, market)
	case market.Surface() != nil:
		err = noClosedForm("local volatility")
	case market.Assets[0].HasCashDividend():
		err = noClosedForm("cash dividends")
	case market.Model.Name() == models.ModelHeston:
		form, err = hestonEuropean(contract, market, market.Model.(models.Heston))
	case fractional && ordinary.Order != 1:
		err = noClosedForm("the time-fractional model")
	case len(market.Assets) > 2:
		err = noClosedForm("three assets or more")
	case len(market.Assets) == 2:
		form, err = twoAssets(contract, market)
	case contract.Barrier != nil:
		form, err = singleBarrier(contract, market)
	default:
		form, err = european(contract, market)
	}
	if err == nil && !form.Finite(len(market.Assets)) {
		err = noClosedForm("inputs at which the formula overflows")
	}
	if err != nil {
		return models.Valuation{}, err
	}
	if _, signed := contract.Payoff.(models.Custom); !signed && (contract.Barrier == nil || contract.Barrier.Rebate >= 0) {
		form.Price = max(form.Price, 0) // a worthless contract can round to just below 0
	}
	return form, nil
}

func hasTwoVolatilities(market *models.Market) bool {
	_, two := market.Model.(models.TwoVolatilities)
	return two
}

// Catalogue says in words which contracts have a formula, one line for each family.
func Catalogue() []string {
	return []string{
		"one asset, European: vanilla, cash_or_nothing, asset_or_nothing, power, custom, and powered with a whole power; " +
			"with rate and volatility curves and proportional dividends",
		"one asset, European, one continuous barrier, in or out, with a rebate: vanilla, cash_or_nothing, " +
			"asset_or_nothing, power and custom; with a constant rate and volatility and no discrete dividend",
		"one asset, European: average_price and average_strike with a geometric average; with rate and volatility curves and proportional dividends",
		"one asset, American: vanilla, by the integral equation of its exercise boundary; with a constant rate, yield and volatility, " +
			"no discrete dividend, and not the two boundaries of negative rates",
		"one asset, European, under heston: vanilla, cash_or_nothing, asset_or_nothing and custom, by the characteristic function; " +
			"with rate and yield curves and proportional dividends",
		"hull_white, European: bond, by Jamshidian's formula; with no negative cash flow after a positive one",
		"two assets, European: max and min with equal strikes, cash_or_nothing, " +
			"and the exchange (a basket with strike 0 and weights of opposite sign)",
	}
}

// Work is about the time that Price takes on one core, in nanoseconds.
func Work(contract *models.Contract, market *models.Market) float64 {
	const perPiece, perBarrierPiece, twoAssets, quadrature = 600, 6000, 10_000, 30_000
	if model, ok := market.Model.(models.Heston); ok {
		return hestonWork(contract, market, model)
	}
	pieces := 2.0
	switch payoff := contract.Payoff.(type) {
	case models.Custom:
		pieces = float64(len(payoff.Points))
	case models.Bond:
		return jamshidianWork * float64(3+len(payoff.CashFlows))
	case models.Asian:
		return perPiece + fixingWork*float64(payoff.Fixings())
	case models.Powered:
		return quadrature
	}
	switch {
	case contract.Exercise != models.European:
		return AmericanWork
	case len(market.Assets) > 1:
		return twoAssets
	case contract.Barrier != nil:
		return perBarrierPiece * pieces
	}
	return perPiece*pieces + 20*float64(len(market.Assets[0].Dividends))
}
