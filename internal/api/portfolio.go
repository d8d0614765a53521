package api

import (
	"time"

	"boundless/internal/api/charset"
	"boundless/internal/api/wire"
	"boundless/internal/desk/portfolio"
	"boundless/internal/models"
)

// portfolio serves /v1/portfolio.
func (s *Server) portfolio(x *exchange, body []byte) error {
	body, err := charset.ToUTF8(body, x.meter)
	if err != nil {
		return err
	}
	var request wire.PortfolioRequest
	if err := request.Read(&x.tree, body, s.limits.wire(x.meter)); err != nil {
		return err
	}
	request.Warn(x.warnings)
	// The answer's room is taken first, so that a lack of it shows before the work is done.
	if err := x.meter.Hold(request.AnswerBytes()); err != nil {
		return err
	}
	start := time.Now()
	result, err := portfolio.Value(&x.meter.Ticket, s.engine, &request.Request)
	if err != nil {
		return request.Repoint(err)
	}

	charged := 0
	x.out.Grow(request.AnswerBytes())
	err = request.Write(&x.out, result, time.Since(start), func() error {
		fresh := len(x.out.Bytes()) - charged
		charged += fresh
		return x.meter.Spend(answerByteWork * float64(fresh))
	})
	if err != nil {
		return err
	}
	if !x.out.Finite() {
		return errNotFinite
	}
	s.metrics.positions.Observe(float64(len(request.Positions)))
	s.metrics.scenarios.Observe(float64(len(result.Scenarios)))
	if result.Has(models.WarnToleranceNotMet) {
		s.metrics.tolerancesMissed.Inc()
	}
	_ = x.meter.Hold(-request.AnswerBytes()) // the reply charges its true length
	return x.replyJSON()
}
