package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
	"boundless/internal/engine"
	"boundless/internal/engine/pool"
	"boundless/internal/models"
)

// command runs a route's code on a quote file, with no server.
type command struct {
	name, summary string
	forFit        bool
	// answer solves the request and writes the answer. It returns a line that sums it up.
	answer func(ctx context.Context, e *engine.Engine, request *wire.ChainRequest, out io.Writer) (string, error)
}

var commands = []command{
	{"chain", "writes each quote's implied volatility and Greeks as CSV", false, answerChain},
	{"fit", "writes the local volatility that reprices the quotes as JSON", true, answerFit},
}

// terminal is where a command reads and writes.
type terminal struct {
	in        io.Reader
	out, errs io.Writer
}

// run returns the exit code.
func (c command) run(args []string, t terminal) int {
	flags := newRequestFlags(c.name)
	path, err := flags.parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		flags.printUsage(t.out, c)
		return exitOK
	case err != nil:
		fmt.Fprintf(t.errs, "boundless %s: %v\nRun with %s -help for the flags.\n", c.name, err, c.name)
		return exitUsage
	}
	err = c.solve(path, flags, t)
	refusals, _ := errors.AsType[models.Refusals](err)
	if refusal, ok := errors.AsType[*models.Refusal](err); ok {
		refusals = models.Refusals{*refusal}
	}
	for _, refusal := range refusals {
		fmt.Fprintf(t.errs, "boundless %s: %s: %s\n", c.name, flags.blame(refusal.Pointer, path), refusal.Detail)
	}
	if err == nil {
		return exitOK
	}
	if refusals == nil {
		fmt.Fprintf(t.errs, "boundless %s: %v\n", c.name, err)
	}
	return exitFailure
}

func (c command) solve(path string, flags *requestFlags, t terminal) error {
	document, err := flags.document()
	if err != nil {
		return err
	}
	file, err := readQuotes(path, t.in)
	if err != nil {
		return err
	}
	start, request := time.Now(), &wire.ChainRequest{ForFit: c.forFit}
	if err := request.Read(new(jsonio.Tree), document, file, commandLimits()); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	clearProgress := showProgress(request, t.errs)
	summary, err := c.answer(ctx, engine.New(engine.Config{Pool: pool.New(pool.Config{BufferBytes: math.MaxInt32})}), request, t.out)
	if clearProgress(); err != nil {
		return err
	}
	for _, warning := range request.Warnings {
		fmt.Fprintf(t.errs, "warning (%s): %s\n", warning.Code, warning.Message)
	}
	fmt.Fprintf(t.errs, "%s, in %.2g s\n", summary, time.Since(start).Seconds())
	return nil
}

// readQuotes reads a file, or standard input for "-", and inflates it if it is gzipped.
func readQuotes(path string, stdin io.Reader) ([]byte, error) {
	const largest = 256 << 20
	source := stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		source = file
	}
	content, err := io.ReadAll(io.LimitReader(source, largest+1))
	if inflater, notGzip := gzip.NewReader(bytes.NewReader(content)); err == nil && notGzip == nil {
		content, err = io.ReadAll(io.LimitReader(inflater, largest+1))
	}
	if err == nil && len(content) > largest {
		err = fmt.Errorf("it is over the limit of %d MiB", largest>>20)
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return content, nil
}

// showProgress keeps a percentage on the last line of a terminal, until what it returns is called.
func showProgress(request *wire.ChainRequest, errs io.Writer) (clearLine func()) {
	file, isFile := errs.(*os.File)
	if !isFile {
		return func() {}
	}
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return func() {}
	}
	var mutex sync.Mutex
	shown := -1
	request.Chain.Progress = func(done float64) {
		mutex.Lock()
		defer mutex.Unlock()
		if percent := int(100 * done); percent > shown {
			if shown = percent; percent < 100 {
				fmt.Fprintf(errs, "\r%3d%%", percent)
			} else { // the answer may go to the same terminal
				fmt.Fprint(errs, "\r    \r")
			}
		}
	}
	return func() { request.Chain.Progress(1) }
}
