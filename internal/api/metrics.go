package api

import (
	"bytes"
	"maps"
	"net/http"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
)

// BuildInfo says what is running. Kernel names the vector kernels in use.
type BuildInfo struct{ Version, Revision, Kernel string }

// Metrics is one server's Prometheus registry. No label takes its value from a request's text.
type Metrics struct {
	registry         *prometheus.Registry
	inFlight         atomic.Int64
	holders          children[string, *holder]
	exposition       http.Handler
	itemsFailed      prometheus.Counter
	tolerancesMissed prometheus.Counter
	positions        prometheus.Observer
	scenarios        prometheus.Observer
	chain            chainMetrics
	fit              fitMetrics
	requests         children[requestLabels, prometheus.Observer]
	solves           children[solveLabels, *solveMetrics]
}

// Anonymous is the label of the requests that bear no key.
const Anonymous = "anonymous"

// holder is all that is counted under one key's label.
type holder struct {
	label      string
	requests   children[int, prometheus.Counter]
	work       prometheus.Counter
	refusals   *prometheus.CounterVec
	refusalLog Throttle
}

// unmatchedRoute is the label of a request that reached no route.
const unmatchedRoute = "unmatched"

type requestLabels struct {
	route, method string
	code          int
}

type solveLabels struct {
	scheme string
	assets int
}

type solveMetrics struct{ duration, nodes, timeSteps prometheus.Observer }

// secondsBuckets span a plain quote and a request at its deadline.
var secondsBuckets = []float64{
	5e-6, 1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30,
}

// NewMetrics returns the service's metrics, with those of the Go runtime and the process.
func NewMetrics(build BuildInfo) *Metrics {
	m := &Metrics{registry: prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(m.registry)
	histogram := func(name, help string, buckets []float64, labels ...string) *prometheus.HistogramVec {
		return factory.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets}, labels)
	}
	gauge := func(name, help string, value *atomic.Int64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value.Load()) })
	}
	counter := func(name, help string) prometheus.Counter {
		return factory.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}

	factory.NewGauge(prometheus.GaugeOpts{Name: "boundless_build_info", Help: "Always 1; the labels say what is running.",
		ConstLabels: prometheus.Labels{
			"version": build.Version, "revision": build.Revision, "kernel": build.Kernel, "go_version": runtime.Version(),
		}}).Set(1)
	gauge("boundless_http_requests_in_flight", "Requests being served.", &m.inFlight)
	m.itemsFailed = counter("boundless_batch_item_failures_total", "Batch items that failed by the server's fault, inside a 200 answer.")
	m.tolerancesMissed = counter("boundless_tolerance_missed_total", "Answers that carried the warning tolerance_not_met.")
	m.positions = histogram("boundless_portfolio_positions", "Positions in an answered portfolio.", prometheus.ExponentialBuckets(1, 10, 5)).WithLabelValues()
	m.scenarios = histogram("boundless_portfolio_scenarios", "Scenarios in an answered portfolio.", prometheus.ExponentialBuckets(1, 10, 6)).WithLabelValues()
	m.chain = newChainMetrics(factory)
	m.fit = newFitMetrics(factory)

	byKey := func(name, help string, labels ...string) *prometheus.CounterVec {
		return factory.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, append(labels, "key"))
	}
	keyRequests := byKey("boundless_key_requests_total", "Requests under /v1, by the label of their key.", "code")
	keyWork := byKey("boundless_key_work_seconds_total", "Estimated work on one core, by the label of the key.")
	keyRefusals := byKey("boundless_key_load_refusals_total", "Requests refused or evicted for load, by what ran out.", "reason")
	m.holders.create = func(label string) *holder {
		h := &holder{label: label, work: keyWork.WithLabelValues(label), refusals: keyRefusals.MustCurryWith(prometheus.Labels{"key": label})}
		h.requests.create = func(status int) prometheus.Counter { return keyRequests.WithLabelValues(strconv.Itoa(status), label) }
		for _, reason := range []pool.Overload{pool.ErrQueueFull, pool.ErrBuffersFull, pool.ErrEvicted, errConnectionsFull} {
			h.refusals.WithLabelValues(string(reason)) // from 0, so that the first is an increase
		}
		return h
	}
	m.exposition = promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{DisableCompression: true})

	requests := histogram("boundless_http_request_duration_seconds", "Time from a request's headers to its answer.",
		secondsBuckets, "route", "method", "code")
	m.requests.create = func(labels requestLabels) prometheus.Observer {
		return requests.WithLabelValues(labels.route, labels.method, strconv.Itoa(labels.code))
	}
	duration := histogram("boundless_solve_duration_seconds", "Time to price one request or batch item, with all its reruns.",
		secondsBuckets, "scheme", "assets")
	nodes := histogram("boundless_grid_nodes", "Nodes in the widest time level of the finest grid.",
		prometheus.ExponentialBuckets(16, 4, 11), "scheme", "assets")
	timeSteps := histogram("boundless_grid_time_steps", "Time steps of the finest grid.",
		prometheus.ExponentialBuckets(4, 4, 10), "scheme", "assets")
	m.solves.create = func(labels solveLabels) *solveMetrics {
		values := []string{labels.scheme, strconv.Itoa(labels.assets)}
		return &solveMetrics{duration.WithLabelValues(values...), nodes.WithLabelValues(values...), timeSteps.WithLabelValues(values...)}
	}
	return m
}

// Register adds a collector. It panics if a name is taken.
func (m *Metrics) Register(collector prometheus.Collector) { m.registry.MustRegister(collector) }

// ObserveSolve records one priced request. It is meant for engine.Config.Observe.
func (m *Metrics) ObserveSolve(stats engine.SolveStats) {
	solve := m.solves.get(solveLabels{stats.Scheme, stats.Assets})
	solve.duration.Observe(stats.Elapsed.Seconds())
	if stats.Nodes > 0 {
		solve.nodes.Observe(float64(stats.Nodes))
		solve.timeSteps.Observe(float64(stats.TimeSteps))
	}
	if stats.ToleranceMissed {
		m.tolerancesMissed.Inc()
	}
}

func (m *Metrics) observeRequest(route, method string, status int, elapsed time.Duration) {
	m.requests.get(requestLabels{route, methodLabel(method), status}).Observe(elapsed.Seconds())
}

// scrape gathers the metrics into a reply, so that a scraper that does not read holds nothing more than that.
func (m *Metrics) scrape(x *exchange, _ []byte) error {
	const work = 1e6
	if err := x.meter.Spend(work); err != nil {
		return err
	}
	text := recorder{header: http.Header{}}
	m.exposition.ServeHTTP(&text, x.request)
	x.reply = reply{status: text.status, contentType: text.header["Content-Type"], whole: text.Bytes()}
	return x.meter.Hold(text.Cap())
}

// recorder is an http.ResponseWriter into memory.
type recorder struct {
	bytes.Buffer
	header http.Header
	status int
}

func (r *recorder) Header() http.Header    { return r.header }
func (r *recorder) WriteHeader(status int) { r.status = status }

// methodLabel keeps made-up methods out of the labels.
func methodLabel(method string) string {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions:
		return method
	default:
		return "OTHER"
	}
}

// children caches the few children of a metric vector. A lookup writes to no
// shared memory, as the vector's own lock would on every batch item.
type children[Labels comparable, Child any] struct {
	create func(Labels) Child
	known  atomic.Pointer[map[Labels]Child]
	adding sync.Mutex
}

func (c *children[Labels, Child]) get(labels Labels) Child {
	if known := c.known.Load(); known != nil {
		if child, ok := (*known)[labels]; ok {
			return child
		}
	}
	c.adding.Lock()
	defer c.adding.Unlock()
	extended := map[Labels]Child{labels: c.create(labels)}
	if known := c.known.Load(); known != nil {
		maps.Copy(extended, *known)
	}
	c.known.Store(&extended)
	return extended[labels]
}
