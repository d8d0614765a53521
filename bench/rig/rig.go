// Package rig runs the real server, and HAProxy in front of it, on loopback and
// puts them under load. The load benchmarks and the deployment tests share it.
// It needs Linux, whose /proc it reads.
package rig

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

// Rig owns a temporary folder and the processes started through it.
type Rig struct {
	// Root is the project's folder, and Dir the temporary one.
	Root, Dir string
	// Env is added to the environment of the processes.
	Env       []string
	binary    string
	processes []*Process
}

// New returns a rig for the checkout that holds the working directory. The caller must Close it.
func New() (*Rig, error) {
	module, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "boundless").Output()
	if err != nil {
		return nil, fmt.Errorf("finding the module: %w", err)
	}
	dir, err := os.MkdirTemp("", "boundless-")
	return &Rig{Root: strings.TrimSpace(string(module)), Dir: dir}, err
}

// Close stops every process and removes the folder.
func (r *Rig) Close() error {
	for _, p := range slices.Backward(r.processes) {
		p.Stop()
	}
	return os.RemoveAll(r.Dir)
}

// Process is a program that serves HTTP.
type Process struct {
	// Addr is where it listens, and URL the same with its scheme.
	Addr, URL string
	command   *exec.Cmd
	log       string
	exited    chan struct{}
}

// Start runs a program, and waits until it answers readyPath at addr with 200.
func (r *Rig) Start(addr, readyPath, program string, args ...string) (*Process, error) {
	log, err := os.CreateTemp(r.Dir, "log-")
	if err != nil {
		return nil, err
	}
	defer log.Close()
	p := &Process{Addr: addr, URL: "http://" + addr, command: exec.Command(program, args...), log: log.Name(), exited: make(chan struct{})}
	if slices.Contains(args, "-tls-cert") {
		p.URL = "https://" + addr
	}
	p.command.Stdout, p.command.Stderr, p.command.Env = log, log, append(os.Environ(), r.Env...)
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	r.processes = append(r.processes, p)
	go func() {
		_ = p.command.Wait() // Wait reads the outcome from ProcessState
		close(p.exited)
	}()
	if err := p.awaitReady(readyPath); err != nil {
		return nil, fmt.Errorf("%s did not become ready: %w\n%s", program, err, p.Log())
	}
	return p, nil
}

// awaitReady gives up as soon as the process ends, as it does if its port is taken.
func (p *Process) awaitReady(path string) error {
	var ended error
	err := Eventually(func() error {
		select {
		case <-p.exited:
			ended = errors.New(p.command.ProcessState.String())
			return nil
		default:
			_, err := Get(p.URL + path)
			return err
		}
	})
	return errors.Join(ended, err)
}

// Signal sends a signal to the process.
func (p *Process) Signal(signal os.Signal) error { return p.command.Process.Signal(signal) }

// Wait returns the exit code, which is -1 after a fatal signal.
func (p *Process) Wait(ctx context.Context) (int, error) {
	select {
	case <-p.exited:
		return p.command.ProcessState.ExitCode(), nil
	case <-ctx.Done():
		return 0, errors.New("the process is still running")
	}
}

// Stop ends the process: by Ctrl-C, which buildah passes on to its container, and then by force.
func (p *Process) Stop() {
	_ = p.Signal(os.Interrupt) // fails only if it has ended already
	select {
	case <-p.exited:
	case <-time.After(3 * time.Second):
		_ = p.Signal(syscall.SIGKILL)
		<-p.exited
	}
}

// Log returns what the process has printed.
func (p *Process) Log() string {
	text, err := os.ReadFile(p.log)
	if err != nil {
		return err.Error()
	}
	return string(text)
}

// FreeAddr returns a loopback address on which nothing listens.
func FreeAddr() string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(fmt.Sprintf("no free port on loopback: %v", err))
	}
	defer listener.Close()
	return listener.Addr().String()
}

// Eventually calls try until it succeeds, and after 45 seconds returns its last error.
func Eventually(try func() error) error {
	deadline := time.Now().Add(45 * time.Second)
	for {
		if err := try(); err == nil || time.Now().After(deadline) {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// oneOff keeps no connection open, so that looking at a server does not change it.
var oneOff = &http.Client{Timeout: time.Minute, Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: AnyCertificate()}}

// AnyCertificate serves a client of a server that the rig has just started on loopback.
func AnyCertificate() *tls.Config { return &tls.Config{InsecureSkipVerify: true} }

// Get returns the body of a 200 answer.
func Get(url string) ([]byte, error) {
	status, body, err := read(oneOff.Get(url))
	if err == nil && status != http.StatusOK {
		err = fmt.Errorf("%s gave status %d: %.200s", url, status, body)
	}
	return body, err
}
