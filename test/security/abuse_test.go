package security_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// begin sends the head of a POST, and returns the connection and its answers.
func begin(t *testing.T, c rig.Client, host, header string) (net.Conn, *bufio.Reader) {
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(c.Address, "http://")))
	t.Cleanup(func() { _ = conn.Close() })
	rig.Check(conn.SetDeadline(time.Now().Add(30 * time.Second)))
	rig.Must(fmt.Fprintf(conn, "POST /loads HTTP/1.1\r\nHost: %s\r\nContent-Type: application/json\r\n%s", host, header))
	return conn, bufio.NewReader(conn)
}

func TestHugeAndDeepBodiesAreRefusedWithMemoryFlat(t *testing.T) {
	_, anyone := rig.SpawnDev(t, rig.SQLite(t))
	allocated := func() float64 {
		metric := regexp.MustCompile(`(?m)^go_memstats_alloc_bytes_total (\S+)`).FindSubmatch(anyone.Get("/metrics").Body)
		return rig.Must(strconv.ParseFloat(string(metric[1]), 64))
	}
	before, megabyte := allocated(), bytes.Repeat([]byte(" "), 1<<20)
	for header, piece := range map[string][]byte{
		"Content-Length: 104857600":  megabyte,
		"Transfer-Encoding: chunked": fmt.Appendf(nil, "100000\r\n%s\r\n", megabyte),
	} {
		conn, reply := begin(t, anyone, "a", header+"\r\n\r\n")
		sent := make(chan int)
		go func() {
			n := 0
			for ; n < 100; n++ {
				if _, err := conn.Write(piece); err != nil {
					break
				}
			}
			sent <- n
		}()
		rig.Equal(t, header, rig.Must(reply.ReadString('\n')), "HTTP/1.1 413 Request Entity Too Large\r\n")
		if n := <-sent; n > 50 {
			t.Errorf("%s: the server took %d MB", header, n)
		}
	}
	anyone.Post("/loads", `{"a":`+strings.Repeat("[", 100_000)+strings.Repeat("]", 100_000)+"}").Want(413)
	anyone.Post("/loads", `{"a":`+strings.Repeat("[", 60_000)).Want(400).WantText("more than 16 levels deep")
	grown := (allocated() - before) / (1 << 20)
	if t.Logf("the server allocated %.1f MB", grown); grown > 10 {
		t.Error("want less than 10, of the 200 that were sent")
	}
}

func TestOverloadIsShedAndSlowClientsTimeOut(t *testing.T) {
	dev := rig.Dev(rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: a, hosts: [a]}, {id: b, hosts: [b]}]"))
	dev.MaxInFlight = 8
	server := rig.Start(t, dev)
	_, headless := begin(t, server, "a", "X-Never-Ends: ")
	var stalled []*bufio.Reader
	for range 4 {
		_, reply := begin(t, server, "a", "Expect: 100-continue\r\nContent-Length: 9\r\n\r\n")
		rig.Equal(t, "first line", rig.Must(reply.ReadString('\n')), "HTTP/1.1 100 Continue\r\n")
		stalled = append(stalled, reply)
	}
	server.Host("a").Get("/loads").WantCode(503, "overloaded").WantHeader("Retry-After", "1")
	server.Host("b").NewLoad()

	rig.Must(io.ReadAll(headless))
	for _, reply := range stalled {
		if rest := string(rig.Must(io.ReadAll(reply))); !strings.Contains(rest, "it took too long to arrive") {
			t.Errorf("got %q", rest)
		}
	}
	server.Host("a").Get("/loads").Want(200)
}

func TestLogsHoldNoSecretsAndNoForgedLines(t *testing.T) {
	for _, format := range []string{"json", "text"} {
		c := rig.NewCluster(t, rig.SQLite(t), 1, []string{"boats", "loads", "owners"},
			"MARINA_LOG_LEVEL=debug", "MARINA_LOG_FORMAT="+format)
		token, stale := c.Token("me", time.Hour), c.Token("me", -time.Hour)
		me := c.Bearer(token).With("X-Request-Id", token).With("Cookie", "marina_session="+token)
		boat := me.NewBoat()
		c.Bearer(stale).Get("/boats").Want(401)
		me.Get("/boats?access_token=" + token).Want(200)
		me.Get("/callback?code=" + token + "&state=x")
		me.Get("/boats/%0aforged%1b[31m").Want(404)
		c.Replicas["loads"][0].Kill()
		me.Put(rig.Aboard(boat, "7"), "").Want(503)

		var logs string
		for _, replicas := range c.Replicas {
			if replicas[0] != c.Replicas["loads"][0] {
				replicas[0].Terminate()
				replicas[0].Exit(t, 30*time.Second)
			}
			logs += replicas[0].Output()
		}
		for _, secret := range []string{token[len(token)-20:], stale[len(stale)-20:], "eyJ", rig.Secret, "\nforged", "\x1b"} {
			if strings.Contains(logs, secret) {
				t.Errorf("the logs hold %q:\n%s", secret, logs)
			}
		}
		if !strings.Contains(logs, "calling loads find") {
			t.Errorf("the logs do not explain the 503:\n%s", logs)
		}
	}
}
