// Package archive reads and writes a tenant as JSON Lines: a header, a line for
// each document, and a last line that counts them.
package archive

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// Header is the first line of an export.
type Header struct {
	Format int    `json:"format"`
	Tenant string `json:"tenant"`
	// Issuers are the identity providers whose subs the export has.
	Issuers []string `json:"issuers,omitempty"`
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

// Exported says what an export has.
type Exported struct {
	Records int
	// LeftOut names the documents that could not be read, a line for each.
	LeftOut []string
}

// Export writes the tenant in ctx, in the format that its store has.
func Export(
	ctx context.Context, w io.Writer, stage formats.Stage, issuers []string, archives []store.Archive, progress Progress,
) (done Exported, err error) {
	out := bufio.NewWriter(w)
	if err := writeLine(out, Header{stage.Complete, scope.From(ctx).Tenant, issuers}); err != nil {
		return done, err
	}
	for _, a := range archives {
		err := a.Export(ctx, func(e store.Entry) error {
			// The release before must keep what only a later format knows.
			e.UnknownFields = e.UnknownFields || stage.Reached > stage.Complete
			done.Records++
			progress("exporting", done.Records)
			return writeLine(out, record{a.Name(), e})
		})
		if errors.Is(err, fault.Unreadable) {
			done.LeftOut = append(done.LeftOut, strings.Split(err.Error(), "\n")...)
		} else if err != nil {
			return done, err
		}
	}
	if err := writeLine(out, trailer{&done.Records}); err != nil {
		return done, err
	}
	return done, out.Flush()
}

func writeLine[T Header | record | trailer](out *bufio.Writer, line T) error {
	if err := json.MarshalWrite(out, line); err != nil {
		return err
	}
	return out.WriteByte('\n')
}
