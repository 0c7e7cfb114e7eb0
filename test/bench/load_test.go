package bench_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const connections = 32

// workload gives a connection its nth request, as "METHOD PATH [BODY]".
type workload func(connection, n int) string

// wire is one kept-alive connection. It is much lighter than Go's client,
// which would take a large share of the cores that the servers need.
type wire struct {
	net.Conn
	replies *bufio.Reader
	headers string
}

func dial(s server) wire {
	address := strings.TrimPrefix(s.Address, "http://")
	conn := rig.Must(net.Dial("tcp", address))
	return wire{conn, bufio.NewReader(conn), "Host: " + address + "\r\nAuthorization: Bearer " + s.token + "\r\nContent-Type: application/json\r\n"}
}

// time sends a request, which must succeed, and returns how long it took.
func (w wire) time(request string) time.Duration {
	method, rest, _ := strings.Cut(request, " ")
	path, body, _ := strings.Cut(rest, " ")
	began := time.Now()
	rig.Must(fmt.Fprintf(w, "%s %s HTTP/1.1\r\n%sContent-Length: %d\r\n\r\n%s", method, path, w.headers, len(body), body))
	res := rig.Must(http.ReadResponse(w.replies, nil))
	defer res.Body.Close()
	if res.StatusCode >= 300 {
		panic(fmt.Sprintf("%s gave %s %s", request, res.Status, rig.Must(io.ReadAll(res.Body))))
	}
	rig.Must(io.Copy(io.Discard, res.Body))
	return time.Since(began)
}

type result struct {
	rate float64
	p99  time.Duration
}

// press keeps every connection busy for a while. Each sends an even number of
// requests, so that a workload of pairs ends as it began.
func press(s server, w workload, during time.Duration) result {
	var running sync.WaitGroup
	latencies, began := make([][]time.Duration, connections), time.Now()
	for c := range connections {
		running.Go(func() {
			conn := dial(s)
			defer conn.Close()
			for n := 0; n%2 == 1 || time.Since(began) < during; n++ {
				latencies[c] = append(latencies[c], conn.time(w(c, n)))
			}
		})
	}
	running.Wait()
	all := slices.Sorted(slices.Values(slices.Concat(latencies...)))
	return result{float64(len(all)) / time.Since(began).Seconds(), all[len(all)*99/100]}
}

func median[T float64 | time.Duration](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

type contender struct {
	server
	workload
}

// compare gives each contender its turn, five times over, and returns their medians.
func compare(contenders ...contender) []result {
	rates, tails := make([][]float64, len(contenders)), make([][]time.Duration, len(contenders))
	for round := range 6 {
		for i, c := range contenders {
			if r := press(c.server, c.workload, 2*time.Second); round > 0 { // the first warms up
				rates[i], tails[i] = append(rates[i], r.rate), append(tails[i], r.p99)
			}
		}
	}
	results := make([]result, len(contenders))
	for i := range results {
		results[i] = result{median(rates[i]), median(tails[i])}
	}
	return results
}
