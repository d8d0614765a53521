package api

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"boundless/internal/engine"
	"boundless/internal/engine/pool"
)

func paddedCall(length int) string { return plainCall + strings.Repeat(" ", length-len(plainCall)) }

// streamed is a request of unstated length.
func streamed(body io.Reader) *http.Request {
	return httptest.NewRequest(http.MethodPost, "/v1/price", io.MultiReader(body))
}

func TestBodyLimitIsExact(t *testing.T) {
	const limit = 10_000
	s := New(Config{Limits: Limits{BodyBytes: limit}})
	for length, status := range map[int]int{limit: 200, limit + 1: 413, 3 * limit: 413} {
		body := paddedCall(length)
		expect(t, status, post(s, "/v1/price", body))
		expect(t, status, serve(s, streamed(strings.NewReader(body))))
		expect(t, status, serve(s, streamed(iotest.DataErrReader(strings.NewReader(body)))))
	}
}

func TestBatchAndNestingLimits(t *testing.T) {
	s := New(Config{Limits: Limits{BatchItems: 2}})
	expect(t, 200, post(s, "/v1/price/batch", batchOf(plainCall, plainCall)))
	expect(t, 413, post(s, "/v1/price/batch", batchOf(plainCall, plainCall, plainCall)))
	expect(t, 400, post(s, "/v1/price", strings.Repeat("[", 1<<20)))
}

func TestBrokenBodies(t *testing.T) {
	s := New(Config{})
	expect(t, 408, serve(s, streamed(iotest.ErrReader(os.ErrDeadlineExceeded))))
	expect(t, 400, serve(s, streamed(io.MultiReader(strings.NewReader(plainCall), iotest.ErrReader(io.ErrUnexpectedEOF)))))
}

func TestFullBuffersShedLargeRequestsAndPassSmallOnes(t *testing.T) {
	p := pool.New(pool.Config{BufferBytes: 1 << 20})
	s := New(Config{Engine: engine.New(engine.Config{Pool: p})})
	others := p.Open(t.Context(), nil, shareOf(s.clientAddress(newRequest(http.MethodGet, "/", ""))))
	if err := others.Keep(7 << 17); err != nil {
		t.Fatal(err)
	}
	large := batchOf(slices.Repeat([]string{plainCall}, 200)...)
	got := post(s, "/v1/price/batch", large)
	expect(t, 503, got)
	conform(t, http.MethodPost, "/v1/price/batch", got)
	expect(t, 200, post(s, "/v1/price", plainCall))
	others.Close()
	expect(t, 200, post(s, "/v1/price/batch", large))

	// Neither a body nor an answer that can never fit is worth a retry.
	expect(t, 413, post(s, "/v1/price", paddedCall(1<<20)))
	manyFaults := `{"greeks": [0` + strings.Repeat(",0", 99) + "]}"
	expect(t, 413, post(s, "/v1/price/batch", batchOf(slices.Repeat([]string{manyFaults}, 600)...)))
	if held := p.Stats().BufferedBytes; held != 0 {
		t.Errorf("%d bytes are still reserved", held)
	}
}

func TestPromisedBytesReserveNothing(t *testing.T) {
	s := New(Config{})
	var held int64
	request := streamed(readerFunc(func([]byte) (int, error) {
		held = s.engine.Pool().Stats().BufferedBytes
		return 0, errors.New("gone")
	}))
	request.ContentLength = s.limits.BodyBytes
	if serve(s, request); held == 0 || held > pool.SmallRequest {
		t.Errorf("%d bytes were reserved before any arrived", held)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(into []byte) (int, error) { return f(into) }

func TestClientThatSendsEverythingFirstStillHearsTheRefusal(t *testing.T) {
	server := httptest.NewServer(New(Config{Limits: Limits{BodyBytes: 8 << 20}}))
	defer server.Close()
	connection, err := net.Dial("tcp", server.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	body := paddedCall(24 << 20) // more than the sockets buffer
	if _, err := fmt.Fprintf(connection, "POST /v1/price HTTP/1.1\r\nHost: test\r\nContent-Length: %d\r\n\r\n%s", len(body), body); err != nil {
		t.Fatal(err)
	}
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("status %d", response.StatusCode)
	}
}

func gzipped(text string) string {
	var packed strings.Builder
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write([]byte(text))
	_ = packer.Close()
	return packed.String()
}

func TestGzippedBodies(t *testing.T) {
	s, body := New(Config{Limits: Limits{BodyBytes: 10_000}}), gzipped(plainCall)
	near(t, "price", expect(t, 200, post(s, "/v1/price", body, "Content-Encoding", "gzip")).Price, plainPrice, plainTolerance)
	expect(t, 200, post(s, "/v1/price", gzipped(paddedCall(10_000))))
	expect(t, 413, post(s, "/v1/price", gzipped(paddedCall(10_001))))
	for _, broken := range []string{plainCall, body[:5], body[:len(body)-3]} {
		if got := expect(t, 400, post(s, "/v1/price", broken, "Content-Encoding", "gzip")); got.Code != codeBrokenBody {
			t.Errorf("%q is refused as %s", broken, got.Code)
		}
	}
}

func TestLongAnswersAreGzippedOnRequest(t *testing.T) {
	s, long := New(Config{}), batchOf(slices.Repeat([]string{plainCall}, 300)...)
	got := post(s, "/v1/price/batch", long, "Accept-Encoding", "br, gzip;q=0.5")
	inflater, err := gzip.NewReader(got.Body)
	if err != nil || got.Header().Get("Content-Encoding") != "gzip" {
		t.Fatalf("%v with %v", err, got.Header())
	}
	if text, _ := io.ReadAll(inflater); len(decode(t, text).Results) != 300 {
		t.Errorf("got %.100s", text)
	}
	expect(t, 200, post(s, "/v1/price/batch", long, "Accept-Encoding", "gzip;q=0"))
	expect(t, 200, post(s, "/v1/price", plainCall, "Accept-Encoding", "gzip"))
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for body, want := range map[string]string{"type,strike\ncall,100\n": "CSV", plainCall + "\n" + plainCall: "JSON Lines", "": "empty"} {
		if got := expect(t, 400, post(New(Config{}), "/v1/price/batch", body)); !strings.Contains(got.Detail, want) {
			t.Errorf("%q is refused with %q", body, got.Detail)
		}
	}
}
