package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/pprof"
	"os"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"boundless/internal/api"
	"boundless/internal/api/listener"
	"boundless/internal/engine"
	"boundless/internal/engine/pool"
)

// service is the API on its HTTP server.
type service struct {
	options      *options
	logger       *zap.Logger
	api          *api.Server
	http         *http.Server
	metrics      *api.Metrics
	draining     atomic.Bool
	certificate  atomic.Pointer[tls.Certificate]
	reloadFailed prometheus.Gauge
}

// serve runs the service until a signal has drained it.
func serve(o *options, logger *zap.Logger, signals <-chan os.Signal) error {
	for _, name := range o.unknownVariables {
		logger.Warn("this environment variable is the twin of no flag", zap.String("name", name))
	}
	memory := limitMemory()
	defer runtime.KeepAlive(ballast(memory))
	o.fitMemory(memory)
	s, err := newService(o, logger)
	if err != nil {
		return err
	}
	// The timeouts close dead connections, so TCP's own probes would only cost four system calls each.
	socket, err := (&net.ListenConfig{KeepAlive: -1}).Listen(context.Background(), "tcp", o.addr)
	if err != nil {
		return fmt.Errorf("-addr: %w", err)
	}
	defer socket.Close()
	if o.pprofAddr != "" {
		profiler, err := startProfiler(o, logger)
		if err != nil {
			return err
		}
		defer profiler.Close()
	}

	failed := make(chan error, 1)
	go func() { failed <- s.accept(s.limit(socket)) }()
	for {
		select {
		case err := <-failed:
			return err
		case received := <-signals:
			if received != syscall.SIGHUP {
				return s.drain(received, signals)
			}
			s.reload()
		}
	}
}

func newService(o *options, logger *zap.Logger) (*service, error) {
	loaded, err := loadSecrets(o)
	if err != nil {
		return nil, err
	}
	build := buildInfo()
	solves := pool.New(o.pool)
	metrics := api.NewMetrics(build)
	s := &service{options: o, logger: logger, metrics: metrics, api: api.New(api.Config{
		Engine: engine.New(engine.Config{Pool: solves, MaxWork: o.maxWork, MaxBytes: o.maxSolveBytes, Observe: metrics.ObserveSolve}),
		Logger: logger, Metrics: metrics, Limits: o.limits, APIKeys: loaded.keys, TrustedProxies: o.trustedProxies, CORSOrigins: o.corsOrigins, Version: build.Version,
	})}
	s.reloadFailed = prometheus.NewGauge(prometheus.GaugeOpts{Name: "boundless_reload_failed", Help: "1 if the last SIGHUP left the old keys and certificate in force."})
	metrics.Register(s.reloadFailed)
	s.http = &http.Server{
		ConnContext: listener.Context,
		// A stream is a request, so this many times -max-connections can be open.
		HTTP2:             &http.HTTP2Config{MaxConcurrentStreams: 32, MaxReadFrameSize: 16 << 10, WriteByteTimeout: o.writeTimeout},
		Handler:           s,
		ErrorLog:          zap.NewStdLog(logger),
		MaxHeaderBytes:    int(o.limits.HeaderBytes), // net/http allows 4 KiB more, which the API then refuses
		ReadHeaderTimeout: min(o.readHeaderTimeout, o.readTimeout),
		ReadTimeout:       o.readTimeout,
		WriteTimeout:      o.longestRequest(), // net/http counts it from the end of the headers
		IdleTimeout:       o.idleTimeout,
	}
	if s.certificate.Store(loaded.certificate); loaded.certificate != nil {
		s.http.TLSConfig = &tls.Config{
			GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return s.certificate.Load(), nil }, MinVersion: tls.VersionTLS12,
		}
	}
	logger.Info("starting", zap.String("version", build.Version), zap.String("kernel", build.Kernel),
		zap.Int("workers", solves.Config().Workers), zap.Stringer("solve_memory", (*size)(&o.pool.MemoryBytes)),
		zap.Stringer("max_solve_memory", (*size)(&o.maxSolveBytes)), zap.Int("api_keys", len(loaded.keys)))
	return s, nil
}

// reload takes new keys and a new certificate, or neither if any file is bad.
func (s *service) reload() {
	loaded, err := loadSecrets(s.options)
	if err != nil {
		s.reloadFailed.Set(1)
		s.logger.Error("reload failed; the old keys and certificate stay in force", zap.Error(err))
		return
	}
	s.api.SetKeys(loaded.keys)
	s.certificate.Store(loaded.certificate)
	s.reloadFailed.Set(0)
	s.logger.Info("reloaded", zap.Int("api_keys", len(loaded.keys)), zap.Bool("certificate", loaded.certificate != nil))
}

// limit bounds a socket's connections, and reports on them.
func (s *service) limit(socket net.Listener) net.Listener {
	var throttle api.Throttle
	evicted := prometheus.NewCounter(prometheus.CounterOpts{Name: "boundless_connections_evicted_total", Help: "Idle or stalled connections closed to make room."})
	limited := listener.New(socket, s.options.maxConnections, func(client net.Addr) {
		evicted.Inc()
		if skipped, pass := throttle.Pass(); pass {
			s.logger.Warn("closed an idle or stalled connection to make room", zap.Stringer("client", client), zap.Int64("not_logged", skipped))
		}
	})
	s.metrics.Register(evicted)
	s.metrics.Register(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "boundless_connections_open", Help: "Open connections."},
		func() float64 { return float64(limited.Open()) }))
	return limited
}

func (s *service) accept(socket net.Listener) error {
	if s.http.TLSConfig != nil {
		s.logger.Info("listening", zap.String("url", "https://"+socket.Addr().String()))
		return s.http.ServeTLS(socket, "", "")
	}
	s.logger.Info("listening", zap.String("url", "http://"+socket.Addr().String()))
	return s.http.Serve(socket)
}

// ServeHTTP asks clients to reconnect during a drain, so that they move to
// another replica. Closing their idle connections instead would lose any
// request already on its way.
func (s *service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.draining.Load() {
		w.Header().Set("Connection", "close")
	}
	s.api.ServeHTTP(w, r)
}

// drain fails /readyz, serves on until the balancer has noticed, and lets the
// requests in flight finish. Ctrl-C skips the stage that it arrives in.
func (s *service) drain(first os.Signal, signals <-chan os.Signal) error {
	s.api.Drain()
	s.draining.Store(true)
	if first != os.Interrupt {
		s.logger.Info("draining", zap.Duration("delay", s.options.drainDelay))
		delay, cancel := context.WithTimeout(context.Background(), s.options.drainDelay)
		defer cancel()
		awaitInterrupt(delay, signals)
	}

	s.logger.Info("finishing the requests in flight")
	finish, cancel := context.WithTimeout(context.Background(), s.options.longestRequest()+time.Second)
	defer cancel()
	go func() {
		awaitInterrupt(finish, signals)
		cancel()
	}()
	if err := s.http.Shutdown(finish); err != nil {
		return errors.Join(errors.New("stopped with requests still in flight"), s.http.Close())
	}
	s.logger.Info("stopped")
	return nil
}

// awaitInterrupt ignores a repeated SIGTERM, which supervisors do send.
func awaitInterrupt(ctx context.Context, signals <-chan os.Signal) {
	for {
		select {
		case <-ctx.Done():
			return
		case received := <-signals:
			if received == os.Interrupt {
				return
			}
		}
	}
}

func startProfiler(o *options, logger *zap.Logger) (*http.Server, error) {
	socket, err := net.Listen("tcp", o.pprofAddr)
	if err != nil {
		return nil, fmt.Errorf("-pprof-addr: %w", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/debug/pprof/", pprof.Index)
	mux.HandleFunc("/debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("/debug/pprof/symbol", pprof.Symbol)
	mux.HandleFunc("/debug/pprof/trace", pprof.Trace)
	server := &http.Server{Handler: mux, ReadHeaderTimeout: o.readHeaderTimeout, IdleTimeout: o.idleTimeout}
	logger.Info("profiling", zap.String("url", "http://"+socket.Addr().String()+"/debug/pprof/"))
	go func() {
		if err := server.Serve(socket); !errors.Is(err, http.ErrServerClosed) {
			logger.Error("the profiler stopped", zap.Error(err))
		}
	}()
	return server, nil
}
