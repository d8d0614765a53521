package listener

import (
	"net"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// An unfinished header weighs as one more connection for each headerUnit bytes past
	// freeHeader, up to heaviest. Parsed into many small fields, that is as much memory.
	freeHeader, headerUnit, heaviest = 2 << 10, 512, 64
	// headerTurn is how long each further read of such a header waits in a crowded listener, one at a
	// time for each address. Parsing the 4 KiB of a read can take 0.3 ms, which no meter sees.
	headerTurn = 5 * time.Millisecond
	// byteCredit is the wait that a byte moved makes up for.
	byteCredit = time.Microsecond
)

// Conn is a connection that knows what its requests are doing. The methods that they call do nothing on a nil Conn.
type Conn struct {
	net.Conn
	listener *Listener
	host     string
	spare    bool
	origin   *origin
	closed   chan struct{}
	// The listener's mutex guards these two.
	index, weight int

	// requests counts those being served, and working those of them that do not wait for the client.
	requests, working atomic.Int32
	// since is when the wait for the client began. header counts the bytes read while no request was being served.
	since, header atomic.Int64
	proven        atomic.Bool

	sending sync.Mutex
	// answering is true once the answer has begun. Gone may have sent its first few bytes early.
	answering bool
	early     int
}

// Read implements net.Conn.
func (c *Conn) Read(into []byte) (int, error) {
	if excess := c.header.Load() - freeHeader; excess > 0 && c.requests.Load() == 0 {
		c.listener.reweigh(c, int(min(1+excess/headerUnit, heaviest)))
		if c.listener.makeRoom(0) > spares || !c.awaitTurn() {
			return 0, &net.OpError{Op: "read", Err: net.ErrClosed}
		}
	}
	n, err := c.Conn.Read(into)
	if c.requests.Load() == 0 {
		c.header.Add(int64(n))
	}
	c.credit(n)
	return n, err
}

// awaitTurn keeps strangers' long headers from taking the processors. It reports false if the connection closes first.
func (c *Conn) awaitTurn() bool {
	if c.proven.Load() || !c.listener.crowded() {
		return true
	}
	select {
	case c.origin.turn <- struct{}{}:
		time.Sleep(headerTurn)
		<-c.origin.turn
		return true
	case <-c.closed:
		return false
	}
}

// Write implements net.Conn.
func (c *Conn) Write(data []byte) (int, error) {
	c.sending.Lock()
	sent := min(c.early, len(data))
	c.answering, c.early = true, c.early-sent
	c.sending.Unlock()
	n, err := c.Conn.Write(data[sent:])
	c.credit(n)
	return sent + n, err
}

func (c *Conn) credit(bytes int) {
	const worthCounting = 1 << 10
	if bytes >= worthCounting {
		c.since.Store(min(c.since.Load()+int64(bytes)*int64(byteCredit), c.listener.now()))
	}
}

// Close implements net.Conn.
func (c *Conn) Close() error {
	c.listener.reweigh(c, 0)
	return c.Conn.Close()
}

// CloseWrite is how net/http gets a refusal to a client that is still sending.
func (c *Conn) CloseWrite() error {
	if half, ok := c.Conn.(interface{ CloseWrite() error }); ok {
		return half.CloseWrite()
	}
	return nil
}

// Begin says that a request's headers have arrived. End must follow.
func (c *Conn) Begin() {
	if c == nil {
		return
	}
	if c.requests.Add(1); c.header.Swap(0) > freeHeader {
		c.listener.reweigh(c, 1)
	}
	c.since.Store(c.listener.now())
}

// End undoes Begin.
func (c *Conn) End() {
	if c != nil {
		c.requests.Add(-1)
	}
}

// Work says that a request has all that it needs from its client, so that the connection must stay. Rest must follow.
func (c *Conn) Work(valid bool) {
	if c == nil {
		return
	}
	if c.working.Add(1); valid {
		c.proven.Store(true)
	}
	c.sending.Lock()
	c.answering = false
	c.sending.Unlock()
}

// Rest undoes Work.
func (c *Conn) Rest() {
	if c != nil {
		c.since.Store(c.listener.now())
		c.working.Add(-1)
	}
}

// Spare reports whether the connection is beyond the limit, and so should close after one request.
func (c *Conn) Spare() bool { return c != nil && c.spare }

// Serves reports whether a client with that many requests may use the connection. The spare ones are for the others.
func (c *Conn) Serves(requests int) bool { return !c.Spare() || requests <= max(c.listener.limit/2, 1) }

// Gone finds out whether a plain HTTP/1 client that has stopped sending has also
// stopped listening. Only a write can tell, so it sends the bytes with which
// every answer begins, one by one: a closed socket resets the first, and the next fails.
func (c *Conn) Gone(done <-chan struct{}) bool {
	const start = "HTTP/1."
	for i := range start {
		select {
		case <-done:
			return false
		case <-time.After(time.Millisecond << (2 * i)):
		}
		if begun, err := c.sendEarly(start[i]); begun || err != nil {
			return err != nil
		}
	}
	return false
}

func (c *Conn) sendEarly(next byte) (begun bool, err error) {
	c.sending.Lock()
	defer c.sending.Unlock()
	if !c.answering {
		_, err = c.Conn.Write([]byte{next})
		c.early++
	}
	return c.answering, err
}
