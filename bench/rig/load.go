package rig

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// Request is a body and the route that it is posted to.
type Request struct {
	Path string
	Body []byte
}

// Lost is the status of a request that got no whole answer.
const Lost = 0

// Post sends one request on a connection of its own.
func Post(ctx context.Context, url string, request Request) (status int, body []byte, err error) {
	return post(ctx, oneOff, url, request, nil)
}

func post(ctx context.Context, client *http.Client, url string, request Request, header http.Header) (int, []byte, error) {
	// Hiding the reader's type leaves GetBody unset, so net/http cannot retry and mask a loss.
	r, err := http.NewRequestWithContext(ctx, http.MethodPost, url+request.Path, io.NopCloser(bytes.NewReader(request.Body)))
	if err != nil {
		return Lost, nil, err
	}
	r.ContentLength = int64(len(request.Body))
	r.Header.Set("Accept-Encoding", "identity")
	maps.Copy(r.Header, header)
	return read(client.Do(r))
}

func read(response *http.Response, err error) (int, []byte, error) {
	if err != nil {
		return Lost, nil, err
	}
	defer response.Body.Close()
	body := bytes.NewBuffer(make([]byte, 0, max(response.ContentLength, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(response.Body); err != nil {
		return Lost, nil, err
	}
	return response.StatusCode, body.Bytes(), nil
}

// Load is a number of clients, each on a connection of its own, that send one request after another.
type Load struct {
	Clients int
	// Next makes a request. Each client has its own random numbers, derived from Seed.
	Next   func(*rand.Rand) Request
	Seed   uint64
	Header http.Header
	// Pause is the time from an answer to the next request.
	Pause time.Duration
	// Inspect, if set, sees every answer, from all clients at once.
	Inspect func(request Request, status int, body []byte, took time.Duration)
}

// Start sends requests until ctx ends. The function that it returns waits for
// the last of them to be answered.
func (l Load) Start(ctx context.Context, url string) func() Tally {
	tally := Tally{Statuses: map[int]int{}}
	var mutex sync.Mutex
	var clients sync.WaitGroup
	for id := range uint64(l.Clients) {
		clients.Go(func() {
			client := &http.Client{Timeout: time.Minute, Transport: &http.Transport{TLSClientConfig: AnyCertificate()}}
			defer client.CloseIdleConnections()
			random := rand.New(rand.NewPCG(l.Seed, id))
			for ctx.Err() == nil {
				request, start := l.Next(random), time.Now()
				status, body, err := post(context.WithoutCancel(ctx), client, url, request, l.Header)
				took := time.Since(start)
				if err != nil {
					body = []byte(err.Error())
				}
				if l.Inspect != nil {
					l.Inspect(request, status, body, took)
				}
				mutex.Lock()
				tally.add(status, body, took)
				mutex.Unlock()
				time.Sleep(l.Pause)
			}
		})
	}
	return func() Tally {
		clients.Wait()
		slices.Sort(tally.latencies)
		return tally
	}
}

// Tally is the outcome of a load.
type Tally struct {
	// Statuses counts the answers by status.
	Statuses map[int]int
	// Failure is the start of the first answer that was not 200.
	Failure   string
	latencies []time.Duration
}

func (t *Tally) add(status int, body []byte, took time.Duration) {
	t.Statuses[status]++
	t.latencies = append(t.latencies, took)
	if status != http.StatusOK && t.Failure == "" {
		t.Failure = fmt.Sprintf("%.300s", body)
	}
}

// Count is how many requests were sent.
func (t Tally) Count() int { return len(t.latencies) }

// Only says whether some answers were 200, and all the others had one of these statuses.
func (t Tally) Only(others ...int) bool {
	allowed := t.Statuses[http.StatusOK]
	for _, status := range others {
		allowed += t.Statuses[status]
	}
	return t.Statuses[http.StatusOK] > 0 && allowed == t.Count()
}

// Quantile is the latency that this share of the requests stayed within.
func (t Tally) Quantile(share float64) time.Duration {
	if t.Count() == 0 {
		return 0
	}
	return t.latencies[min(int(share*float64(t.Count())), t.Count()-1)]
}

func (t Tally) String() string {
	var parts []string
	for _, status := range slices.Sorted(maps.Keys(t.Statuses)) {
		if status == Lost {
			parts = append(parts, fmt.Sprintf("%d lost", t.Statuses[status]))
		} else {
			parts = append(parts, fmt.Sprintf("%d of status %d", t.Statuses[status], status))
		}
	}
	return strings.Join(parts, ", ")
}
