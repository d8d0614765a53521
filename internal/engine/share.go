package engine

// Share is a part of the work limit, for a request that is made of many calls. They draw on it in turn.
type Share struct {
	// Work is what is left, in nanoseconds. Refinement stops at it, but the levels that any answer needs may take it below 0.
	Work float64
	// Solves counts the grids that have run.
	Solves int
}

// On returns an engine for one goroutine, whose calls draw on a share. Config.Observe does not hear of them.
func (e *Engine) On(share *Share) *Engine {
	drawing := *e
	drawing.share = share
	return &drawing
}
