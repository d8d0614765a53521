package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/tls"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/encoding/unicode"

	"boundless/bench/rig"
)

// pressure is one way for a client to take more than its share. It lasts until the client's context ends.
type pressure struct {
	name, about string
	needsTLS    bool
	apply       func(*greedy)
}

var pressures = []pressure{
	{"no-grid", "ladders at zero volatility, with 1,000 dividends", false, func(g *greedy) {
		g.post(8, "/v1/ladder", `{"option":{"type":"put","payoff":"powered","power":2,"strike":100,"expiry":1,"exercise":"american"},"spots":[`+series(20, "%v", 80, 1)+
			`],"market":{"spot":100,"volatility":0,"rate":0.03,"dividends":[`+series(1000, `{"amount":0.01,"time":%v}`, 0, 1.0/1001)+`]}}`)
	}},
	{"surfaces", "64 clients with batches of surfaces of 170,000 values", false, func(g *greedy) {
		item := `{"option":{"type":"call","strike":100,"expiry":1},"greeks":[],"method":{"tolerance":1e-7},"market":{"spot":100,"rate":0.03,"local_volatility":{"times":[` +
			series(10_000, "%v", 0, 1e-4) + `],"spots":[` + series(17, "%v", 55, 5) + `],"values":[` + repeat(10_000, "["+repeat(17, "1")+"]") + `]}}}`
		g.post(64, "/v1/price/batch", "["+repeat(2, item)+"]")
	}},
	{"idle", "4,200 idle connections with no key", false, func(g *greedy) { g.hold(4200, "GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n") }},
	{"headers", "1,000 unfinished headers of 4,000 fields", false, func(g *greedy) {
		g.hold(1000, "GET /healthz HTTP/1.1\r\n"+strings.ReplaceAll(series(4000, "%v:\r\n", 0, 1), ",", ""))
	}},
	{"stalled", "uploads that stall", false, func(g *greedy) {
		var both sync.WaitGroup
		both.Go(func() { g.hold(8, head("/v1/price/batch", 32<<20)+strings.Repeat(" ", 16<<20+1)) })
		g.hold(256, head("/v1/price", 64<<10)+strings.Repeat(" ", 32<<10+1))
		both.Wait()
	}},
	{"unread", "clients that do not read their batches' answers", false, func(g *greedy) {
		body := rig.Batch(10_000, rig.Quote.One)(rand.New(rand.NewPCG(1, 1))).Body
		g.hold(32, head("/v1/price/batch", len(body))+string(body))
	}},
	{"heavy", "another key's heavy batches and requests on three assets", false, func(g *greedy) {
		const item = `{"option":{"type":"put","payoff":"min","strike":100,"expiry":1,"exercise":"american"},"method":{"tolerance":0.001},"market":{"rate":0.05,` +
			`"correlation":0.3,"assets":[{"spot":100,"volatility":0.3},{"spot":100,"volatility":0.3},{"spot":100,"volatility":0.3}]}}`
		var both sync.WaitGroup
		both.Go(func() { g.post(4, "/v1/price/batch", "["+repeat(100, item)+"]") })
		g.post(48, "/v1/price", item)
		both.Wait()
	}},
	{"desks", "chains of 50,000 American quotes, and books of 2,000 positions", false, func(g *greedy) {
		const market = `"market":{"spot":100,"rate":0.05,"volatility":0.3,"dividends":[{"time":0.1,"amount":1}]}`
		var both sync.WaitGroup
		both.Go(func() {
			g.post(4, "/v1/chain", `{"exercise":"american",`+market+`,"quotes":[`+series(50_000, `{"type":"put","strike":100,"price":12,"expiry":%v}`, 0.5, 1e-5)+`]}`)
		})
		g.post(4, "/v1/portfolio", `{`+market+`,"scenarios":{"spot_shifts":[`+series(20, "%v", -0.1, 0.01)+`]},"positions":[`+
			series(2000, `{"quantity":1,"option":{"type":"put","strike":100,"exercise":"american","expiry":%v}}`, 0.5, 1e-4)+`]}`)
		both.Wait()
	}},
	{"streams", "12 HTTP/2 connections whose streams do not read /metrics", true, (*greedy).unreadStreams},
	{"refusals", "batches of 10,000 items with long unknown names", false, func(g *greedy) {
		g.post(4, "/v1/price/batch", "["+repeat(10_000, "{"+series(40, `"`+strings.Repeat("volatility", 6)+`%v":0`, 0, 1)+"}")+"]")
	}},
	{"wide", "UTF-16 bodies of 30 MiB", false, func(g *greedy) {
		body, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`{"id":"` + strings.Repeat("콜", 15<<20) + `"}`)
		g.post(4, "/v1/price", body)
	}},
	{"inflating", "gzipped bodies that inflate past the limit", false, func(g *greedy) {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(make([]byte, 40<<20)) // a buffer takes everything
		_ = packer.Close()
		g.post(16, "/v1/price", packed.String())
	}},
}

const greedyKey = "greedy"

// greedy is the client that applies a pressure, to a server of the benchmark's own.
type greedy struct {
	ctx    context.Context
	server *rig.Process
	secure bool
}

// round is how long connections are held before new ones replace them.
const round = 10 * time.Second

func head(path string, length int) string {
	return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n", path, greedyKey, length)
}

func repeat(count int, item string) string {
	return strings.TrimSuffix(strings.Repeat(item+",", count), ",")
}

// series formats the numbers from one step past the start on, with commas between.
func series(count int, format string, start, step float64) string {
	items := make([]string, count)
	for i := range items {
		items[i] = fmt.Sprintf(format, start+step*float64(i+1))
	}
	return strings.Join(items, ",")
}

// post has so many clients send one body over and over. They wait a little, for the load shares its cores with the server.
func (g *greedy) post(clients int, path, body string) {
	header := bearer(greedyKey)
	header.Set("X-Timeout-Seconds", "5")
	rig.Load{Clients: clients, Next: always(rig.Request{Path: path, Body: []byte(body)}), Header: header, Pause: 250 * time.Millisecond}.Start(g.ctx, g.server.URL)()
}

// rounds calls f with a context for each round.
func (g *greedy) rounds(f func(context.Context)) {
	for g.ctx.Err() == nil {
		ctx, cancel := context.WithTimeout(g.ctx, round)
		f(ctx)
		<-ctx.Done()
		cancel()
	}
}

// hold opens connections, sends a text on each, and then neither sends nor reads. The server is free to close them.
func (g *greedy) hold(count int, text string) {
	sent := []byte(text)
	g.rounds(func(ctx context.Context) {
		for range count {
			connection, err := new(net.Dialer).DialContext(ctx, "tcp", g.server.Addr)
			if err != nil {
				return
			}
			context.AfterFunc(ctx, func() { _ = connection.Close() })
			if g.secure {
				_, _ = tls.Client(connection, rig.AnyCertificate()).Write(sent)
			} else {
				_, _ = connection.Write(sent)
			}
		}
	})
}

func (g *greedy) unreadStreams() {
	g.rounds(func(ctx context.Context) {
		for range 12 {
			transport := &http.Transport{
				TLSClientConfig: rig.AnyCertificate(), ForceAttemptHTTP2: true, MaxConnsPerHost: 1,
				HTTP2: &http.HTTP2Config{MaxReceiveBufferPerStream: 1, StrictMaxConcurrentRequests: true},
			}
			defer transport.CloseIdleConnections()
			for range 250 {
				go func() {
					request, _ := http.NewRequestWithContext(ctx, http.MethodGet, g.server.URL+"/metrics", nil)
					if response, err := transport.RoundTrip(request); err == nil {
						<-ctx.Done()
						_ = response.Body.Close()
					}
				}()
			}
		}
		<-ctx.Done()
	})
}
