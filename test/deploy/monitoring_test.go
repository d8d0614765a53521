package deploy

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"boundless/bench/rig"
)

type expression struct{ Expr string }

// shippedQueries returns the expression of every alert and every panel.
func shippedQueries(t *testing.T) (alerts, panels []expression) {
	var rules struct {
		Groups []struct{ Rules []expression }
	}
	must(t, yaml.Unmarshal(readFile(t, "../../deploy/compose/alerts.yml"), &rules))
	for _, group := range rules.Groups {
		alerts = append(alerts, group.Rules...)
	}
	var dashboard struct {
		Panels []struct{ Targets []expression }
	}
	must(t, json.Unmarshal(readFile(t, "../../deploy/compose/grafana/dashboard.json"), &dashboard))
	for _, panel := range dashboard.Panels {
		panels = append(panels, panel.Targets...)
	}
	if len(alerts) == 0 || len(panels) == 0 {
		t.Fatalf("found %d alerts and %d queries of panels", len(alerts), len(panels))
	}
	return alerts, panels
}

// metricName finds the words with an underscore that are not functions, as no label here has one.
var metricName = regexp.MustCompile(`\b([a-z]+_\w+)(?:[^(\w]|$)`)

func TestPrometheusFindsAllThatAlertsAndPanelsName(t *testing.T) {
	r := newRig(t)
	c, err := r.Cluster(true)
	must(t, err)
	for _, replica := range c.Replicas {
		expectPrice(t, replica.URL)
	}
	_, err = r.Shipped("alerts.yml")
	must(t, err)
	config, err := r.Shipped("prometheus.yml", "replica1:8080", c.Replicas[0].Addr, "replica2:8080", c.Replicas[1].Addr, "haproxy:8404", c.StatisticsAddr)
	must(t, err)
	addr := rig.FreeAddr()
	prometheus, err := r.Start(addr, "/-/ready", "prometheus", "--config.file", config,
		"--web.listen-address", addr, "--storage.tsdb.path", filepath.Join(r.Dir, "data"))
	must(t, err)

	series := func(query string) int {
		body, err := rig.Get(prometheus.URL + "/api/v1/query?query=" + url.QueryEscape(strings.ReplaceAll(query, "$__rate_interval", "1m")))
		must(t, err)
		var answer struct{ Data struct{ Result []any } }
		must(t, json.Unmarshal(body, &answer))
		return len(answer.Data.Result)
	}
	// A rate needs two samples.
	must(t, rig.Eventually(func() error {
		if up := series("sum_over_time(up[1m]) >= 2"); up != 3 {
			return fmt.Errorf("%d of 3 targets were scraped twice:\n%s", up, prometheus.Log())
		}
		return nil
	}))

	alerts, panels := shippedQueries(t)
	for _, query := range slices.Concat(alerts, panels) {
		for _, match := range metricName.FindAllStringSubmatch(query.Expr, -1) {
			if series(match[1]) == 0 {
				t.Errorf("there is no metric %s, named in %s", match[1], query.Expr)
			}
		}
	}
	for _, panel := range panels {
		if series(panel.Expr) == 0 {
			t.Errorf("this panel would be empty: %s", panel.Expr)
		}
	}
	for _, alert := range alerts {
		if series(alert.Expr) > 0 {
			t.Errorf("this alert holds on a healthy service: %s", alert.Expr)
		}
	}
	if rules, err := rig.Get(prometheus.URL + "/api/v1/rules"); err != nil || strings.Count(string(rules), `"type":"alerting"`) != len(alerts) {
		t.Errorf("Prometheus did not load %d alerts: %v, %s", len(alerts), err, rules)
	}
}

func TestPromtool(t *testing.T) {
	command(t, "promtool", "check", "config", "../../deploy/compose/prometheus.yml")
	command(t, "promtool", "test", "rules", "testdata/alerts.yml")
}

func TestManualNamesEveryMetric(t *testing.T) {
	server, err := newRig(t).Server()
	must(t, err)
	expectPrice(t, server.URL)
	metrics, err := rig.Get(server.URL + "/metrics")
	must(t, err)
	manual := string(readFile(t, "../../docs/operations.md"))
	for _, match := range regexp.MustCompile(`# TYPE boundless_(\w+)`).FindAllStringSubmatch(string(metrics), -1) {
		if !strings.Contains(manual, "`"+match[1]+"`") {
			t.Errorf("docs/operations.md lacks %s", match[1])
		}
	}
}
