package archive

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	batchSize   = 1000
	batchBytes  = 4 << 20
	longestLine = 16 << 20
)

// Import reads a file more than once: first to check all of it, and then to store the records that are
// not there yet. It calls begin in between. It returns how many it stored, and of how many.
func Import(
	ctx context.Context, file io.ReadSeeker, archives []store.Archive, begin func() error, progress Progress,
) (added, records int, err error) {
	check := &pass{archives: archives, seen: map[identity]int{}, progress: func(n int) { progress("checking", n) }}
	if err := check.run(ctx, file); err != nil {
		return 0, 0, fmt.Errorf("%w; nothing was written", err)
	}
	if err := begin(); err != nil {
		return 0, 0, fmt.Errorf("%w; nothing was written", err)
	}
	// The log goes first. Running services would otherwise begin another, from the outboxes of what is imported.
	for _, log := range []bool{true, false} {
		if log && !check.hasLog {
			continue
		}
		write := &pass{archives: archives, writesLog: log, allNew: check.added == check.records}
		write.progress = func(n int) { progress("importing", n) }
		err := write.run(ctx, file)
		added += write.added
		if err != nil {
			return added, check.records, fmt.Errorf("%w; run the import again to finish it", err)
		}
	}
	return added, check.records, nil
}

// pass is one reading of the file.
type pass struct {
	archives []store.Archive
	progress func(records int)
	// seen, on the pass that checks, has the line of each id and unique key.
	seen map[identity]int
	// allNew saves the pass that writes from asking the store again.
	allNew bool
	// A pass that writes does so for the log of events, or for all else.
	writesLog, hasLog bool

	line, records, added int
	begun, ended         bool

	// The batch is of one archive, and lines has the line of each record.
	archive int
	batch   []store.Record
	lines   []int
	bytes   int
}

type identity struct {
	archive int
	id      store.ID
	key     string
}

// ReadHeader returns the header of a file. It is empty if there is none, which Import then reports.
func ReadHeader(file io.ReadSeeker) (h Header, err error) {
	lines, err := linesOf(file)
	if err != nil {
		return h, err
	}
	for lines.Scan() {
		if text := bytes.TrimSpace(lines.Bytes()); len(text) > 0 {
			_ = json.Unmarshal(text, &h)
			break
		}
	}
	return h, nil
}

func linesOf(file io.ReadSeeker) (*bufio.Scanner, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	// PowerShell's > writes UTF-16.
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, longestLine)
	return lines, nil
}

func (p *pass) run(ctx context.Context, file io.ReadSeeker) error {
	lines, err := linesOf(file)
	if err != nil {
		return err
	}
	for p.line = 1; lines.Scan(); p.line++ {
		if text := bytes.TrimSpace(lines.Bytes()); len(text) > 0 {
			if err := p.take(ctx, text); err != nil {
				return fmt.Errorf("line %d: %w", p.line, err)
			}
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("line %d: %w", p.line, err)
	}
	if !p.ended {
		return fmt.Errorf(`line %d: the file ends with no {"records":N} line, so it was cut short`, p.line)
	}
	return nil
}

func (p *pass) take(ctx context.Context, text []byte) error {
	if !p.begun {
		p.begun = true
		return checkHeader(text)
	}
	var line struct {
		record
		trailer
	}
	if err := json.Unmarshal(text, &line, json.RejectUnknownMembers(true)); err != nil {
		return err
	}
	switch {
	case p.ended:
		return errors.New("there is more after the last line of the export")
	case line.Records != nil && *line.Records != p.records:
		return fmt.Errorf("the export had %d records, and the file has %d", *line.Records, p.records)
	case line.Records != nil:
		p.ended = true
		return p.flush(ctx)
	}
	return p.add(ctx, line.record)
}

func checkHeader(text []byte) error {
	var h Header
	if json.Unmarshal(text, &h) != nil || h.Format < 1 {
		return errors.New(`an export begins with {"format":N,…}`)
	}
	if h.Format > store.LatestFormat {
		return fmt.Errorf("%w (found format %d, expected %d)", store.ErrNewerFormat, h.Format, store.LatestFormat)
	}
	return nil
}

func (p *pass) add(ctx context.Context, line record) error {
	archive := slices.IndexFunc(p.archives, func(a store.Archive) bool { return a.Name() == line.Kind })
	if archive < 0 {
		return fmt.Errorf("%q is not a kind of record", line.Kind)
	}
	isLog := line.Kind == api.Events
	p.hasLog = p.hasLog || isLog
	if p.seen == nil && isLog != p.writesLog {
		p.records++
		return nil
	}
	r, err := p.archives[archive].Prepare(line.Entry)
	if err != nil {
		return err
	}
	for _, id := range []identity{{archive, r.ID, ""}, {archive, 0, r.Unique}} {
		if first := p.seen[id]; first > 0 {
			return fmt.Errorf("it has the same id, name or sub as line %d", first)
		} else if p.seen != nil && (id.id != 0 || id.key != "") {
			p.seen[id] = p.line
		}
	}
	if archive != p.archive || len(p.batch) == batchSize || p.bytes >= batchBytes {
		if err := p.flush(ctx); err != nil {
			return err
		}
	}
	p.archive, p.batch, p.lines = archive, append(p.batch, r), append(p.lines, p.line)
	p.bytes += len(r.Body)
	p.records++
	p.progress(p.records)
	return nil
}

// flush moves p.line back to the record at fault, if there is one.
func (p *pass) flush(ctx context.Context) (err error) {
	if len(p.batch) == 0 {
		return nil
	}
	archive, absent, at := p.archives[p.archive], p.batch, 0
	if !p.allNew {
		absent, at, err = archive.Admit(ctx, p.batch)
	}
	if err == nil && p.seen == nil {
		err = archive.Import(ctx, absent)
	}
	if err != nil {
		p.line = p.lines[at]
		return err
	}
	p.added, p.batch, p.lines = p.added+len(absent), p.batch[:0], p.lines[:0]
	p.bytes = 0
	return nil
}
