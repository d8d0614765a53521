// Package listener bounds the open connections, and makes idle and stalled ones give way to new ones.
package listener

import (
	"context"
	"crypto/tls"
	"net"
	"sync"
	"time"
)

const (
	// spares is how many connections may be open beyond the limit while all the others are at work, so that the probes get in.
	spares = 64
	// youngest is the least wait after which a connection may be closed: its request may be on its way.
	youngest = 50 * time.Millisecond
	// loyalty is how many times longer a connection may idle once it has brought a valid request.
	loyalty = 16
)

// Listener always accepts. At its limit it closes the connection that has the least claim to stay.
type Listener struct {
	net.Listener
	limit   int
	evicted func(net.Addr)
	start   time.Time
	closed  chan struct{}
	closing sync.Once

	mutex sync.Mutex
	open  []*Conn
	// weight is the sum of theirs, and byHost groups them by the client's address.
	weight int
	byHost map[string]*origin
}

// origin is what the connections from one address share.
type origin struct {
	// open counts them, under the listener's mutex.
	open int
	// turn is full while one of them waits out a headerTurn.
	turn chan struct{}
}

// New limits a listener. evicted hears of every connection that had to give way.
func New(inner net.Listener, limit int, evicted func(net.Addr)) *Listener {
	return &Listener{Listener: inner, limit: limit, evicted: evicted, start: time.Now(), closed: make(chan struct{}), byHost: map[string]*origin{}}
}

// Open counts the connections.
func (l *Listener) Open() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return len(l.open)
}

// Accept implements net.Listener.
func (l *Listener) Accept() (net.Conn, error) {
	inner, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	for l.makeRoom(1) > spares {
		select {
		case <-l.closed:
			_ = inner.Close()
			return nil, net.ErrClosed
		case <-time.After(youngest / 5):
		}
	}
	c := &Conn{Conn: inner, listener: l, weight: 1, closed: make(chan struct{})}
	c.host, _, _ = net.SplitHostPort(inner.RemoteAddr().String())
	c.since.Store(l.now())
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.byHost[c.host] == nil {
		l.byHost[c.host] = &origin{turn: make(chan struct{}, 1)}
	}
	c.origin, c.index, c.spare = l.byHost[c.host], len(l.open), l.weight >= l.limit
	l.open, l.weight, c.origin.open = append(l.open, c), l.weight+1, c.origin.open+1
	return c, nil
}

// Close implements net.Listener.
func (l *Listener) Close() error {
	l.closing.Do(func() { close(l.closed) })
	return l.Listener.Close()
}

func (l *Listener) now() int64 { return int64(time.Since(l.start)) }

// crowded reports whether more than half of the limit is taken.
func (l *Listener) crowded() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return 2*l.weight > l.limit
}

// makeRoom closes connections until that much weight fits, or none may be closed. It returns the excess that is left.
func (l *Listener) makeRoom(weight int) int {
	for {
		l.mutex.Lock()
		var victim *Conn
		excess := l.weight + weight - l.limit
		if excess > 0 {
			victim = l.weakest()
		}
		l.mutex.Unlock()
		if victim == nil {
			return excess
		}
		_ = victim.Close()
		l.evicted(victim.RemoteAddr())
	}
}

// weakest returns the connection that has waited longest for its client, counting the wait
// by its weight and by how many more its address has. None with a request at work is chosen.
func (l *Listener) weakest() (victim *Conn) {
	now, highest := l.now(), 0.0
	for _, c := range l.open {
		wait := now - c.since.Load()
		score := float64(wait) * float64(c.weight*c.origin.open)
		if c.proven.Load() {
			score /= loyalty
		}
		if score > highest && wait*int64(c.weight) >= int64(youngest) && c.working.Load() == 0 {
			victim, highest = c, score
		}
	}
	return victim
}

// reweigh sets a connection's weight. With 0 it forgets the connection.
func (l *Listener) reweigh(c *Conn, weight int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if c.weight == 0 {
		return
	}
	if l.weight, c.weight = l.weight+weight-c.weight, weight; weight > 0 {
		return
	}
	close(c.closed)
	last := len(l.open) - 1
	l.open[last].index = c.index
	l.open[c.index] = l.open[last]
	l.open[last], l.open = nil, l.open[:last]
	if c.origin.open--; c.origin.open == 0 {
		delete(l.byHost, c.host)
	}
}

type connKey struct{}

// Context is meant for http.Server.ConnContext. It lets From find the connection.
func Context(ctx context.Context, c net.Conn) context.Context {
	if secure, ok := c.(*tls.Conn); ok {
		c = secure.NetConn()
	}
	return context.WithValue(ctx, connKey{}, c)
}

// From returns the connection of a request's context, or nil if that came through no Listener.
func From(ctx context.Context) *Conn {
	c, _ := ctx.Value(connKey{}).(*Conn)
	return c
}
