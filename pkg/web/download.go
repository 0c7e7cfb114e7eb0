package web

import (
	"bufio"
	"context"
	"io"
	"iter"
	"math"
	"net/http"
	"path"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	downloadSlots = 8
	downloadPart  = 500
	// downloadTime is how long a client may take over a whole file.
	downloadTime = 30 * time.Minute
)

// Download answers with a whole list as a file. It is sent as it is read. Each range over the items reads them anew.
func Download[Out any](
	ctx context.Context, r *Request, name string, fetch Fetch[Out], write func(io.Writer, iter.Seq2[Out, error]) error,
) error {
	params := r.HTTP.URL.Query()
	for _, paging := range []string{"limit", "offset", "cursor"} {
		if params.Get(paging) != "" {
			return fault.InvalidParameter.At(paging, "cannot be used with format, since a file has the whole list")
		}
	}
	q, err := r.Route.Query(params)
	if err != nil {
		return err
	}
	answer := &stream{request: r, mediaType: profile.FileType(path.Ext(name)[1:]), fileName: name}
	total := math.MaxInt
	if r.HTTP.Method == http.MethodHead {
		total = 1
	}
	batches := func(yield func([]Out, error) bool) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), r.front.Deadline)
		defer cancel()
		parts(ctx, r, q, fetch, total, downloadPart)(func(part store.Page[Out], err error) bool { return yield(part.Items, err) })
	}
	return r.sendLong(ctx, answer, func(out io.Writer) error { return write(out, lists.Flatten(batches)) })
}

// SendPage answers with a page that may be as long as a file.
func (r *Request) SendPage(ctx context.Context, write func(io.Writer) error) error {
	return r.sendLong(ctx, &stream{request: r, mediaType: "text/html; charset=utf-8"}, write)
}

func (r *Request) sendLong(ctx context.Context, answer *stream, write func(io.Writer) error) error {
	leave, err := r.front.queues.files.hold(ctx, r.Tenant.ID, limits{slots: downloadSlots})
	if err != nil {
		return err
	}
	defer leave()

	answer.until = time.Now().Add(downloadTime)
	// Nothing is sent before the first part has been read, so a refusal is still an ordinary answer.
	out := bufio.NewWriterSize(answer, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return answer.finish(nil)
}
