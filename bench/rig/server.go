package rig

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Server starts the project's server with default flags but for those given.
func (r *Rig) Server(flags ...string) (*Process, error) {
	if r.binary == "" {
		binary := filepath.Join(r.Dir, "boundless")
		if output, err := exec.Command("go", "build", "-C", r.Root, "-o", binary, "./cmd/server").CombinedOutput(); err != nil {
			return nil, fmt.Errorf("building the server: %w\n%s", err, output)
		}
		r.binary = binary
	}
	addr := FreeAddr()
	return r.Start(addr, "/readyz", r.binary, append([]string{"-addr", addr}, flags...)...)
}

// TLSFlags makes a certificate, and returns the flags that serve it.
func (r *Rig) TLSFlags() ([]string, error) {
	public, private, _ := ed25519.GenerateKey(nil) // the system's randomness does not fail
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	secret, _ := x509.MarshalPKCS8PrivateKey(private) // fails only on an unknown type
	path := filepath.Join(r.Dir, "server.pem")
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret})...)
	return []string{"-tls-cert", path, "-tls-key", path}, errors.Join(err, os.WriteFile(path, text, 0o600))
}

// Usage is what a server has consumed so far.
type Usage struct {
	// CPU is user and system time, to 10 ms.
	CPU                  time.Duration
	ResidentMiB, PeakMiB float64
	Goroutines           int
}

// Usage reads the server's own metrics, and its peak memory from the kernel.
func (p *Process) Usage() (Usage, error) {
	metrics, err := Get(p.URL + "/metrics")
	if err != nil {
		return Usage{}, err
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	if err != nil {
		return Usage{}, err
	}
	values := map[string]float64{}
	for line := range strings.Lines(string(metrics) + string(status)) {
		if fields := strings.Fields(line); len(fields) > 1 {
			if value, err := strconv.ParseFloat(fields[1], 64); err == nil {
				values[fields[0]] = value
			}
		}
	}
	value := func(name string) float64 {
		if _, ok := values[name]; !ok {
			err = fmt.Errorf("the server reports no %s", name)
		}
		return values[name]
	}
	usage := Usage{
		CPU:         time.Duration(value("process_cpu_seconds_total") * float64(time.Second)),
		ResidentMiB: value("VmRSS:") / 1024,
		PeakMiB:     value("VmHWM:") / 1024,
		Goroutines:  int(value("go_goroutines")),
	}
	return usage, err
}

// Spent returns the CPU time that the server takes while work runs.
func (p *Process) Spent(work func()) (time.Duration, error) {
	before, err := p.Usage()
	if err != nil {
		return 0, err
	}
	work()
	after, err := p.Usage()
	return after.CPU - before.CPU, err
}
