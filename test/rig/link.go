package rig

import (
	"bytes"
	"io"
	"net"
	"slices"
	"sync"
	"testing"
)

// Link is a loopback proxy that a test can cut. With several targets it takes
// them in turn, as a Kubernetes Service does.
type Link struct {
	Address string

	mu      sync.Mutex
	targets []string
	turn    int
	open    map[net.Conn]bool
	state   LinkState
	held    []string
	// withdrawn has the targets that get no new connection.
	withdrawn map[string]bool
}

// LinkState is what a Link does with a new connection.
type LinkState int

// A link passes connections, closes them, or accepts them and says nothing.
const (
	Up LinkState = iota
	Down
	Silent
)

// NewLink starts a link that lasts as long as the test.
func NewLink(t testing.TB, targets ...string) *Link {
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	l := &Link{Address: listener.Addr().String(), targets: targets, open: map[net.Conn]bool{}, withdrawn: map[string]bool{}}
	t.Cleanup(func() { _ = listener.Close(); l.Set(Down) })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.pass(client)
		}
	}()
	return l
}

// Set cuts every open connection, and treats new ones as told.
func (l *Link) Set(state LinkState) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.state = state
	for conn := range l.open {
		_ = conn.Close()
	}
	clear(l.open)
}

func (l *Link) setWithdrawn(target string, withdrawn bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.withdrawn[target] = withdrawn
}

// Hold keeps every request that has one of the texts from arriving.
func (l *Link) Hold(texts ...string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.held = texts
}

// filter is the way to a target, which a request that is held does not take.
type filter struct {
	link   *Link
	target io.Writer
}

func (f filter) Write(p []byte) (int, error) {
	f.link.mu.Lock()
	held := slices.ContainsFunc(f.link.held, func(text string) bool { return bytes.Contains(p, []byte(text)) })
	f.link.mu.Unlock()
	if held {
		return len(p), nil
	}
	return f.target.Write(p)
}

func (l *Link) pass(client net.Conn) {
	l.mu.Lock()
	l.turn++
	state, turn := l.state, l.turn
	targets := slices.DeleteFunc(slices.Clone(l.targets), func(target string) bool { return l.withdrawn[target] })
	l.open[client] = true
	l.mu.Unlock()
	if state == Silent {
		return
	}
	defer client.Close()
	for i := 0; i < len(targets) && state == Up; i++ {
		if server, err := net.Dial("tcp", targets[(turn+i)%len(targets)]); err == nil {
			go func() { _, _ = io.Copy(filter{l, server}, client); _ = server.Close() }()
			_, _ = io.Copy(client, server)
			return
		}
	}
}
