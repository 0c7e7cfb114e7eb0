package telemetry

import (
	"io"
	"sync"
	"time"
)

// logDelay is the longest that a line waits, and so the most that a kill can lose.
const logDelay = 5 * time.Millisecond

// LogWriter passes a line on at once, unless lines are coming so fast that a
// system call for each would slow the requests down.
type LogWriter struct {
	mu      sync.Mutex
	out     io.Writer
	waiting []byte
	last    time.Time
}

// NewLogWriter returns a LogWriter to out.
func NewLogWriter(out io.Writer) *LogWriter { return &LogWriter{out: out} }

func (w *LogWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.waiting) == 0 {
		if now := time.Now(); now.Sub(w.last) > logDelay/10 {
			w.last = now
			return w.out.Write(line)
		}
		time.AfterFunc(logDelay, w.Flush)
	}
	w.waiting = append(w.waiting, line...)
	return len(line), nil
}

// Flush writes the lines that are waiting.
func (w *LogWriter) Flush() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.waiting) > 0 {
		_, _ = w.out.Write(w.waiting) // there is nowhere to report it
		w.waiting, w.last = w.waiting[:0], time.Now()
	}
}
