package bench_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http/httputil"
	"runtime"
	"slices"
	"strconv"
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
	caller  caller
}

func dial(s server) wire {
	conn := rig.Must(net.Dial("tcp", strings.TrimPrefix(s.Address, "http://")))
	return wire{conn, bufio.NewReader(conn), s.callers[0]}
}

// time sends a request, which must succeed, and returns how long it took.
func (w wire) time(request string) time.Duration {
	method, rest, _ := strings.Cut(request, " ")
	path, body, _ := strings.Cut(rest, " ")
	began := time.Now()
	headers := string(w.caller) + "Content-Length: " + strconv.Itoa(len(body)) + "\r\n"
	text := method + " " + path + " HTTP/1.1\r\n" + headers + "\r\n" + body
	rig.Must(io.WriteString(w.Conn, text))
	if status := w.line(); !bytes.HasPrefix(status, []byte("HTTP/1.1 2")) {
		panic(fmt.Sprintf("%s gave %s", request, status))
	}
	length, chunked := 0, false
	for line := w.line(); len(line) > 0; line = w.line() {
		if value, ok := bytes.CutPrefix(line, []byte("Content-Length: ")); ok {
			length = rig.Must(strconv.Atoi(string(value)))
		}
		chunked = chunked || string(line) == "Transfer-Encoding: chunked"
	}
	if rig.Must(w.replies.Discard(length)); chunked {
		rig.Must(io.Copy(io.Discard, httputil.NewChunkedReader(w.replies)))
		w.line()
	}
	return time.Since(began)
}

func (w wire) line() []byte { return bytes.TrimSpace(rig.Must(w.replies.ReadSlice('\n'))) }

// press keeps every connection busy for a while. Each sends an even number of
// requests, so that a workload of pairs ends as it began.
func press(s server, w workload, during time.Duration) result {
	// One thread, as wrk -t1 has. More would spin while they wait.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var running sync.WaitGroup
	latencies, began := make([][]time.Duration, connections), time.Now()
	for c := range connections {
		running.Go(func() {
			conn := dial(s)
			defer conn.Close()
			for n := 0; n%2 == 1 || time.Since(began) < during; n++ {
				conn.caller = s.callers[s.turnOf(c, n)]
				latencies[c] = append(latencies[c], conn.time(w(c, n)))
			}
		})
	}
	running.Wait()
	all := slices.Concat(latencies...)
	r := summarize(all)
	r.rate = float64(len(all)) / time.Since(began).Seconds()
	return r
}

type contender struct {
	server
	workload
}

func (c contender) endTurn() {
	c.awaitLog()
	if c.afterTurn != nil {
		c.afterTurn()
	}
}

// compare gives each contender its turn, five times over. It returns the
// medians of the turns, and the slowest request of them all.
func compare(contenders ...contender) []result {
	rates, tails := make([][]float64, len(contenders)), make([][]time.Duration, len(contenders))
	results := make([]result, len(contenders))
	for round := range 6 {
		for i, c := range contenders {
			r := press(c.server, c.workload, 2*time.Second)
			c.endTurn()
			if round == 0 {
				continue // It warms up.
			}
			rates[i], tails[i] = append(rates[i], r.rate), append(tails[i], r.p99)
			results[i].slowest = max(results[i].slowest, r.slowest)
		}
	}
	for i := range results {
		results[i].rate, results[i].p99 = median(rates[i]), median(tails[i])
		contenders[i].profile()
	}
	return results
}

// alternate sends single requests to two contenders in turn, with a pause before
// each. It goes on for long enough to meet a stall that comes every few seconds.
func alternate(first, second contender, pause time.Duration) (result, result) {
	contenders, wires := [2]contender{first, second}, [2]wire{dial(first.server), dial(second.server)}
	defer wires[0].Close()
	defer wires[1].Close()
	var times [2][]time.Duration
	for n, began := 0, time.Now(); time.Since(began) < 8*time.Second; n++ {
		for i, c := range contenders {
			time.Sleep(pause)
			times[i] = append(times[i], wires[i].time(c.workload(0, n)))
		}
	}
	return summarize(times[0]), summarize(times[1])
}
