package mongodb

import (
	"bytes"
	"iter"
	"math"
	"math/big"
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

// wholeNumber reads any BSON number that holds a whole value. Shells and other
// tools often save 5 as the double 5.0.
func wholeNumber(value bson.RawValue) (int64, bool) {
	switch value.Type {
	case bson.TypeInt32, bson.TypeInt64:
		return value.AsInt64(), true
	case bson.TypeDouble:
		f := value.Double()
		return int64(f), f == math.Trunc(f) && f >= math.MinInt64 && f < math.MaxInt64
	case bson.TypeDecimal128:
		exact, ok := new(big.Rat).SetString(value.Decimal128().String())
		if ok && exact.IsInt() && exact.Num().IsInt64() {
			return exact.Num().Int64(), true
		}
	}
	return 0, false
}

// appendJSON appends a value as JSON. What a service never stores, such as a
// fraction or a date, becomes Extended JSON, which no field of theirs accepts.
func appendJSON(out []byte, value bson.RawValue) ([]byte, error) {
	if n, ok := wholeNumber(value); ok {
		return strconv.AppendInt(out, n, 10), nil
	}
	switch value.Type {
	case bson.TypeString:
		return jsontext.AppendQuote(out, value.StringValue())
	case bson.TypeBoolean:
		return strconv.AppendBool(out, value.Boolean()), nil
	case bson.TypeEmbeddedDocument:
		return appendObject(out, value.Document())
	case bson.TypeArray:
		return appendArray(out, value.Array())
	}
	return append(out, value.String()...), nil
}

func appendObject(out []byte, doc bson.Raw) (_ []byte, err error) {
	out = append(out, '{')
	for element := range elements(doc) {
		if out, err = jsontext.AppendQuote(out, element.Key()); err != nil {
			return nil, err
		}
		if out, err = appendJSON(append(out, ':'), element.Value()); err != nil {
			return nil, err
		}
		out = append(out, ',')
	}
	return append(bytes.TrimSuffix(out, comma), '}'), nil
}

func appendArray(out []byte, array bson.RawArray) (_ []byte, err error) {
	out = append(out, '[')
	for element := range elements(array) {
		if out, err = appendJSON(out, element.Value()); err != nil {
			return nil, err
		}
		out = append(out, ',')
	}
	return append(bytes.TrimSuffix(out, comma), ']'), nil
}

var comma = []byte{','}

// elements yields the elements of a document or an array, which the server has validated.
func elements(doc []byte) iter.Seq[bson.RawElement] {
	return func(yield func(bson.RawElement) bool) {
		_, rest, ok := bsoncore.ReadLength(doc)
		for ok && len(rest) > 1 {
			var element bsoncore.Element
			element, rest, ok = bsoncore.ReadElement(rest)
			ok = ok && yield(bson.RawElement(element))
		}
	}
}
