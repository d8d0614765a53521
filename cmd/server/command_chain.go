package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"boundless/internal/api/wire"
	"boundless/internal/desk/chain"
	"boundless/internal/engine"
)

func answerChain(ctx context.Context, e *engine.Engine, request *wire.ChainRequest, out io.Writer) (summary string, err error) {
	answer, err := chain.Solve(ctx, e, &request.Chain)
	if err != nil {
		return "", err
	}
	request.Warnings.Merge(answer.Warnings...)
	var counts []string
	for status, count := range answer.Counts {
		if count > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", count, chain.StatusNames[status]))
		}
	}
	_, err = out.Write(request.AppendLines(request.AppendHeader(nil), answer, 0, len(answer.Results)))
	return fmt.Sprintf("%d quotes, %d live expiries: %s", len(answer.Results), len(answer.Expiries), strings.Join(counts, ", ")), err
}
