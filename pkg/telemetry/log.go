package telemetry

import (
	"context"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/lmittmann/tint"
	"go.opentelemetry.io/otel/trace"

	"github.com/marina-freight/marina/pkg/scope"
)

// NewLogger returns a logger that writes JSON, or lines for people, and adds
// the component, tenant, request id and trace id of the context to each.
func NewLogger(w io.Writer, level slog.Level, forPeople bool) *slog.Logger {
	if forPeople {
		// With colour on, tint would pass a value's escape sequences to the terminal.
		return slog.New(scoped{tint.NewTextHandler(w, &tint.Options{Level: level, TimeFormat: time.TimeOnly, NoColor: true})})
	}
	return slog.New(scoped{slog.NewJSONHandler(w, &slog.HandlerOptions{Level: level})})
}

type scoped struct{ slog.Handler }

func (h scoped) Handle(ctx context.Context, r slog.Record) error {
	s := scope.From(ctx)
	attrs := make([]slog.Attr, 0, 4)
	for _, field := range [...][2]string{{"component", s.Service}, {"tenant", s.Tenant}, {"request_id", s.Request}} {
		if field[1] != "" {
			attrs = append(attrs, slog.String(field[0], field[1]))
		}
	}
	if span := trace.SpanContextFromContext(ctx); span.IsValid() {
		attrs = append(attrs, slog.String("trace_id", span.TraceID().String()))
	}
	r.AddAttrs(attrs...)
	return h.Handler.Handle(ctx, r)
}

func (h scoped) WithAttrs(attrs []slog.Attr) slog.Handler { return scoped{h.Handler.WithAttrs(attrs)} }

func (h scoped) WithGroup(name string) slog.Handler { return scoped{h.Handler.WithGroup(name)} }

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
