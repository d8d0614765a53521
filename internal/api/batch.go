package api

import (
	"bytes"
	"errors"
	"net/http"

	"go.uber.org/zap"

	"boundless/internal/api/charset"
	"boundless/internal/api/wire"
	"boundless/internal/engine/pool"
)

// usualAnswerBytes is reserved for each item before a batch starts, so that a
// lack of memory shows before the work is done. A longer answer takes more.
const usualAnswerBytes = 640

// batch serves a route that takes many requests. Each item is parsed and
// written on the core that prices it.
func (s *Server) batch(question wire.Question) handler {
	return func(x *exchange, body []byte) error {
		body, err := charset.ToUTF8(body, x.meter)
		if err != nil {
			return err
		}
		items, err := wire.SplitBatch(&x.tree, body, s.limits.wire(x.meter))
		if err != nil {
			return err
		}
		if err := x.meter.Keep(len(items) * usualAnswerBytes); err != nil {
			return err
		}
		answers, failed := make([][]byte, len(items), len(items)+1), make([]bool, len(items))
		err = s.engine.Pool().Each(x.meter, len(items), func(ticket *pool.Ticket, i int) (err error) {
			work := borrowScratch()
			defer work.release()
			if failed[i], err = s.answerItem(ticket, work, question, items[i], x.id); err != nil {
				return err
			}
			if i < len(items)-1 {
				work.out.Comma()
			}
			if answers[i] = bytes.Clone(work.out.Bytes()); len(answers[i]) > usualAnswerBytes {
				return ticket.Keep(len(answers[i]) - usualAnswerBytes)
			}
			return nil
		})
		if err != nil {
			return err
		}
		x.out.EndList()
		x.out.Int("failed", count(failed))
		wire.WriteWarnings(&x.out, x.warnings)
		x.out.EndObject()
		x.out.EndLine()
		x.reply = reply{contentType: typeJSON, whole: []byte(`{"results":[`), parts: append(answers, x.out.Bytes())}
		return nil
	}
}

func count(flags []bool) (set int) {
	for _, flag := range flags {
		if flag {
			set++
		}
	}
	return set
}

// answerItem writes the answer to one item, or its problem. A panic costs that item alone.
// The error is one that ends the whole batch.
func (s *Server) answerItem(ticket *pool.Ticket, work *scratch, question wire.Question, item []byte, requestID string) (failed bool, err error) {
	request := &work.request
	defer func() {
		if cause := recover(); cause != nil {
			err = panicError(cause)
		}
		if failed = err != nil; !failed || ticket.Err() != nil || errors.As(err, new(pool.Overload)) {
			return
		}
		p := problemFor(err)
		if p.status == http.StatusInternalServerError {
			s.metrics.itemsFailed.Inc()
			s.logger.Error("batch item", zap.String("request_id", requestID), zap.Error(err))
		}
		work.out.Reset()
		request.Begin(&work.out)
		p.write(&work.out, "error", requestID)
		work.out.EndObject()
		ticket.Count(answerByteWork * float64(len(work.out.Bytes())))
		err = nil
	}()
	limits := s.limits.wire(ticket)
	limits.InBatch = true
	if err = request.Read(&work.tree, item, question, limits); err == nil {
		err = s.answer(ticket, question, request, &work.out)
	}
	return false, err
}
