// Package archive reads and writes a tenant as JSON Lines: a header, a line for
// each document, and a last line that counts them.
package archive

import (
	"bufio"
	"context"
	"io"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

type header struct {
	Format int    `json:"format"`
	Tenant string `json:"tenant"`
}

type record struct {
	Kind string `json:"kind"`
	store.Entry
}

// trailer shows that the file was not cut short.
type trailer struct {
	Records *int `json:"records"`
}

// Progress is told how many records a stage of the work has done.
type Progress func(stage string, records int)

// Export writes the tenant in ctx, and returns the number of records.
func Export(ctx context.Context, w io.Writer, archives []store.Archive, progress Progress) (records int, err error) {
	out := bufio.NewWriter(w)
	if err := writeLine(out, header{store.Format, scope.From(ctx).Tenant}); err != nil {
		return 0, err
	}
	for _, a := range archives {
		err := a.Export(ctx, func(e store.Entry) error {
			records++
			progress("exporting", records)
			return writeLine(out, record{a.Name(), e})
		})
		if err != nil {
			return records, err
		}
	}
	if err := writeLine(out, trailer{&records}); err != nil {
		return records, err
	}
	return records, out.Flush()
}

func writeLine[T header | record | trailer](out *bufio.Writer, line T) error {
	if err := json.MarshalWrite(out, line); err != nil {
		return err
	}
	return out.WriteByte('\n')
}
