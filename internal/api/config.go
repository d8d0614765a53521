package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/go-playground/validator/v10"
	"go.uber.org/zap"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/engine"
)

// Config wires a Server. A zero field takes its default.
type Config struct {
	Engine  *engine.Engine `validate:"-"`
	Logger  *zap.Logger    `validate:"-"`
	Metrics *Metrics       `validate:"-"`
	Limits  Limits
	// APIKeys are the bearer tokens that open /v1. With none it is open to all.
	APIKeys []Key `validate:"dive"`
	// TrustedProxies are the peers whose X-Forwarded-For is believed.
	TrustedProxies []netip.Prefix
	// CORSOrigins are the web origins, such as https://desk.example.com, whose pages may call the API.
	CORSOrigins []string
	Version     string
}

// Limits bounds what requests may ask of the server, before the engine's limits on work.
type Limits struct {
	// BodyBytes bounds one body. Its own bound keeps offsets into a body within 32 bits.
	BodyBytes  int64 `validate:"gt=0,lte=536870912"`
	BatchItems int   `validate:"gt=0,lte=10000000"`
	// Nesting is how deep lists and objects may lie. A batch with a surface needs 7.
	Nesting int `validate:"gt=0,lte=1000"`
	// ListLength bounds dividends, dates, curve points and every other list in a request.
	ListLength  int           `validate:"gt=0,lte=10000000"`
	LadderSpots int           `validate:"gt=0,lte=10000000"`
	Deadline    time.Duration `validate:"gt=0"`
	HeaderBytes int64         `validate:"gt=0,lte=16777216"`
}

// DefaultLimits returns limits above what a desk sends.
func DefaultLimits() Limits {
	return Limits{
		BodyBytes: 32 << 20, BatchItems: 10_000, Nesting: 16, ListLength: 10_000, LadderSpots: 1000,
		Deadline: 30 * time.Second, HeaderBytes: 32 << 10,
	}
}

func (l Limits) withDefaults() Limits {
	usual := DefaultLimits()
	return Limits{
		BodyBytes:   cmp.Or(l.BodyBytes, usual.BodyBytes),
		BatchItems:  cmp.Or(l.BatchItems, usual.BatchItems),
		Nesting:     cmp.Or(l.Nesting, usual.Nesting),
		ListLength:  cmp.Or(l.ListLength, usual.ListLength),
		LadderSpots: cmp.Or(l.LadderSpots, usual.LadderSpots),
		Deadline:    cmp.Or(l.Deadline, usual.Deadline),
		HeaderBytes: cmp.Or(l.HeaderBytes, usual.HeaderBytes),
	}
}

func (l Limits) wire(meter jsonio.Meter) wire.Limits {
	return wire.Limits{Nesting: l.Nesting, ListLength: l.ListLength, LadderSpots: l.LadderSpots, BatchItems: l.BatchItems, Meter: meter}
}

// Validate names every setting that a Server cannot honour. Call it before New
// on settings that come from an operator. It never quotes a key.
func (c Config) Validate() error {
	c.Limits = c.Limits.withDefaults()
	err := validator.New().Struct(c)
	var broken validator.ValidationErrors
	if !errors.As(err, &broken) {
		return err
	}
	faults := make([]error, len(broken))
	for i, rule := range broken {
		switch rule.Tag() {
		case "required":
			faults[i] = errors.New("an API key is empty, or its label is")
		case "gt":
			faults[i] = fmt.Errorf("the limit %s must be positive", rule.Field())
		default:
			faults[i] = fmt.Errorf("the limit %s must be at most %s", rule.Field(), rule.Param())
		}
	}
	return errors.Join(faults...)
}
