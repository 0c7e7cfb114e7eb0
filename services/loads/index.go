package loads

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"time"

	"github.com/marina-freight/marina/internal/pkg/days"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/loadfield"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
	"github.com/marina-freight/marina/services/internal/words"
)

// This file says what a load is found by.

// cargoFormat is the first that has customers, details, deliveries, imports and ranks.
const cargoFormat = 3

func carrierTag(boat store.ID) string    { return "carrier:" + boat.String() }
func statusTag(status api.Status) string { return "status:" + string(status) }
func batchTag(batch store.ID) string     { return "batch:" + batch.String() }

func deliveredOnTag(day string) string    { return store.Term("=delivered:" + day) }
func deliveredByTag(boat store.ID) string { return store.Term("=delivered_by:" + boat.String()) }

var (
	damagedTag  = store.Term("=damaged")
	detailedTag = store.Term("=detailed")
)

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

// detailTag is a digest, since a name and a text can be long. With no text it stands for any.
func detailTag(name, spelling string) string {
	return store.Term("=detail:" + digestOf(words.Spellings(name)[0]+"\x00"+spelling))
}

func detailTags(name, text string) []string {
	return lists.Map(words.Spellings(text), func(spelling string) string { return detailTag(name, spelling) })
}

func digestOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:12])
}

// Loads are ranked by their due date in these lists. The delivered ones, which pile up, are only in the first.
const (
	allLoads  = "all"
	openLoads = "open"
)

func waitingFor(port string) []string {
	return lists.Map(words.Spellings(port), func(spelling string) string { return "waiting " + spelling })
}

func (l *load) Index() store.Index {
	index := store.Index{Tags: slices.Concat(l.filterTags(l.Format), words.Tags(l.Format, l.texts()...), l.OutboxTags())}
	if l.Row != "" && !manifest.Identifies(l.Reference) {
		index.Tags = append(index.Tags, rowTag(l.Row))
	}
	if l.Format < cargoFormat {
		return index
	}
	index.Rank, index.RankedIn = l.due(), []string{allLoads}
	if !l.Delivered {
		index.RankedIn = append(index.RankedIn, openLoads)
	}
	if l.isWaiting() && l.Destination != "" {
		index.RankedIn = append(index.RankedIn, waitingFor(l.Destination)...)
	}
	return index
}

// due is empty also for a date that another tool has damaged.
func (l *load) due() string {
	if l.DeliveryDate == "" {
		return ""
	}
	day, _ := days.Parse(l.DeliveryDate)
	return day
}

func (l *load) filterTags(format int) []string {
	tags := append(make([]string, 0, 4+len(loadfield.Filters)), carrierTag(l.Carrier), statusTag(l.statusOn(l.Carrier)))
	for _, f := range loadfield.Filters {
		tags = append(tags, textTags(f, format, f.Get(l.Cargo))...)
	}
	if format >= cargoFormat {
		tags = append(tags, l.cargoTags()...)
	}
	return slices.DeleteFunc(tags, func(tag string) bool { return tag == "" })
}

func (l *load) cargoTags() (tags []string) {
	add := func(when bool, tag string) {
		if when {
			tags = append(tags, tag)
		}
	}
	add(l.Batch != 0, batchTag(l.Batch))
	if l.Tracking != "" {
		tags = append(tags, trackingTag(l.Tracking))
	}
	if d := l.delivery(); d != (api.Delivery{}) {
		add(!d.At.IsZero(), deliveredOnTag(d.At.UTC().Format(time.DateOnly)))
		add(d.Boat != ashore, deliveredByTag(d.Boat))
		add(d.Damaged, damagedTag)
	}
	if l.Details == "" {
		return tags
	}
	tags = append(tags, detailedTag)
	for name, text := range l.Details.All() {
		tags = append(append(tags, detailTag(name, "")), detailTags(name, text)...)
	}
	return lists.Distinct(tags) // Two names may differ only in case.
}

// texts are what q searches.
func (l *load) texts() []string {
	texts := lists.Map(loadfield.Texts, func(f *loadfield.Field) string { return f.Get(l.Cargo) })
	for _, text := range l.Details.All() {
		texts = append(texts, text)
	}
	return texts
}
