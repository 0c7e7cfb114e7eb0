package boats

import (
	"slices"
	"strconv"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/words"
)

const (
	publicTag = "public"
	typeInfix = " type:"
	// voyageFormat is the first that has voyages.
	voyageFormat = 3
)

func subTag(sub string) string             { return "sub:" + strconv.Quote(sub) }
func sharedNameTag(name string) string     { return "namesake:" + words.FoldCase(name) }
func publicOwnerTag(owner store.ID) string { return "public " + roster.Tag(owner) }

// voyageTag has those of a list that have a voyage.
func voyageTag(list string) string { return list + " voyage" }

func typeTags(format int, list, kind string) []string {
	return lists.Map(words.NameKeys(format, kind), func(key string) string { return list + typeInfix + key })
}

func nameTags(format int, name string) []string {
	return lists.Map(words.NameKeys(format, name), func(key string) string { return store.Term("=name:" + key) })
}

func (b *boat) Index() store.Index {
	index := store.Index{Tags: b.OutboxTags()}
	if b.Owner.ID != 0 {
		index.Tags = append(index.Tags, roster.Tag(b.Owner.ID))
	}
	if len(b.Marks()) > 0 {
		index.Tags = append(index.Tags, saga.PendingTag)
	}
	if b.visible() {
		index.Tags = slices.Concat(index.Tags, b.listTags(b.Format), words.Tags(b.Format, b.Name, b.Type))
	}
	if b.Deleting == nil && !b.SharesName {
		index.Unique = words.FoldCase(b.Name)
	}
	return index
}

// listTags names the lists that a visible boat is in.
func (b *boat) listTags(format int) []string {
	tags := slices.Concat(typeTags(format, store.All, b.Type), nameTags(format, b.Name))
	owned := b.Owner.ID != 0
	if owned {
		ownerTag := subTag(b.Owner.Sub)
		tags = slices.Concat(tags, []string{ownerTag}, typeTags(format, ownerTag, b.Type))
	}
	if b.Public {
		tags = slices.Concat(tags, []string{publicTag}, typeTags(format, publicTag, b.Type))
	}
	if b.Public && owned {
		tags = append(tags, publicOwnerTag(b.Owner.ID))
	}
	if b.Voyage != nil && format >= voyageFormat {
		tags = append(tags, voyageTag(store.All), voyageTag(subTag(b.Owner.Sub)))
	}
	if b.SharesName {
		tags = append(tags, sharedNameTag(b.Name))
	}
	return tags
}
