package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/desk/smile"
	"boundless/internal/engine"
)

func answerFit(ctx context.Context, e *engine.Engine, request *wire.ChainRequest, out io.Writer) (summary string, err error) {
	answer, err := smile.Solve(ctx, e, &request.Chain)
	if err != nil {
		return "", err
	}
	request.Warnings.Merge(answer.Warnings...)
	var w jsonio.Writer
	request.BeginFit(&w, answer)
	request.WriteFitted(&w, answer, 0, len(answer.Results))
	if request.EndFit(&w, answer); !w.Finite() {
		return "", errors.New("the fit holds a number that is not finite")
	}
	_, err = out.Write(w.Bytes())
	return fmt.Sprintf("%d quotes, %d used, %d of them within their spreads; volatilities off by %.2g rms; %d arbitrages",
		len(answer.Results), answer.Used, answer.WithinSpread, answer.RMSError, len(answer.Arbitrage)), err
}
