package boats

import (
	"slices"
	"strconv"

	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/words"
)

const publicTag = "public"

func subTag(sub string) string             { return "sub:" + strconv.Quote(sub) }
func typeTag(list, kind string) string     { return list + " type:" + words.FoldCase(kind) }
func nameTag(name string) string           { return store.Term("=name:" + words.FoldCase(name)) }
func sharedNameTag(name string) string     { return "namesake:" + words.FoldCase(name) }
func publicOwnerTag(owner store.ID) string { return "public " + roster.Tag(owner) }

func (b *boat) Index() store.Index {
	index := store.Index{Tags: b.OutboxTags()}
	if b.Owner.ID != 0 {
		index.Tags = append(index.Tags, roster.Tag(b.Owner.ID))
	}
	if len(b.Marks()) > 0 {
		index.Tags = append(index.Tags, saga.PendingTag)
	}
	if b.visible() {
		index.Tags = slices.Concat(index.Tags, b.listTags(), words.Tags(b.Name, b.Type))
	}
	if b.Deleting == nil && !b.SharesName {
		index.Unique = words.FoldCase(b.Name)
	}
	return index
}

// listTags names the lists that a visible boat is in.
func (b *boat) listTags() []string {
	tags := []string{typeTag(store.All, b.Type), nameTag(b.Name)}
	owned := b.Owner.ID != 0
	if owned {
		ownerTag := subTag(b.Owner.Sub)
		tags = append(tags, ownerTag, typeTag(ownerTag, b.Type))
	}
	if b.Public {
		tags = append(tags, publicTag, typeTag(publicTag, b.Type))
	}
	if b.Public && owned {
		tags = append(tags, publicOwnerTag(b.Owner.ID))
	}
	if b.SharesName {
		tags = append(tags, sharedNameTag(b.Name))
	}
	return tags
}
