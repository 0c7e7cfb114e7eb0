package loads

import (
	"context"
	"slices"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/manifest"
	"github.com/marina-freight/marina/services/internal/words"
)

func carrierTag(boat store.ID) string    { return "carrier:" + boat.String() }
func statusTag(status api.Status) string { return "status:" + string(status) }

// referenceTag gives "" for a reference that is absent.
func referenceTag(text string) string {
	return textTag(&loadfield.All[loadfield.Reference], words.FoldCase(text))
}

func textTag(f *loadfield.Field, key string) string {
	switch {
	case key == "":
		return ""
	case f.Filter == loadfield.Counted:
		return f.Name + ":" + key
	}
	return store.Term("=" + f.Name + ":" + key)
}

// textTags returns those by which a filter finds a whole text.
func textTags(f *loadfield.Field, format int, text string) []string {
	keys := []string{words.FoldCase(text)}
	if f.Filter == loadfield.Counted {
		keys = words.NameKeys(format, text)
	}
	return lists.Map(keys, func(key string) string { return textTag(f, key) })
}

func (l *load) Index() store.Index {
	tags := slices.Concat(l.filterTags(l.Format), words.Tags(l.Format, l.texts()...), l.OutboxTags())
	if l.Row != "" && !manifest.Identifies(l.Reference) {
		tags = append(tags, rowTag(l.Row))
	}
	return store.Index{Tags: tags}
}

func (l *load) filterTags(format int) []string {
	tags := append(make([]string, 0, 2+len(loadfield.Filters)), carrierTag(l.Carrier), statusTag(l.statusOn(l.Carrier)))
	for _, f := range loadfield.Filters {
		tags = append(tags, textTags(f, format, f.Get(l.Cargo))...)
	}
	return slices.DeleteFunc(tags, func(tag string) bool { return tag == "" })
}

// texts are what q searches.
func (l *load) texts() []string {
	return lists.Map(loadfield.Texts, func(f *loadfield.Field) string { return f.Get(l.Cargo) })
}

// filter is the loads that a list asks for.
type filter struct {
	format int
	words  words.Query
	tags   []words.AnyOf
	// carrier, unless empty, is the one of the tags that the first release stored too.
	carrier string
}

func (s *server) readFilter(ctx context.Context, r *web.Request) (f filter, err error) {
	f.format = s.loads.Format()
	f.words, err = words.Asked(r, f.format)
	if err != nil {
		return f, err
	}
	f.carrier, err = carrierFilter(r.Filter("carrier"))
	if err != nil {
		return f, err
	}
	status, err := statusFilter(r.Filter("status"))
	if err != nil {
		return f, err
	}
	for _, field := range loadfield.Filters {
		whole, err := words.NameFilter(ctx, textTags(field, f.format, r.Filter(field.Name)), s.loads.Count)
		if err != nil {
			return f, err
		}
		f.tags = append(f.tags, whole)
	}
	// A reference is likely to leave the fewest, then a boat, and a status the most.
	f.tags = append(slices.Insert(f.tags, 1, words.AnyOf{f.carrier}), words.AnyOf{status})
	f.tags = slices.DeleteFunc(f.tags, func(a words.AnyOf) bool { return a[0] == "" })
	return f, nil
}

// carrierFilter returns the tag of the loads that ?carrier= asks for.
func carrierFilter(carrier string) (string, error) {
	switch words.FoldCase(carrier) {
	case "":
		return "", nil
	case "none":
		return carrierTag(ashore), nil
	}
	id := store.ParseID(carrier)
	if id == 0 {
		return "", fault.InvalidParameter.At("carrier", "must be the id of a boat, or none")
	}
	return carrierTag(id), nil
}

func statusFilter(given string) (string, error) {
	switch status := api.Status(words.FoldCase(given)); status {
	case "":
		return "", nil
	case api.Waiting, api.Aboard, api.Delivered:
		return statusTag(status), nil
	}
	return "", fault.InvalidParameter.At("status", "must be waiting, aboard or delivered")
}

func (f filter) matches(l *load) bool {
	return words.AllMet(f.tags, l.filterTags(f.format)) && f.words.Matches(l.texts()...)
}

func (s *server) list(ctx context.Context, f filter, q store.Query) (store.Page[*load], error) {
	conditions := f.words.Conditions(f.tags)
	switch {
	case len(conditions) == 0:
		q.Tag = store.All
	case len(conditions) == 1 && f.carrier != "":
		q.Tag = f.carrier // This needs no migration, so it need not wait for one.
	default:
		return s.loads.Search(ctx, q, store.Search[*load]{
			Conditions: conditions, Matches: f.matches, IndexDecides: len(f.tags) == 0 && f.words.IndexDecides(), Batch: 200,
		})
	}
	return s.loads.Page(ctx, q)
}
