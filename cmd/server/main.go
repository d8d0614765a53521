// Command server runs Boundless, the option-pricing service. Run it with -help for its flags.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
)

// The exit codes.
const (
	exitOK = iota
	exitFailure
	exitUsage
)

func main() {
	for _, c := range commands {
		if len(os.Args) > 1 && os.Args[1] == c.name {
			os.Exit(c.run(os.Args[2:], terminal{os.Stdin, os.Stdout, os.Stderr}))
		}
	}
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	os.Exit(run(os.Args[1:], os.Environ(), signals, os.Stdout, os.Stderr))
}

func run(args, environ []string, signals <-chan os.Signal, stdout, stderr io.Writer) int {
	o, err := parseOptions(args, environ)
	switch {
	case errors.Is(err, flag.ErrHelp):
		printUsage(stdout)
		return exitOK
	case err != nil:
		fmt.Fprintf(stderr, "boundless: %v\nRun with -help for the flags.\n", err)
		return exitUsage
	case o.version:
		build := buildInfo()
		fmt.Fprintf(stdout, "boundless %s (revision %s, %s, %s/%s, %s kernels)\n",
			build.Version, build.Revision, runtime.Version(), runtime.GOOS, runtime.GOARCH, build.Kernel)
		return exitOK
	case o.healthcheck:
		err = checkHealth(o)
	default:
		err = serve(o, newLogger(o, stderr), signals)
	}
	if err != nil {
		fmt.Fprintf(stderr, "boundless: %v\n", err)
		return exitFailure
	}
	return exitOK
}
