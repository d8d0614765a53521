package listener

import (
	"errors"
	"io"
	"net"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// endless is a connection from that address whose client never stops sending.
type endless struct {
	net.Conn
	host byte
}

func (endless) Read(into []byte) (int, error) { return len(into), nil }
func (endless) Close() error                  { return nil }
func (e endless) RemoteAddr() net.Addr        { return &net.TCPAddr{IP: net.IPv4(192, 0, 2, e.host)} }

// arrivals is a listener that accepts what it was last given.
type arrivals struct {
	net.Listener
	next net.Conn
}

func (a *arrivals) Accept() (net.Conn, error) { return a.next, nil }

// longHeaders returns a connection from each host, which has sent just over freeHeader.
func longHeaders(t *testing.T, limit int, hosts ...byte) (conns []*Conn) {
	inner := &arrivals{}
	l := New(inner, limit, func(net.Addr) { t.Error("a connection was evicted") })
	for _, host := range hosts {
		inner.next = endless{host: host}
		c, err := l.Accept()
		if err == nil {
			_, err = io.ReadFull(c, make([]byte, freeHeader+1))
		}
		if err != nil {
			t.Fatal(err)
		}
		conns = append(conns, c.(*Conn))
	}
	return conns
}

func TestLongHeadersTakeTurnsInACrowdedListener(t *testing.T) {
	for name, test := range map[string]struct {
		limit  int
		hosts  []byte
		proven bool
		turns  time.Duration
	}{
		"one address":     {limit: 4, hosts: []byte{1, 1, 1}, turns: 3},
		"three addresses": {limit: 4, hosts: []byte{1, 2, 3}, turns: 1},
		"room to spare":   {limit: 6, hosts: []byte{1, 1, 1}},
		"known clients":   {limit: 4, hosts: []byte{1, 1, 1}, proven: true},
	} {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			var reads sync.WaitGroup
			for _, c := range longHeaders(t, test.limit, test.hosts...) {
				c.Work(test.proven)
				c.Rest()
				reads.Go(func() {
					if _, err := c.Read(make([]byte, 1)); err != nil {
						t.Errorf("%s: %v", name, err)
					}
				})
			}
			if reads.Wait(); time.Since(began) != test.turns*headerTurn {
				t.Errorf("%s: the reads took %v, want %d turns", name, time.Since(began), test.turns)
			}
		})
	}
}

func TestAClosedConnectionStopsWaitingForItsTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := longHeaders(t, 1, 1)[0]
		c.origin.turn <- struct{}{}
		time.AfterFunc(time.Second, func() { _ = c.Close() })
		if _, err := c.Read(make([]byte, 1)); !errors.Is(err, net.ErrClosed) {
			t.Errorf("the read returned %v", err)
		}
	})
}
