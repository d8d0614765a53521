package api

import (
	"time"

	"boundless/internal/api/charset"
	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/engine/pool"
)

// single serves a route that takes one request.
func (s *Server) single(question wire.Question) handler {
	return func(x *exchange, body []byte) error {
		body, err := charset.ToUTF8(body, x.meter)
		if err != nil {
			return err
		}
		request := &x.scratch.request
		if err := request.Read(&x.tree, body, question, s.limits.wire(x.meter)); err != nil {
			return err
		}
		request.Warnings.Merge(x.warnings...)
		const pointBytes = 1 << 10 // a ladder's, in the engine and in the answer
		if err := x.meter.Hold(len(request.Spots) * pointBytes); err != nil {
			return err
		}
		if err := s.answer(&x.meter.Ticket, question, request, &x.out); err != nil {
			return err
		}
		return x.replyJSON()
	}
}

// answerByteWork is that of writing a byte of an answer, in nanoseconds.
const answerByteWork = 5

// answer puts the question to the engine, and writes what it says.
func (s *Server) answer(ctx *pool.Ticket, question wire.Question, request *wire.Request, out *jsonio.Writer) error {
	start := time.Now()
	switch question {
	case wire.Price:
		result, err := s.engine.Price(ctx, &request.Request)
		if err != nil {
			return err
		}
		request.WritePrice(out, &result, time.Since(start))
	case wire.Implied:
		result, err := s.engine.ImpliedVolatility(ctx, &request.Request, request.Quote)
		if err != nil {
			return request.Repoint(err)
		}
		request.WriteImplied(out, &result, time.Since(start))
	case wire.Ladder:
		ladder, err := s.engine.Ladder(ctx, &request.Request, request.Spots)
		if err != nil {
			return err
		}
		request.WriteLadder(out, &ladder, time.Since(start))
	case wire.Convergence:
		study, err := s.engine.Convergence(ctx, &request.Request, request.Levels)
		if err != nil {
			return err
		}
		request.WriteStudy(out, &study, time.Since(start))
	}
	if ctx.Count(answerByteWork * float64(len(out.Bytes()))); !out.Finite() {
		return errNotFinite
	}
	return nil
}
