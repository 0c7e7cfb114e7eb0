package telemetry

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"
)

type writes chan string

func (w writes) Write(p []byte) (int, error) { w <- string(p); return len(p), nil }

func TestABurstOfLinesSharesAWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := make(writes, 10)
		w, began := NewLogWriter(out), time.Now()
		for _, line := range "abcd" {
			_, _ = fmt.Fprintf(w, "%c", line)
		}
		if got := fmt.Sprintln(<-out, time.Since(began), <-out, time.Since(began)); got != "a 0s bcd 5ms\n" {
			t.Errorf("got %s", got)
		}
	})
}
