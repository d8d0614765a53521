package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"go.uber.org/zap/zapcore"

	"boundless/internal/api"
	"boundless/internal/engine"
	"boundless/internal/engine/pool"
)

const (
	envPrefix = "BOUNDLESS_"
	// keysVariable has no flag, because a command line is visible to every user of the machine.
	keysVariable   = envPrefix + "API_KEYS"
	labelsVariable = envPrefix + "API_KEY_LABELS"
)

// options is what the flags and the environment say. A zero size or count is
// derived from the machine at start.
type options struct {
	addr, pprofAddr   string
	tlsCert, tlsKey   string
	keys, keysFile    string
	keyLabels         string
	corsOrigins       []string
	trustedProxies    []netip.Prefix
	logLevel          zapcore.Level
	logText           bool
	pool              pool.Config
	maxWork           time.Duration
	maxSolveBytes     int64
	limits            api.Limits
	maxConnections    int
	readHeaderTimeout time.Duration
	readTimeout       time.Duration
	writeTimeout      time.Duration
	idleTimeout       time.Duration
	drainDelay        time.Duration

	version, healthcheck bool
	// unknownVariables start with envPrefix and are the twin of no flag.
	unknownVariables []string
}

// newFlags returns the default options and the flags that change them.
func newFlags() (*options, *flag.FlagSet) {
	o := &options{
		pool:              pool.Config{QueueWork: pool.DefaultQueueWork, QueueLength: pool.DefaultQueueLength},
		maxWork:           engine.DefaultMaxWork,
		limits:            api.DefaultLimits(),
		maxConnections:    4096,
		readHeaderTimeout: 5 * time.Second,
		readTimeout:       20 * time.Second,
		writeTimeout:      20 * time.Second,
		idleTimeout:       2 * time.Minute,
	}
	f := flag.NewFlagSet("boundless", flag.ContinueOnError)
	f.SetOutput(io.Discard)

	f.StringVar(&o.addr, "addr", "127.0.0.1:8080", "`host:port` to listen on; :8080 is every interface")
	f.StringVar(&o.pprofAddr, "pprof-addr", "", "separate `host:port` for /debug/pprof/, with no keys and no TLS (default off)")
	f.StringVar(&o.tlsCert, "tls-cert", "", "PEM `file` with the certificate chain; with -tls-key, serves HTTPS only")
	f.StringVar(&o.tlsKey, "tls-key", "", "PEM `file` with the certificate's private key")
	f.StringVar(&o.keysFile, "api-keys-file", "", "`file` of bearer keys, one a line, each perhaps with label=NAME; "+keysVariable+" adds more, separated by commas")
	f.Func("cors-origins", "`origins` whose pages may call the API, separated by commas, or * (default none)", o.setOrigins)
	f.Func("trusted-proxies", "`addresses` or networks, separated by commas, whose X-Forwarded-For names the client (default none)", o.setProxies)
	f.TextVar(&o.logLevel, "log-level", zapcore.InfoLevel, "least `level` logged: debug, info, warn or error")
	f.Func("log-format", "`format` of the log on standard error: json or text (default json)", o.setLogFormat)

	f.Var((*count)(&o.pool.Workers), "workers", "`number` of cores to fill with solves (default: the container's CPU limit, else all)")
	f.Var((*size)(&o.pool.MemoryBytes), "solve-memory", "`size` of all running solves together (default: a third of the memory limit)")
	f.Var((*span)(&o.pool.QueueWork), "queue-work", "estimated `time` of work that may wait in a lane, per worker; more gets 503")
	f.Var((*count)(&o.pool.QueueLength), "queue-length", "`number` of requests that may wait in a lane; more get 503")

	f.Var((*span)(&o.maxWork), "max-work", "estimated `time` on one core that a request or batch item may take")
	f.Var((*size)(&o.maxSolveBytes), "max-solve-memory", "`size` of one solve (default 256MiB, or -solve-memory if that is less)")
	f.Var((*size)(&o.limits.BodyBytes), "max-body", "`size` of a request body")
	f.Var((*size)(&o.pool.BufferBytes), "max-buffered", "`size` of all bodies, models and answers held at once; more gets 503 (default 128MiB, or a sixth of the memory limit if that is less)")
	f.Var((*count)(&o.limits.BatchItems), "max-batch", "`number` of items in a batch")
	f.Var((*count)(&o.limits.Nesting), "max-nesting", "`number` of levels of JSON nesting")
	f.Var((*count)(&o.limits.ListLength), "max-list", "`number` of entries in a list, such as dividends or curve points")
	f.Var((*count)(&o.limits.LadderSpots), "max-ladder", "`number` of spots in a ladder")
	f.Var((*size)(&o.limits.HeaderBytes), "max-header", "`size` of a request's headers")
	f.Var((*count)(&o.maxConnections), "max-connections", "`number` of open connections; beyond it, idle and stalled ones are closed")

	f.Var((*span)(&o.limits.Deadline), "deadline", "`time` after which a request gets 504; a client may ask for less")
	f.Var((*span)(&o.readHeaderTimeout), "read-header-timeout", "`time` for a client to send its headers")
	f.Var((*span)(&o.readTimeout), "read-timeout", "`time` for a client to send its whole request")
	f.Var((*span)(&o.writeTimeout), "write-timeout", "`time` for a client to read the answer, beyond -read-timeout and -deadline")
	f.Var((*span)(&o.idleTimeout), "idle-timeout", "`time` for which an idle connection stays open")
	f.DurationVar(&o.drainDelay, "drain-delay", 5*time.Second, "`time` to go on serving after SIGTERM while /readyz fails")

	f.BoolVar(&o.version, "version", false, "print the version and exit")
	f.BoolVar(&o.healthcheck, "healthcheck", false, "ask the server at -addr whether it is ready, and exit with 0 if so")
	return o, f
}

// twin names a flag's environment variable. The flags that only run a command have none.
func twin(name string) string {
	if name == "version" || name == "healthcheck" {
		return ""
	}
	return envPrefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// parseOptions reads the flags, then the environment for those not given.
func parseOptions(args, environ []string) (*options, error) {
	o, flags := newFlags()
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if flags.NArg() > 0 {
		return nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	twins, given := map[string]*flag.Flag{}, map[*flag.Flag]bool{}
	flags.VisitAll(func(f *flag.Flag) { twins[twin(f.Name)] = f })
	flags.Visit(func(f *flag.Flag) { given[f] = true })
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		switch f := twins[name]; {
		case !strings.HasPrefix(name, envPrefix) || value == "" || given[f]:
		case name == keysVariable:
			o.keys = value
		case name == labelsVariable:
			o.keyLabels = value
		case f == nil:
			o.unknownVariables = append(o.unknownVariables, name)
		default:
			if err := f.Value.Set(value); err != nil {
				return nil, fmt.Errorf("invalid value %q for %s: %w", value, name, err)
			}
		}
	}
	return o, o.check()
}

func (o *options) check() error {
	switch _, _, err := net.SplitHostPort(o.addr); {
	case err != nil:
		return fmt.Errorf("-addr is %q: want host:port, such as 127.0.0.1:8080, or :8080 for every interface", o.addr)
	case (o.tlsCert == "") != (o.tlsKey == ""):
		return errors.New("-tls-cert and -tls-key go together")
	case o.drainDelay < 0:
		return errors.New("-drain-delay must not be negative")
	case o.pool.BufferBytes > 0 && o.pool.BufferBytes < o.limits.BodyBytes:
		return errors.New("-max-buffered must be at least -max-body")
	case o.pool.MemoryBytes > 0 && o.pool.MemoryBytes < o.maxSolveBytes:
		return errors.New("-solve-memory must be at least -max-solve-memory")
	}
	return api.Config{Limits: o.limits, CORSOrigins: o.corsOrigins}.Validate()
}

// setOrigins refuses what no browser would ever send as an Origin, since it would silently match nothing.
func (o *options) setOrigins(text string) error {
	o.corsOrigins = strings.FieldsFunc(text, isSeparator)
	for i, origin := range o.corsOrigins {
		u, err := url.Parse(origin)
		if origin != "*" && (err != nil || u.Host == "" || !strings.EqualFold(origin, u.Scheme+"://"+u.Host)) {
			return fmt.Errorf("%q is no origin: want one such as https://desk.example.com, with no path", origin)
		}
		if usual := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]; usual != "" {
			o.corsOrigins[i] = strings.TrimSuffix(origin, usual) // as a browser writes it
		}
	}
	return nil
}

func (o *options) setProxies(text string) error {
	o.trustedProxies = nil
	for _, entry := range strings.FieldsFunc(text, isSeparator) {
		network, err := netip.ParsePrefix(entry)
		if address, notOne := netip.ParseAddr(entry); notOne == nil {
			network = netip.PrefixFrom(address, address.BitLen())
		} else if err != nil {
			return fmt.Errorf("%q is no address or network: want one such as 10.0.0.7 or 10.0.0.0/8", entry)
		}
		o.trustedProxies = append(o.trustedProxies, network)
	}
	return nil
}

func (o *options) setLogFormat(text string) error {
	if text != "json" && text != "text" {
		return errors.New("want json or text")
	}
	o.logText = text == "text"
	return nil
}

// longestRequest is the most time from a request's first byte to its answer's last.
func (o *options) longestRequest() time.Duration {
	return o.readTimeout + o.limits.Deadline + o.writeTimeout
}

func printUsage(w io.Writer) {
	fmt.Fprint(w, `Boundless prices options over HTTP. Start it, then open http://127.0.0.1:8080/.

Usage: boundless [flags]
`)
	for _, c := range commands {
		fmt.Fprintf(w, "       boundless %s FILE [flags]: %s; see %[1]s -help\n", c.name, c.summary)
	}
	fmt.Fprint(w, `
Each flag but -version and -healthcheck has a twin in the environment: -max-body
is `+twin("max-body")+`. The flag wins. Sizes are written as 64MiB, times as 30s.

`)
	_, flags := newFlags()
	flags.SetOutput(w)
	flags.PrintDefaults()
}
