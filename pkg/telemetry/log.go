package telemetry

import (
	"context"
	"io"
	"log/slog"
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
