package deploy

import (
	"encoding/json"
	"syscall"
	"testing"

	"boundless/bench/rig"
)

func TestLosingAReplicaLosesNoRequest(t *testing.T) {
	r := newRig(t)
	for _, c := range []struct {
		name           string
		signal         syscall.Signal
		retries, loses bool
		exitCode       int
	}{
		{"SIGTERM with retries off", syscall.SIGTERM, false, false, 0},
		{"SIGKILL with the shipped retries", syscall.SIGKILL, true, false, -1},
		{"control: SIGKILL with retries off does lose some", syscall.SIGKILL, false, true, -1},
	} {
		t.Run(c.name, func(t *testing.T) {
			f, err := r.Failover(c.signal, c.retries)
			must(t, err)
			if lost := !f.Quotes.Only() || !f.Heavy.Only(); lost != c.loses || f.ExitCode != c.exitCode {
				t.Errorf("exit code %d\nquotes: %v %s\nheavy: %v %s", f.ExitCode, f.Quotes, f.Quotes.Failure, f.Heavy, f.Heavy.Failure)
			}
		})
	}
}

func TestBalancerPassesPricesAndHidesMetrics(t *testing.T) {
	c, err := newRig(t).Cluster(true)
	must(t, err)
	expectPrice(t, c.Balancer.URL)
	if _, err := rig.Get(c.Balancer.URL + "/metrics"); err == nil {
		t.Error("/metrics is served through the balancer")
	}
	for _, replica := range c.Replicas {
		replica.Stop()
	}
	status, body, err := rig.Post(t.Context(), c.Balancer.URL, rig.Request{Path: "/v1/price"})
	if must(t, err); status != 503 || !json.Valid(body) {
		t.Errorf("with no replica: status %d and %s", status, body)
	}
}
