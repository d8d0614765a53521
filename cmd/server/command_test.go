package main

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func runChain(stdin string, args ...string) (code int, out, errs string) {
	var stdout, stderr bytes.Buffer
	code = commands[0].run(args, terminal{strings.NewReader(stdin), &stdout, &stderr})
	return code, stdout.String(), stderr.String()
}

func TestChainCommandWritesTheSample(t *testing.T) {
	code, out, errs := runChain("", "../../samples/chain.csv", "--request", "@../../samples/request.json")
	table, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if code != exitOK || err != nil || len(table) != 251 || !strings.HasPrefix(errs, "250 quotes, 5 live expiries") {
		t.Errorf("exit %d, %d lines, %v, and on standard error %q", code, len(table), err, errs)
	}
}

func TestChainFlagsOverrideTheRequest(t *testing.T) {
	code, out, errs := runChain("type;strike;expiry;price\ncall;100;2028-01-01;13,2833084\n",
		"--spot", "100", "--request", `{"exercise": "american", "market": {"spot": 7, "rate": 0.03}}`, "-", "--exercise=european",
		"--valuation-date", "2027-01-01", "--greeks", "vega", "--scheme", "cone")
	table, _ := csv.NewReader(strings.NewReader(out)).ReadAll()
	if code != exitOK || len(table) != 2 || slices.Contains(table[0], "delta") || !strings.Contains(errs, "date_without_time") {
		t.Fatalf("exit %d with %q and %q", code, out, errs)
	}
	if got, _ := strconv.ParseFloat(table[1][slices.Index(table[0], "implied_volatility")], 64); math.Abs(got-0.3) > 1e-6 || !slices.Contains(table[1], "cone") {
		t.Errorf("got %q, want the volatility 0.3 by the cone", table[1])
	}
}

func TestChainCommandRefusals(t *testing.T) {
	const sample, request = "../../samples/chain.csv", "--request=@../../samples/request.json"
	for _, c := range []struct {
		code    int
		mention string
		args    []string
	}{
		{exitFailure, "--rate: is required", []string{sample, "--exercise", "american"}},
		{exitFailure, "--spot: must be a number", []string{sample, request, "--spot", "1,5"}},
		{exitFailure, "/market/rate_curve in --request", []string{sample, "--request", `{"market": {"rate_curve": 1}}`}},
		{exitFailure, "--request takes a JSON object", []string{sample, "--request", "request.json"}},
		{exitFailure, "-: ", []string{"-", request}},
		{exitFailure, "missing.csv", []string{"missing.csv", request}},
		{exitUsage, "one quote file", []string{request}},
		{exitUsage, "-strike", []string{sample, "--strike", "1"}},
	} {
		if code, out, errs := runChain("", c.args...); code != c.code || out != "" || !strings.Contains(errs, c.mention) {
			t.Errorf("%q: exit %d with %q, want %d and %q", c.args, code, errs, c.code, c.mention)
		}
	}
}
