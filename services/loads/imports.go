package loads

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

// imported is the stored record of an import. A file has one, however often it is sent, until that is undone or replaced.
type imported struct {
	store.Meta `json:"-"`
	upload
	// Batch is what its loads are marked with. An import that replaces it has the same, so no load need change for that.
	Batch      store.ID `json:"batch"`
	ReplacedBy store.ID `json:"replaced_by,omitzero"`
	// Revision counts the sagas that have changed which loads it has.
	Revision int64 `json:"revision,omitzero"`

	Replacement *replacement `json:"replacement,omitzero"`
	Undoing     *undoing     `json:"undoing,omitzero"`
}

// upload is a file, and what has come of it.
type upload struct {
	Digest     string           `json:"digest"`
	File       string           `json:"file,omitempty"`
	Actor      string           `json:"actor,omitempty"`
	Parameters string           `json:"parameters,omitempty"`
	Counts     api.ImportCounts `json:"counts"`
	Replaces   store.ID         `json:"replaces,omitzero"`
	// EarlierLeftovers has those of the latest imports that it has replaced, one after another.
	EarlierLeftovers []store.ID `json:"earlier_leftovers,omitempty"`
}

// leftovers is the batch of the loads that stayed when the file's import was undone or replaced.
// It follows from the file alone, so that a later import of it finds them.
func (u upload) leftovers() store.ID {
	sum := sha256.Sum256([]byte(u.Digest))
	return store.ID(binary.BigEndian.Uint64(sum[:])%uint64(store.MaxID)) + 1
}

// ownLoads returns the batch that the import has now.
func (i *imported) ownLoads() store.ID {
	if i.ReplacedBy != 0 {
		return i.leftovers()
	}
	return i.Batch
}

func fileTag(digest string) string { return store.Term("=file:" + digest) }

func (i *imported) Index() store.Index {
	tags := []string{fileTag(i.Digest)}
	if i.Replacement != nil && i.Replacement.By.Digest != i.Digest {
		tags = append(tags, fileTag(i.Replacement.By.Digest)) // That file may have no record of its own yet.
	}
	if len(i.Marks()) > 0 {
		tags = append(tags, saga.PendingTag)
	}
	return store.Index{Tags: tags}
}

func (i *imported) Marks() []*saga.Mark {
	switch {
	case i.Replacement != nil:
		return []*saga.Mark{i.Replacement.Mark}
	case i.Undoing != nil:
		return []*saga.Mark{i.Undoing.Mark}
	}
	return nil
}

// Validate checks a record that comes from an export.
func (i *imported) Validate() error {
	if i.Digest == "" || i.Batch == 0 || slices.Contains(i.Marks(), nil) {
		return errors.New("an import needs a digest and a batch, and a saga its mark")
	}
	return nil
}

// view shows who it was only to someone who has signed in, as a history does.
func (i *imported) view(caller api.Person) api.Import {
	shown := api.Import{
		ID: i.ID, Created: time.UnixMicro(i.Created).UTC(), File: i.File, Parameters: i.Parameters,
		Counts: i.Counts, Replaces: i.Replaces, ReplacedBy: i.ReplacedBy,
	}
	if caller.Sub != "" {
		shown.Actor = i.Actor
	}
	return shown
}

func (s *server) listImports(ctx context.Context, r serve.Import) error {
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Import], error) {
		q.Tag, q.Newest = store.All, true
		page, err := s.imports.Page(ctx, q)
		return store.MapPage(page, func(i *imported) api.Import { return i.view(r.Caller) }), err
	})
}

func (s *server) getImport(ctx context.Context, r serve.Import) error {
	i, err := s.imports.Get(ctx, r.ID("manifest_id"))
	if err != nil {
		return err
	}
	return r.Show(i.ID, i.view(r.Caller))
}

// batchOf gives one that no load has for an import that does not exist.
func (s *server) batchOf(ctx context.Context, id store.ID) (store.ID, error) {
	i, err := s.imports.Get(ctx, id)
	if err != nil {
		return 0, ignoreUndone(err)
	}
	return i.ownLoads(), nil
}

func ignoreUndone(err error) error {
	if errors.Is(err, fault.ManifestNotFound) {
		return nil
	}
	return err
}

// errImportChanged fails an attempt, and saga.Retry makes another.
var errImportChanged = fault.Busy.Withf("the import is being replaced or undone")

// awaitRest returns nil if no saga holds an import. Otherwise the attempt fails, after it has finished one that has stalled.
func (s *server) awaitRest(ctx context.Context, i *imported) error {
	if len(i.Marks()) == 0 {
		return nil
	}
	if err := i.Marks()[0].FinishIfStalled(ctx, func(ctx context.Context) error { return s.finishSaga(ctx, i) }); err != nil {
		return err
	}
	return errImportChanged
}

func (s *server) finishSaga(ctx context.Context, i *imported) (err error) {
	if i.Replacement != nil {
		_, err = s.finishReplacement(ctx, i)
	} else {
		_, err = s.finishUndoing(ctx, i)
	}
	return err
}

// importOf returns the latest record of a file, or nil. That may have been replaced.
func (s *server) importOf(ctx context.Context, digest string) (*imported, error) {
	found, err := s.imports.Find(ctx, store.Query{Tag: fileTag(digest), Limit: 10, Newest: true})
	if err != nil || len(found) == 0 {
		return nil, err
	}
	for _, i := range found {
		if err := s.awaitRest(ctx, i); err != nil {
			return nil, err
		}
	}
	inForce := slices.IndexFunc(found, func(i *imported) bool { return i.ReplacedBy == 0 })
	return found[max(inForce, 0)], nil
}

// createImport stores the record of a file. The attempt fails if another request has come first.
func (s *server) createImport(ctx context.Context, i *imported) error {
	isSame := func(stored, i *imported) bool { return stored.Digest == i.Digest && stored.ReplacedBy == 0 }
	stored, err := s.imports.InsertKeyed(ctx, []store.Keyed[*imported]{{Key: i.Digest, Doc: i, Created: time.Now()}}, isSame)
	if err == nil && stored == 0 {
		return errImportChanged
	}
	return err
}
