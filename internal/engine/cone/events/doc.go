// Package events is the cone on one asset when something happens before expiry:
// early exercise, a cash dividend, a barrier, or a volatility that varies with the spot.
//
// The timeline cuts a layer's life into periods with constant rates and no
// event inside. The layout gives each period a few stages: runs of equal steps,
// finer just before a kink. A solve walks back from expiry:
//
//	profile -> events -> profile -> sample -> steps -> profile -> ...
//
// While stepping, it follows the boundaries at which the value is held down:
// fixed ones (barriers and a payoff's peaks) and exercise boundaries. Each gives
// its neighbouring node the value that the smooth side would have there.
//
// Values are in today's money, and places are y = ln(S / spot).
package events
