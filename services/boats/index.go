package boats

import (
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/marina-freight/marina/pkg/roster"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/store"
)

const publicTag = "public"

func subTag(sub string) string             { return "sub:" + strconv.Quote(sub) }
func typeTag(list, kind string) string     { return list + " type:" + foldCase(kind) }
func sharedNameTag(name string) string     { return "namesake:" + foldCase(name) }
func publicOwnerTag(owner store.ID) string { return "public " + roster.Tag(owner) }

// foldCase makes texts equal that differ only in case.
func foldCase(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return r > 127 }) {
		return norm.NFC.String(cases.Fold().String(norm.NFD.String(s)))
	}
	return strings.ToLower(s)
}

func (b *boat) Index() store.Index {
	var index store.Index
	if b.Owner.ID != 0 {
		index.Tags = append(index.Tags, roster.Tag(b.Owner.ID))
	}
	if len(b.Marks()) > 0 {
		index.Tags = append(index.Tags, saga.PendingTag)
	}
	if b.visible() {
		index.Tags = append(index.Tags, b.listTags()...)
	}
	if b.Deleting == nil && !b.SharesName {
		index.Unique = foldCase(b.Name)
	}
	return index
}

// listTags names the lists that a visible boat is in.
func (b *boat) listTags() []string {
	var tags []string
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
