package main

import (
	"bufio"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const quote = `{"option":{"type":"call","strike":100,"expiry":1},"market":{"spot":100,"volatility":0.3,"rate":0.03}}`

// instance is a server running in this process, on a free loopback port.
type instance struct {
	t         *testing.T
	url, addr string
	client    *http.Client
	signals   chan os.Signal
	done      chan struct{}
	code      int

	mutex sync.Mutex
	log   strings.Builder
}

func launch(t *testing.T, environ []string, args ...string) *instance {
	s := &instance{t: t, client: &http.Client{Transport: &http.Transport{}}, signals: make(chan os.Signal, 4), done: make(chan struct{})}
	go func() {
		defer close(s.done)
		s.code = run(append([]string{"-addr", "127.0.0.1:0"}, args...), environ, s.signals, s, s)
	}()
	t.Cleanup(func() {
		s.client.CloseIdleConnections()
		s.signals <- os.Interrupt
		s.exitCode()
	})
	found := s.logged(`"listening","url":"(https?://([^"]+))`)
	s.url, s.addr = found[1], found[2]
	return s
}

func (s *instance) Write(line []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.log.Write(line)
}

func (s *instance) logText() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.log.String()
}

// logged waits for the log to match.
func (s *instance) logged(pattern string) []string {
	s.t.Helper()
	wanted := regexp.MustCompile(pattern)
	for start := time.Now(); time.Since(start) < 20*time.Second; time.Sleep(time.Millisecond) {
		if found := wanted.FindStringSubmatch(s.logText()); found != nil {
			return found
		}
	}
	s.t.Fatalf("no %s in the log:\n%s", pattern, s.logText())
	return nil
}

func (s *instance) exitCode() int {
	s.t.Helper()
	select {
	case <-s.done:
	case <-time.After(20 * time.Second):
		s.t.Fatalf("the server did not stop:\n%s", s.logText())
	}
	return s.code
}

// expect posts body, or gets if there is none, and reports whether the server asked to close the connection.
func (s *instance) expect(want int, path, body, key string) (closed bool) {
	s.t.Helper()
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	must(s.t, err)
	request.Header.Set("Authorization", "Bearer "+key)
	response, err := s.client.Do(request)
	must(s.t, err)
	defer response.Body.Close()
	if answer, err := io.ReadAll(response.Body); err != nil || response.StatusCode != want {
		s.t.Errorf("%s: got %d, %v, %.300s; want %d", path, response.StatusCode, err, answer, want)
	}
	return response.Close
}

func (s *instance) dial() net.Conn {
	connection, err := net.Dial("tcp", s.addr)
	must(s.t, err)
	must(s.t, connection.SetDeadline(time.Now().Add(20*time.Second)))
	s.t.Cleanup(func() { connection.Close() })
	return connection
}

// inFlight starts a request that the handler is waiting on, and returns a function that completes it.
func (s *instance) inFlight() (finish func() (status int)) {
	connection := s.dial()
	answers := bufio.NewReader(connection)
	status := func() int {
		response, err := http.ReadResponse(answers, nil)
		must(s.t, err)
		defer response.Body.Close()
		return response.StatusCode
	}
	fmt.Fprintf(connection, "POST /v1/price HTTP/1.1\r\nHost: test\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(quote))
	if got := status(); got != http.StatusContinue {
		s.t.Fatalf("got status %d before the body", got)
	}
	return func() int {
		fmt.Fprint(connection, quote)
		return status()
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func healthcheck(args ...string) int {
	return run(append(args, "-healthcheck"), nil, nil, io.Discard, io.Discard)
}

func TestDrainServesOnWhileNotReady(t *testing.T) {
	s := launch(t, nil, "-drain-delay", "1h")
	_, port, _ := strings.Cut(s.addr, ":")
	if s.expect(200, "/v1/price", quote, "") || healthcheck("-addr", ":"+port) != exitOK {
		t.Error("before the drain: want a kept connection and a passing health check")
	}
	s.signals <- syscall.SIGTERM
	s.signals <- syscall.SIGTERM
	s.logged("draining")
	s.expect(503, "/readyz", "", "")
	s.expect(200, "/healthz", "", "")
	if !s.expect(200, "/v1/price", quote, "") || healthcheck("-addr", s.addr) != exitFailure {
		t.Error("during the drain: want Connection: close and a failing health check")
	}
	s.signals <- os.Interrupt
	if code := s.exitCode(); code != exitOK {
		t.Errorf("exit code %d", code)
	}
}

func TestRequestsInFlightFinish(t *testing.T) {
	for signal, delay := range map[os.Signal]string{syscall.SIGTERM: "10ms", os.Interrupt: "1h"} {
		s := launch(t, nil, "-drain-delay", delay)
		finish := s.inFlight()
		s.signals <- signal
		s.logged("finishing")
		if status, code := finish(), s.exitCode(); status != 200 || code != exitOK {
			t.Errorf("%v: status %d and exit code %d", signal, status, code)
		}
	}
}

func TestSecondInterruptGivesUp(t *testing.T) {
	s := launch(t, nil)
	s.inFlight()
	s.signals <- os.Interrupt
	s.signals <- os.Interrupt
	if code := s.exitCode(); code != exitFailure {
		t.Errorf("exit code %d", code)
	}
}

func TestKeysComeFromFileAndEnvironmentAndAreNotLogged(t *testing.T) {
	file := writeFile(t, "\uFEFF# rates desk\r\nsecret-1\r\n\r\n")
	s := launch(t, []string{"BOUNDLESS_API_KEYS=secret-2, secret-3"}, "-api-keys-file", file, "-log-level", "debug")
	for key, status := range map[string]int{"secret-1": 200, "secret-2": 200, "secret-3": 200, "secret-4": 401, "": 401} {
		s.expect(status, "/v1/price", quote, key)
	}
	s.expect(200, "/readyz", "", "")
	s.logged("/readyz")
	if strings.Contains(s.logText(), "secret") {
		t.Errorf("a key is in the log:\n%s", s.logText())
	}
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	must(t, err)
	flags := []string{
		"-tls-cert", writeFile(t, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))),
		"-tls-key", writeFile(t, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))),
	}
	s := launch(t, nil, flags...)
	s.client = donor.Client()
	s.expect(200, "/v1/price", quote, "")
	if code := healthcheck(append(flags, "-addr", s.addr)...); code != exitOK {
		t.Errorf("health check: exit code %d", code)
	}
	if tls.Client(s.dial(), &tls.Config{InsecureSkipVerify: true, MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}).Handshake() == nil {
		t.Error("TLS 1.1 was accepted")
	}
}

func TestProfilerIsOnItsOwnAddressOnly(t *testing.T) {
	s := launch(t, nil, "-pprof-addr", "127.0.0.1:0")
	s.expect(404, "/debug/pprof/", "", "")
	s.url = s.logged(`"profiling","url":"(http://[^/]+)`)[1]
	s.expect(200, "/debug/pprof/goroutine", "", "")
	s.expect(404, "/v1/price", quote, "")
}

func TestLimitsReachTheirParts(t *testing.T) {
	s := launch(t, nil, "-max-body", "1KiB", "-max-batch", "2", "-max-header", "1KiB", "-max-work", "1ns")
	s.expect(413, "/v1/price", quote+strings.Repeat(" ", 1024), "")
	s.expect(413, "/v1/price/batch", `{"requests":[{},{},{}]}`, "")
	s.expect(422, "/v1/price", quote, "")
	s.expect(431, "/healthz", "", strings.Repeat("k", 16<<10))
	s.expect(431, "/v1/schemes", "", strings.Repeat("k", 1<<10))
}

func TestSlowAndIdleClientsAreDropped(t *testing.T) {
	for flag, sent := range map[string]string{
		"-read-header-timeout": "GET /healthz HTTP/1.1\r\n",
		"-read-timeout":        "POST /v1/price HTTP/1.1\r\nHost: test\r\nContent-Length: 100\r\n\r\n{",
		"-idle-timeout":        "GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n",
	} {
		s := launch(t, nil, "-read-header-timeout", "1h", "-read-timeout", "1h", flag, "50ms")
		connection := s.dial()
		fmt.Fprint(connection, sent)
		if _, err := io.ReadAll(connection); os.IsTimeout(err) {
			t.Errorf("%s: the connection stayed open", flag)
		}
	}
}

func TestIdleConnectionGivesWay(t *testing.T) {
	s := launch(t, nil, "-max-connections", "2")
	oldest, _ := s.dial(), s.dial()
	time.Sleep(100 * time.Millisecond)
	s.expect(200, "/v1/price", quote, "")
	if _, err := oldest.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("the oldest connection was not closed: %v", err)
	}
	s.logged("to make room")
}

const heavyQuote = `{"method":{"scheme":"explicit","grid":{"step":%v}},"greeks":[],` +
	`"option":{"type":"call","strike":100,"expiry":1},"market":{"spot":100,"volatility":0.3,"rate":0.03}}`

// send posts a request on a connection of its own, and reads nothing.
func (s *instance) send(body, key string) net.Conn {
	connection := s.dial()
	fmt.Fprintf(connection, "POST /v1/price HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n%s", key, len(body), body)
	return connection
}

func TestProbesAndOtherKeysPassConnectionsAtWork(t *testing.T) {
	s := launch(t, []string{"BOUNDLESS_API_KEYS=one,two"}, "-max-connections", "1", "-max-work", "1h")
	heavy := s.send(fmt.Sprintf(heavyQuote, 0.02), "one")
	defer heavy.Close()
	s.metric(`boundless_lane_running{lane="heavy"} 1`)
	s.expect(200, "/readyz", "", "")
	s.expect(200, "/v1/price", quote, "two")
	s.expect(503, "/v1/price", quote, "one")
}

func TestHalfClosedClientGetsItsAnswer(t *testing.T) {
	s := launch(t, nil)
	for _, body := range []string{quote, fmt.Sprintf(heavyQuote, 0.15)} {
		connection := s.send(body, "")
		must(t, connection.(*net.TCPConn).CloseWrite())
		if answer, err := io.ReadAll(connection); err != nil || !strings.HasPrefix(string(answer), "HTTP/1.1 200 OK\r\n") {
			t.Errorf("got %.60q, %v", answer, err)
		}
	}
}

func TestDeadlineCutsASlowBody(t *testing.T) {
	connection := launch(t, nil, "-read-timeout", "1h").dial()
	fmt.Fprint(connection, "POST /v1/price HTTP/1.1\r\nHost: test\r\nX-Timeout-Seconds: 0.02\r\nContent-Length: 100\r\n\r\n{")
	if answer, err := io.ReadAll(connection); err != nil || !strings.HasPrefix(string(answer), "HTTP/1.1 408") {
		t.Errorf("got %.60q, %v", answer, err)
	}
}

func TestHangUpReloadsKeysAndKeepsThemIfTheFileIsBad(t *testing.T) {
	file := writeFile(t, "old\n")
	s := launch(t, nil, "-api-keys-file", file)
	must(t, os.WriteFile(file, []byte("new label=rates\n"), 0o600))
	s.signals <- syscall.SIGHUP
	s.logged("reloaded")
	s.expect(401, "/v1/price", quote, "old")
	must(t, os.WriteFile(file, nil, 0o600))
	s.signals <- syscall.SIGHUP
	s.logged("reload failed.*holds no key")
	s.expect(200, "/v1/price", quote, "new")
	s.metric(`boundless_key_requests_total{code="200",key="rates"} 1`)
	s.metric("boundless_reload_failed 1")
}

func TestHangUpReloadsTheCertificate(t *testing.T) {
	certificate, key := writeFile(t, ""), writeFile(t, "")
	issue := func(serial int64) {
		public, private, err := ed25519.GenerateKey(nil)
		must(t, err)
		template := &x509.Certificate{SerialNumber: big.NewInt(serial)}
		signed, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
		must(t, err)
		secret, err := x509.MarshalPKCS8PrivateKey(private)
		must(t, err)
		must(t, os.WriteFile(certificate, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}), 0o600))
		must(t, os.WriteFile(key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600))
	}
	issue(1)
	s := launch(t, nil, "-tls-cert", certificate, "-tls-key", key)
	issue(2)
	s.signals <- syscall.SIGHUP
	s.logged("reloaded")
	client := tls.Client(s.dial(), &tls.Config{InsecureSkipVerify: true})
	must(t, client.Handshake())
	if serial := client.ConnectionState().PeerCertificates[0].SerialNumber.Int64(); serial != 2 {
		t.Errorf("certificate %d is in force", serial)
	}
	must(t, client.Close())
}

// metric waits for /metrics to hold the line.
func (s *instance) metric(line string) {
	s.t.Helper()
	var text []byte
	for start := time.Now(); time.Since(start) < 20*time.Second; time.Sleep(2 * time.Millisecond) {
		response, err := s.client.Get(s.url + "/metrics")
		must(s.t, err)
		text, err = io.ReadAll(response.Body)
		must(s.t, errors.Join(err, response.Body.Close()))
		if strings.Contains(string(text), "\n"+line+"\n") {
			return
		}
	}
	s.t.Fatalf("no %s in:\n%s", line, text)
}

func TestOverloadShedsHeavyWorkAndPassesQuotes(t *testing.T) {
	s := launch(t, nil, "-workers", "1", "-queue-length", "1", "-max-work", "1h")
	heavy := strings.TrimSuffix(quote, "}") + `,"method":{"scheme":"explicit","grid":{"step":0.04}}}`
	var clients []net.Conn
	for _, state := range []string{"lane_running", "queue_depth"} {
		client := s.dial()
		clients = append(clients, client)
		fmt.Fprintf(client, "POST /v1/price HTTP/1.1\r\nHost: test\r\nContent-Length: %d\r\n\r\n%s", len(heavy), heavy)
		s.metric("boundless_" + state + `{lane="heavy"} 1`)
	}
	s.expect(503, "/v1/price", heavy, "")
	s.expect(200, "/v1/price", quote, "")
	s.metric(`boundless_requests_shed_total{lane="heavy",reason="length"} 1`)
	for _, client := range clients {
		must(t, client.Close())
	}
	s.metric(`boundless_lane_running{lane="heavy"} 0`)
	s.metric(`boundless_queue_wait_seconds_count{lane="heavy"} 1`)
}
