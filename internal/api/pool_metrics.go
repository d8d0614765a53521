package api

import (
	"github.com/prometheus/client_golang/prometheus"

	"boundless/internal/engine/pool"
)

// poolCollector reads a pool's figures at each scrape, so that admission pays nothing for them.
type poolCollector struct {
	pool *pool.Pool

	running, depth, work, wait, shed   *prometheus.Desc
	workers, batches, reserved, budget *prometheus.Desc
	buffered, buffersShed              *prometheus.Desc
}

func newPoolCollector(p *pool.Pool) prometheus.Collector {
	describe := func(name, help string, labels ...string) *prometheus.Desc {
		return prometheus.NewDesc("boundless_"+name, help, labels, nil)
	}
	return &poolCollector{
		pool:        p,
		running:     describe("lane_running", "Requests that hold a slot.", "lane"),
		depth:       describe("queue_depth", "Requests that wait for a slot.", "lane"),
		work:        describe("queue_work_seconds", "Estimated work of the requests that wait, on one core.", "lane"),
		wait:        describe("queue_wait_seconds", "Time in the queue, of the requests that had to wait.", "lane"),
		shed:        describe("requests_shed_total", "Requests refused with 503, by the bound that the queue had reached.", "lane", "reason"),
		buffered:    describe("http_buffered_bytes", "Memory that requests hold outside their solves."),
		buffersShed: describe("http_buffer_shed_total", "Requests refused with 503 because the buffers were full."),
		workers:     describe("workers", "Cores that solves may fill."),
		batches:     describe("batches_in_progress", "Batches admitted and not yet finished."),
		reserved:    describe("solve_memory_bytes", "Memory reserved by running large solves."),
		budget:      describe("solve_memory_limit_bytes", "Memory that running large solves may reserve."),
	}
}

func (c *poolCollector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c *poolCollector) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	stats, config := c.pool.Stats(), c.pool.Config()
	gauge(c.workers, float64(config.Workers))
	gauge(c.batches, float64(stats.Batches))
	gauge(c.reserved, float64(stats.ReservedBytes))
	gauge(c.budget, float64(config.MemoryBytes))
	gauge(c.buffered, float64(stats.BufferedBytes))
	out <- prometheus.MustNewConstMetric(c.buffersShed, prometheus.CounterValue, float64(stats.BuffersShed))
	for _, lane := range stats.Lanes {
		gauge(c.running, float64(lane.Running), lane.Name)
		gauge(c.depth, float64(lane.Queued), lane.Name)
		gauge(c.work, lane.QueuedWork.Seconds(), lane.Name)
		out <- prometheus.MustNewConstMetric(c.shed, prometheus.CounterValue, float64(lane.Shed.Length), lane.Name, "length")
		out <- prometheus.MustNewConstMetric(c.shed, prometheus.CounterValue, float64(lane.Shed.Work), lane.Name, "work")
		buckets := make(map[float64]uint64, len(pool.WaitBounds))
		for i, bound := range pool.WaitBounds {
			buckets[bound.Seconds()] = lane.Waits.AtMost[i]
		}
		out <- prometheus.MustNewConstHistogram(c.wait, lane.Waits.Count, lane.Waits.Sum.Seconds(), buckets, lane.Name)
	}
}
