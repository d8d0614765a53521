// Package api is the HTTP face of the engine: routes, limits, keys, problems and metrics.
//
// A request flows one way. The door meters it and reads its body, package jsonio parses
// that, package wire checks it into a model, the engine answers, and wire writes the answer.
package api

import (
	"cmp"
	"net/http"
	"net/netip"
	"path"
	"strings"
	"sync/atomic"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/cors"
	"go.uber.org/zap"

	"boundless/internal/api/page"
	"boundless/internal/api/spelling"
	"boundless/internal/api/wire"
	"boundless/internal/engine"
)

// Server is the service's http.Handler.
type Server struct {
	engine  *engine.Engine
	logger  *zap.Logger
	metrics *Metrics
	limits  Limits
	version string
	proxies []netip.Prefix
	keys    atomic.Pointer[keyring]
	// anonymous stands for every request that bears no key.
	anonymous *holder
	router    *chi.Mux
	routes    []string
	draining  atomic.Bool
}

// New returns a server that is ready.
func New(config Config) *Server {
	s := &Server{
		engine: config.Engine, logger: config.Logger, metrics: config.Metrics,
		limits: config.Limits.withDefaults(), version: cmp.Or(config.Version, "dev"),
		proxies: config.TrustedProxies, router: chi.NewRouter(),
	}
	if s.logger == nil {
		s.logger = zap.NewNop()
	}
	if s.metrics == nil {
		s.metrics = NewMetrics(BuildInfo{Version: s.version})
	}
	if s.engine == nil {
		s.engine = engine.New(engine.Config{Observe: s.metrics.ObserveSolve})
	}
	s.metrics.Register(newPoolCollector(s.engine.Pool()))
	s.anonymous = s.metrics.holders.get(Anonymous)
	s.SetKeys(config.APIKeys)
	if len(config.CORSOrigins) > 0 {
		s.router.Use(cors.Handler(cors.Options{
			AllowedOrigins: config.CORSOrigins,
			AllowedMethods: []string{http.MethodGet, http.MethodHead, http.MethodPost},
			AllowedHeaders: []string{"*"}, // tracing libraries add their own, and none is a credential that a browser would supply
			ExposedHeaders: []string{headerRequestID, headerWarnings, "Retry-After"},
			MaxAge:         600,
		}))
	}
	s.route()
	return s
}

// Drain makes /readyz fail from now on. Every other route serves as before.
func (s *Server) Drain() { s.draining.Store(true) }

func (s *Server) route() {
	s.post("/v1/price", s.single(wire.Price))
	s.post("/v1/price/batch", s.batch(wire.Price))
	s.post("/v1/implied-volatility", s.single(wire.Implied))
	s.post("/v1/implied-volatility/batch", s.batch(wire.Implied))
	s.post("/v1/ladder", s.single(wire.Ladder))
	s.post("/v1/convergence", s.single(wire.Convergence))
	s.post("/v1/portfolio", s.portfolio)
	s.post("/v1/chain", s.chain, "format")
	s.post("/v1/local-volatility", s.localVolatility)
	s.get("/v1/schemes", s.door("/v1/schemes", s.schemes))

	s.get("/healthz", s.probe("/healthz", new(atomic.Bool)))
	s.get("/readyz", s.probe("/readyz", &s.draining))
	s.get("/metrics", s.door("/metrics", s.metrics.scrape))
	for _, route := range []string{"/", "/docs", "/openapi.yaml", "/assets/*"} {
		s.get(route, s.door(route, s.file))
	}
	s.router.NotFound(s.unmatched)
	s.router.MethodNotAllowed(s.unmatched)
}

func (s *Server) post(route string, handle handler, parameters ...string) {
	s.router.Post(route, s.door(route, handle, parameters...))
	s.routes = append(s.routes, route)
}

func (s *Server) get(route string, serve http.HandlerFunc) {
	s.router.Get(route, serve)
	s.router.Head(route, serve)
	s.routes = append(s.routes, route)
}

var okBody = []byte(`{"status":"ok"}` + "\n")

// probe passes no door: it costs next to nothing, and must be answered under any load.
func (s *Server) probe(route string, failing *atomic.Bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		x := w.(*exchange)
		if x.route = route; failing.Load() {
			s.refuse(x, errDraining)
			return
		}
		x.reply = reply{contentType: typeJSON, whole: okBody}
		x.send()
	}
}

// file serves what a browser reads. The browser must revalidate it, so that an upgrade never mixes old and new modules.
func (s *Server) file(x *exchange, _ []byte) error {
	file, err := page.Lookup(x.request.URL.Path)
	if file == nil {
		return cmp.Or(err, error(newProblem(http.StatusNotFound, codeNotFound, "there is no such file")))
	}
	header := x.Header()
	header.Set("Content-Security-Policy", file.Policy)
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", "W/"+file.Tag)
	header.Add("Vary", "Accept-Encoding")
	switch x.reply = (reply{contentType: []string{file.Type}, whole: file.Content, shared: true, packed: true}); {
	case strings.Contains(x.request.Header.Get("If-None-Match"), file.Tag):
		x.reply = reply{status: http.StatusNotModified}
	case acceptsGzip(x.request):
		header.Set("Content-Encoding", "gzip")
		x.reply.whole = file.Gzipped()
	}
	return nil
}

// unmatched refuses a method that a route does not take, or names the route that was meant.
func (s *Server) unmatched(w http.ResponseWriter, r *http.Request) {
	x := w.(*exchange)
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodHead, http.MethodPost} {
		if s.router.Match(chi.NewRouteContext(), method, r.URL.Path) {
			allowed = append(allowed, method)
		}
	}
	switch {
	case allowed != nil:
		x.Header().Set("Allow", strings.Join(allowed, ", "))
		s.refuse(x, newProblem(http.StatusMethodNotAllowed, codeWrongMethod, "this route takes %s", strings.Join(allowed, " or ")))
	case r.URL.Path == "/docs/": // its links are relative
		x.Header().Set("Location", "../docs")
		x.WriteHeader(http.StatusPermanentRedirect)
	default:
		s.refuse(x, newProblem(http.StatusNotFound, codeNotFound, "there is no such route; the nearest is %s, and /docs lists them all", s.nearestRoute(r.URL.Path)))
	}
}

// routeSynonyms are last parts of a path that no spelling would lead from.
var routeSynonyms = map[string]string{
	"iv": "/v1/implied-volatility", "impliedvol": "/v1/implied-volatility", "batch": "/v1/price/batch", "swagger": "/docs", "openapijson": "/openapi.yaml",
}

func (s *Server) nearestRoute(target string) string {
	const longest = 64
	target = target[:min(len(target), longest)]
	last := path.Base(target)
	return cmp.Or(spelling.Nearest(target, s.routes), spelling.Nearest("/v1"+target, s.routes), routeSynonyms[spelling.Fold(last)],
		spelling.Nearest("/v1/"+last, s.routes), spelling.Nearest(last, s.routes), "/v1/price")
}
