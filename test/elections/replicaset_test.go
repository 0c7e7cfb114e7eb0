package elections_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/test/rig"
)

// replicaSet is three servers. Members and clients reach each through a proxy, so that one can be cut off.
type replicaSet struct {
	*testing.T
	members []*member
	cutOff  atomic.Pointer[member]
}

type member struct {
	*rig.Mongod
	// host is the address of its proxy, by which the set knows it.
	host   string
	direct *mongo.Client
}

// newReplicaSet takes the time without a heartbeat after which members hold an election.
func newReplicaSet(t *testing.T, electionTimeout time.Duration) *replicaSet {
	rs := &replicaSet{T: t}
	var hosts []string
	for i := range 3 {
		m := &member{Mongod: rig.NewMongod(t, "--replSet=rs", "--networkMessageCompressors=disabled")}
		m.direct = rig.Connect(t, "mongodb://"+m.Address+"/?directConnection=true&heartbeatFrequencyMS=500")
		m.host = rs.proxy(m)
		rs.members, hosts = append(rs.members, m), append(hosts, fmt.Sprintf(`{"_id": %d, "host": %q}`, i, m.host))
	}
	rig.Must(rig.Admin(rs.members[0].direct, `{"replSetInitiate": {"_id": "rs", "members": [%s],
		"settings": {"electionTimeoutMillis": %d, "heartbeatIntervalMillis": %d}}}`,
		strings.Join(hosts, ","), electionTimeout.Milliseconds(), electionTimeout.Milliseconds()/5))
	rs.awaitHealth()
	return rs
}

func (rs *replicaSet) storage() rig.Storage {
	var hosts []string
	for _, m := range rs.members {
		hosts = append(hosts, m.host)
	}
	uri := "mongodb://" + strings.Join(hosts, ",") + "/marina?replicaSet=rs"
	return rig.Storage{Data: rs.TempDir(), MongoDB: uri, Timeout: 3500 * time.Millisecond}
}

func (m *member) is(state string) bool {
	hello, err := rig.Admin(m.direct, `{"hello": 1}`)
	yes, _ := hello.Lookup(state).BooleanOK()
	return err == nil && yes
}

// write returns nil if writes reach so many members within a time. It takes a few,
// because for a while after a member has frozen each waits for a heartbeat.
func (m *member) write(ctx context.Context, members int, within time.Duration) error {
	command := rig.BSON(`{"insert": "writes", "documents": [{}], "writeConcern": {"w": %d, "wtimeout": %d}}`,
		members, within.Milliseconds())
	for range 3 {
		if err := m.direct.Database("health").RunCommand(ctx, command).Err(); err != nil {
			return err
		}
	}
	return nil
}

// awaitPrimary waits until one of some members is the primary, and returns it.
func (rs *replicaSet) awaitPrimary(among []*member) (primary *member) {
	rs.Helper()
	rig.Eventually(rs, 2*time.Minute, func() error {
		i := slices.IndexFunc(among, func(m *member) bool { return m.is("isWritablePrimary") })
		if i < 0 {
			return errors.New("there is no primary")
		}
		primary = among[i]
		return nil
	})
	return primary
}

// awaitHealth waits until a write reaches all three members, and returns the primary.
func (rs *replicaSet) awaitHealth() (primary *member) {
	rs.Helper()
	rig.Eventually(rs, 3*time.Minute, func() error {
		primary = rs.awaitPrimary(rs.members)
		if slices.ContainsFunc(rs.others(primary), func(m *member) bool { return !m.is("secondary") }) {
			return errors.New("a member is not yet a secondary")
		}
		return primary.write(rs.Context(), 3, 5*time.Second) // On a busy machine the members lag.
	})
	return primary
}

func (rs *replicaSet) others(m *member) []*member {
	return slices.DeleteFunc(slices.Clone(rs.members), func(other *member) bool { return other == m })
}

// failPoint turns one of the server's fail points "alwaysOn" or "off".
func failPoint(name, mode string, members ...*member) {
	for _, m := range members {
		rig.Must(rig.Admin(m.direct, `{"configureFailPoint": %q, "mode": %q}`, name, mode))
	}
}

func (rs *replicaSet) proxy(m *member) (address string) {
	listener := rig.Must(net.Listen("tcp", "127.0.0.1:0"))
	rs.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			caller, err := listener.Accept()
			if err != nil {
				return
			}
			go rs.pass(caller, m)
		}
	}()
	return listener.Addr().String()
}

// pass breaks a connection between members at its next message, if either end is cut off. Clients are let through.
func (rs *replicaSet) pass(caller net.Conn, to *member) {
	defer caller.Close()
	server, err := net.Dial("tcp", to.Address)
	if err != nil {
		return
	}
	defer server.Close()
	var fromMember atomic.Bool
	relay := func(dst io.Writer, src io.Reader, allowed func([]byte) bool) {
		defer caller.Close()
		buffer := make([]byte, 64<<10)
		for {
			n, err := src.Read(buffer)
			if err != nil || !allowed(buffer[:n]) {
				return
			}
			if _, err := dst.Write(buffer[:n]); err != nil {
				return
			}
		}
	}
	reachable := func([]byte) bool { return !fromMember.Load() || rs.cutOff.Load() != to }
	go relay(caller, server, reachable)
	relay(server, caller, func(message []byte) bool {
		// A member says so in its handshake, and names itself in each heartbeat.
		if bytes.Contains(message, []byte("internalClient")) {
			fromMember.Store(true)
		}
		cut := rs.cutOff.Load()
		sentByCut := cut != nil && fromMember.Load() && bytes.Contains(message, []byte(cut.host))
		return reachable(nil) && !sentByCut
	})
}
