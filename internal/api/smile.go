package api

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/desk/smile"
)

func (s *Server) localVolatility(x *exchange, body []byte) error {
	request := &wire.ChainRequest{ForFit: true}
	if err := s.readChain(x, body, request); err != nil {
		return err
	}
	// The answer's memory is reserved first, so that a lack of it shows before the work is done.
	const usualRowBytes = 300
	if err := x.meter.Keep(len(request.Chain.Quotes) * usualRowBytes); err != nil {
		return err
	}
	answer, err := smile.Solve(x.meter, s.engine, &request.Chain)
	if err != nil {
		return err
	}
	s.metrics.fit.observe(answer)
	request.Warnings.Merge(answer.Warnings...)
	return s.replyWithRows(x, len(answer.Results), usualRowBytes,
		func(w *jsonio.Writer) { request.BeginFit(w, answer) },
		func(w *jsonio.Writer, from, to int) { request.WriteFitted(w, answer, from, to) },
		func(w *jsonio.Writer) { request.EndFit(w, answer) })
}

type fitMetrics struct {
	used, withinSpread prometheus.Counter
	rmsError           prometheus.Observer
}

func newFitMetrics(factory promauto.Factory) fitMetrics {
	return fitMetrics{
		used: factory.NewCounter(prometheus.CounterOpts{Name: "boundless_fit_quotes_used_total", Help: "Quotes to which surfaces were fitted."}),
		withinSpread: factory.NewCounter(prometheus.CounterOpts{
			Name: "boundless_fit_quotes_within_spread_total", Help: "Those of them that their surface prices between the bid and the ask.",
		}),
		rmsError: factory.NewHistogram(prometheus.HistogramOpts{
			Name: "boundless_fit_volatility_error", Help: "A fit's rms_volatility_error.", Buckets: prometheus.ExponentialBuckets(1e-4, 4, 6),
		}),
	}
}

func (m *fitMetrics) observe(answer *smile.Answer) {
	m.used.Add(float64(answer.Used))
	m.withinSpread.Add(float64(answer.WithinSpread))
	m.rmsError.Observe(answer.RMSError)
}
