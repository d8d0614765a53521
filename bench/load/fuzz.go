package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"sync"
	"time"

	"boundless/bench/rig"
	"boundless/internal/engine"
)

const (
	fuzzDeadline = 500 * time.Millisecond
	// fuzzGrace is how much later than the deadline an answer may arrive.
	fuzzGrace = 300 * time.Millisecond
)

// The faults that the fuzzer looks for.
const (
	faultStatus = "lost, or a status other than 200, 400, 413, 422, 503 or 504"
	faultItem   = "a batch item with status 500"
	faultNumber = "not JSON, or null in place of a number"
	faultLate   = "over 0.3 s past the deadline"
)

// nullValue finds what an encoder might write for NaN; NaN itself is not valid JSON.
var nullValue = regexp.MustCompile(`[:,\[]null[,\]}]`)

func judge(status int, body []byte, took time.Duration) (fault string) {
	switch status {
	case http.StatusOK, http.StatusBadRequest, http.StatusRequestEntityTooLarge,
		http.StatusUnprocessableEntity, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
	default:
		return faultStatus
	}
	switch {
	case bytes.Contains(body, []byte(`"status":500`)):
		return faultItem
	case !json.Valid(body) || status == http.StatusOK && nullValue.Match(body):
		return faultNumber
	case took > fuzzDeadline+fuzzGrace:
		return faultLate
	}
	return ""
}

// fuzz spends half its time on the default work limit, where long solves meet
// the deadline, and half on a low one, which gets through ten times the requests.
func fuzz(b *bench) error {
	targetsHeader()
	if err := fuzzWithin(b, engine.DefaultMaxWork); err != nil {
		return err
	}
	b.seed++
	return fuzzWithin(b, 20*time.Millisecond)
}

func fuzzWithin(b *bench, maxWork time.Duration) error {
	const shown = 10 // requests printed for each kind of fault
	server, err := b.Server("-deadline", fuzzDeadline.String(), "-max-work", maxWork.String(), "-log-level", "error")
	if err != nil {
		return err
	}
	defer server.Stop()
	var mutex sync.Mutex
	faults := map[string]int{}
	inspect := func(request rig.Request, status int, body []byte, took time.Duration) {
		fault := judge(status, body, took)
		if fault == "" {
			return
		}
		mutex.Lock()
		defer mutex.Unlock()
		if faults[fault]++; faults[fault] <= shown {
			fmt.Fprintf(os.Stderr, "%s\n  %s %s\n  gave %d after %v: %.300s\n", fault, request.Path, request.Body, status, brief(took), body)
		}
	}
	tally := b.during(b.length/2, server, rig.Load{Clients: 4, Next: randomRequest, Inspect: inspect})[0]
	if len(faults) > 0 {
		fmt.Fprintf(os.Stderr, "The server's log starts:\n%.30000s\n", server.Log())
	}
	usage, err := server.Usage()
	if err != nil {
		return err
	}

	b.target(fmt.Sprintf("requests in %v, with `-deadline %v -max-work %v`", b.length/2, fuzzDeadline, maxWork), tally,
		"at least a tenth priced", 10*tally.Statuses[http.StatusOK] >= tally.Count())
	for _, fault := range []string{faultStatus, faultItem, faultNumber} {
		b.target(fault, faults[fault], "0", faults[fault] == 0)
	}
	b.timeTarget(faultLate, faults[faultLate], "0", faults[faultLate] == 0)
	row("slowest answer", brief(tally.Quantile(1)), "")
	row("peak resident memory", mebibytes(usage.PeakMiB), "")
	return nil
}
