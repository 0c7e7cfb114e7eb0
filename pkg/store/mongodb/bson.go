package mongodb

import (
	"bytes"
	"math"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// body is a JSON object as BSON. The driver's Extended JSON reader would give
// the same, but more slowly.
type body struct{ bson.Raw }

func toBSON(object []byte) (bson.Raw, error) {
	var b body
	// A type other than JSON's own was read as Extended JSON. The names in a
	// body are the services' own, so nothing that a client sent looks like one.
	if bytes.Contains(object, []byte(`{"$`)) {
		err := bson.UnmarshalExtJSON(object, false, &b.Raw)
		return b.Raw, err
	}
	b.Raw = make([]byte, 0, 2*len(object))
	err := json.Unmarshal(object, &b)
	return b.Raw, err
}

func (b *body) UnmarshalJSONFrom(in *jsontext.Decoder) error { return b.appendMembers(in) }

// appendMembers appends an object or an array, which BSON writes as an object with numbers for names.
func (b *body) appendMembers(in *jsontext.Decoder) error {
	opening, err := in.ReadToken()
	if err != nil {
		return err
	}
	named := opening.Kind() == '{'
	var start int32
	start, b.Raw = bsoncore.AppendDocumentStart(b.Raw)
	for i := 0; in.PeekKind() != '}' && in.PeekKind() != ']'; i++ {
		name := strconv.Itoa(i)
		if named {
			token, err := in.ReadToken()
			if err != nil {
				return err
			}
			name = token.String()
		}
		if err := b.appendMember(name, in); err != nil {
			return err
		}
	}
	if _, err := in.ReadToken(); err != nil {
		return err
	}
	b.Raw, err = bsoncore.AppendDocumentEnd(b.Raw, start)
	return err
}

func (b *body) appendMember(name string, in *jsontext.Decoder) error {
	switch in.PeekKind() {
	case '{':
		b.Raw = bsoncore.AppendHeader(b.Raw, bsoncore.TypeEmbeddedDocument, name)
		return b.appendMembers(in)
	case '[':
		b.Raw = bsoncore.AppendHeader(b.Raw, bsoncore.TypeArray, name)
		return b.appendMembers(in)
	}
	token, err := in.ReadToken()
	switch {
	case err != nil:
		return err
	case token.Kind() == '"':
		b.Raw = bsoncore.AppendStringElement(b.Raw, name, token.String())
	case token.Kind() == 'n':
		b.Raw = bsoncore.AppendNullElement(b.Raw, name)
	case token.Kind() == '0':
		return b.appendNumber(name, token.String())
	default:
		b.Raw = bsoncore.AppendBooleanElement(b.Raw, name, token.Bool())
	}
	return nil
}

func (b *body) appendNumber(name, digits string) error {
	n, err := strconv.ParseInt(digits, 10, 64)
	switch {
	case err != nil:
		f, err := strconv.ParseFloat(digits, 64)
		b.Raw = bsoncore.AppendDoubleElement(b.Raw, name, f)
		return err
	case n >= math.MinInt32 && n <= math.MaxInt32:
		b.Raw = bsoncore.AppendInt32Element(b.Raw, name, int32(n))
	default:
		b.Raw = bsoncore.AppendInt64Element(b.Raw, name, n)
	}
	return nil
}
