package api

import (
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"boundless/internal/engine/pool"
)

// Throttle lets one event a second through, and counts the others.
type Throttle struct{ next, skipped atomic.Int64 }

var processStart = time.Now()

// Pass reports whether this event is to be logged, and how many were skipped before it.
func (t *Throttle) Pass() (skipped int64, pass bool) {
	if now, next := int64(time.Since(processStart)), t.next.Load(); now >= next && t.next.CompareAndSwap(next, now+int64(time.Second)) {
		return t.skipped.Swap(0), true
	}
	t.skipped.Add(1)
	return 0, false
}

// record counts a request for its key and logs it. Successes are logged at debug level only: a line costs as much as a plain price.
func (s *Server) record(x *exchange, elapsed time.Duration) {
	if x.prices() {
		x.holder.requests.get(x.status).Inc()
	}
	message, level, skipped := "request", zap.ErrorLevel, zap.Skip()
	switch overload, forLoad := errors.AsType[pool.Overload](x.failure); {
	case forLoad:
		x.holder.refusals.WithLabelValues(string(overload)).Inc()
		message, level = "refused for load", zap.DebugLevel
		if count, pass := x.holder.refusalLog.Pass(); pass {
			level, skipped = zap.WarnLevel, zap.Int64("not_logged", count)
		}
	case x.failure == nil || errors.Is(x.failure, errDraining):
		level = zap.DebugLevel
	case x.status == http.StatusGatewayTimeout:
		level = zap.WarnLevel
	case x.status < http.StatusInternalServerError && !errors.Is(x.failure, errPanic):
		level = zap.InfoLevel
	}
	if entry := s.logger.Check(level, message); entry != nil {
		client := x.request.RemoteAddr
		if forwarded := s.clientAddress(x.request); forwarded != parseAddress(client) {
			client = forwarded.String()
		}
		entry.Write(zap.String("request_id", x.id), zap.String("method", methodLabel(x.request.Method)), zap.String("route", x.route), zap.Int("status", x.status),
			zap.Duration("elapsed", elapsed), zap.String("client", client), zap.String("key", x.holder.label), zap.Error(x.failure), skipped)
	}
}
