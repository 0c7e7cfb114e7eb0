package mongodb

import (
	"bytes"
	"iter"
	"math"
	"math/big"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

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
