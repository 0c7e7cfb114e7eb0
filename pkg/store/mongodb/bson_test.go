package mongodb

import (
	"bytes"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
)

func TestAnyNumberThatHoldsAWholeValueIsRead(t *testing.T) {
	const refused = ""
	for stored, want := range map[string]string{
		`{"$numberInt": "5"}`:                            "5",
		`{"$numberLong": "9007199254740993"}`:            "9007199254740993",
		`{"$numberDouble": "5.0"}`:                       "5",
		`{"$numberDouble": "-0.0"}`:                      "0",
		`{"$numberDouble": "1e15"}`:                      "1000000000000000",
		`{"$numberDouble": "4611686018427387904"}`:       "4611686018427387904",
		`{"$numberDecimal": "5.000"}`:                    "5",
		`{"$numberDecimal": "-5E+2"}`:                    "-500",
		`{"$numberDecimal": "0E-6176"}`:                  "0",
		`{"$numberDecimal": "9007199254740993"}`:         "9007199254740993",
		`{"$numberDouble": "5.5"}`:                       refused,
		`{"$numberDouble": "9223372036854775808"}`:       refused,
		`{"$numberDouble": "NaN"}`:                       refused,
		`{"$numberDouble": "-Infinity"}`:                 refused,
		`{"$numberDecimal": "5.0000000000000000000001"}`: refused,
		`{"$numberDecimal": "1E+6000"}`:                  refused,
		`{"$numberDecimal": "NaN"}`:                      refused,
		`{"$numberDecimal": "Infinity"}`:                 refused,
	} {
		var doc bson.Raw
		if err := bson.UnmarshalExtJSON([]byte(`{"n": `+stored+`}`), true, &doc); err != nil {
			t.Fatal(err)
		}
		got, err := appendJSON(nil, doc.Lookup("n"))
		// What is refused becomes an object, which no number field accepts.
		if err != nil || (string(got) != want && (want != refused || got[0] != '{')) {
			t.Errorf("%s gave %s and %v, want %q", stored, got, err, want)
		}
	}
}

func TestABodyIsStoredAsTheDriverWouldAndComesBackByteForByte(t *testing.T) {
	for _, body := range []string{
		`{}`,
		`{"text":"船 <&> \"\\\n\u0000","list":[1,-2147483649,9007199254740993,[],{},[[0]]],` +
			`"yes":true,"none":null,"in":{"a":{"b":""}}}`,
		`{"extras":[{"name":"$id","json":"{\"$numberInt\":\"5\"}"}],"no":false}`,
		`{"seen":{"$date":{"$numberLong":"1767225600000"}},"price":{"$numberDouble":"0.5"},"n":2147483647}`,
	} {
		var want bson.Raw
		if err := bson.UnmarshalExtJSON([]byte(body), false, &want); err != nil {
			t.Fatal(err)
		}
		doc, err := toBSON([]byte(body))
		if err != nil || !bytes.Equal(doc, want) {
			t.Errorf("%s was stored as %s, with %v", body, doc, err)
		}
		if got, err := appendObject(nil, doc); err != nil || string(got) != body {
			t.Errorf("%s came back as %s, with %v", body, got, err)
		}
	}
}
