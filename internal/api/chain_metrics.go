package api

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"boundless/internal/desk/chain"
)

type chainMetrics struct {
	size     prometheus.Observer
	solves   prometheus.Counter
	byStatus [len(chain.StatusNames)]prometheus.Counter
}

func newChainMetrics(factory promauto.Factory) (m chainMetrics) {
	m.size = factory.NewHistogram(prometheus.HistogramOpts{
		Name: "boundless_chain_quotes", Help: "Quotes in an answered chain.", Buckets: prometheus.ExponentialBuckets(10, 10, 5),
	})
	m.solves = factory.NewCounter(prometheus.CounterOpts{Name: "boundless_chain_solves_total", Help: "Contracts that the engine priced for the rows of chains."})
	rows := factory.NewCounterVec(prometheus.CounterOpts{Name: "boundless_chain_rows_total", Help: "Rows of answered chains, by their status."}, []string{"status"})
	for status, name := range chain.StatusNames {
		m.byStatus[status] = rows.WithLabelValues(name)
	}
	return m
}

func (m *Metrics) observeChain(answer *chain.Answer) {
	m.chain.size.Observe(float64(len(answer.Results)))
	m.chain.solves.Add(float64(answer.Solves))
	for status, count := range answer.Counts {
		m.chain.byStatus[status].Add(float64(count))
	}
}
