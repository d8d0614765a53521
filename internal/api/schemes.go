package api

import (
	"boundless/internal/analytic"
	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/engine/scheme"
	"boundless/internal/models"
)

func (s *Server) schemes(x *exchange, _ []byte) error {
	w := &x.out
	w.Object("")
	w.String("version", s.version)
	w.List("schemes")
	for _, info := range s.engine.Schemes() {
		writeScheme(w, info)
	}
	w.EndList()
	s.writeLimits(w)
	wire.WriteWarnings(w, x.warnings)
	w.EndObject()
	return x.replyJSON()
}

func writeScheme(w *jsonio.Writer, info scheme.Info) {
	w.Object("")
	w.String("name", info.Name)
	w.String("summary", info.Summary)
	w.Strings("papers", info.Papers)
	w.List("covers")
	for _, cover := range info.Covers {
		w.Object("")
		w.Int("assets", cover.Assets)
		w.Strings("payoffs", cover.Payoffs)
		w.Strings("models", cover.Models)
		w.List("features")
		for _, model := range cover.Models[1:] { // every one beyond the first is a feature too
			w.String("", model)
		}
		for _, feature := range cover.Features {
			w.String("", string(feature))
		}
		w.EndList()
		w.Strings("grid_fields", cover.GridFields)
		w.Strings("exclusions", cover.Exclusions)
		w.EndObject()
	}
	w.EndList()
	if info.Name == models.SchemeAnalytic {
		w.Strings("formulas", analytic.Catalogue())
	}
	w.EndObject()
}

func (s *Server) writeLimits(w *jsonio.Writer) {
	work := s.engine.Config()
	w.Object("limits")
	w.Float("body_bytes", float64(s.limits.BodyBytes))
	w.Float("buffered_bytes", float64(s.engine.Pool().Config().BufferBytes))
	w.Int("batch_items", s.limits.BatchItems)
	w.Int("nesting", s.limits.Nesting)
	w.Int("list_length", s.limits.ListLength)
	w.Int("request_values", s.limits.wire(nil).Values())
	w.Int("ladder_spots", s.limits.LadderSpots)
	w.Float("deadline_seconds", s.limits.Deadline.Seconds())
	w.Float("work_seconds", work.MaxWork.Seconds())
	w.Float("solve_bytes", float64(work.MaxBytes))
	w.EndObject()
}
