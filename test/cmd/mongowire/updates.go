package main

import (
	"bytes"
	"encoding/binary"
	"net"
	"slices"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/wiremessage"
)

// sections is where the first section of an OP_MSG begins: after the header and the flags.
const sections = 20

// exchange returns the answer to a message.
func exchange(server net.Conn, message []byte) ([]byte, error) {
	command, statements := parseUpdate(message)
	if statements == nil {
		return send(server, withoutProjection(message))
	}
	// FerretDB fails a whole update command, in its backend's words, for one taken
	// key. MongoDB refuses that statement alone, so each is sent by itself.
	var total updateResult
	for i, statement := range statements {
		single := append(slices.Clone(command), bson.E{Key: "updates", Value: []bson.Raw{bson.Raw(statement)}})
		answer, err := send(server, withBody(message, single))
		if err != nil {
			return nil, err
		}
		var one updateResult
		if err := bson.Unmarshal(answer[sections+1:], &one); err != nil {
			return nil, err
		}
		switch {
		case strings.Contains(one.Message, "UNIQUE constraint failed"):
			one.Errors = []writeError{{Code: 11000, Message: "E11000 duplicate key error"}}
		case one.OK == 0:
			return answer, nil
		}
		total.add(i, one)
		total.header = answer
	}
	total.OK = 1
	return withBody(total.header, total), nil
}

// withoutProjection makes a find return whole documents, since FerretDB has no expressions in a projection.
func withoutProjection(message []byte) []byte {
	if !bytes.Contains(message, []byte("$setIntersection")) {
		return message
	}
	var command bson.D
	if bson.Unmarshal(message[sections+1:], &command) != nil || command[0].Key != "find" {
		return message
	}
	return withBody(message, slices.DeleteFunc(command, func(e bson.E) bool { return e.Key == "projection" }))
}

type updateResult struct {
	OK       float64      `bson:"ok"`
	Message  string       `bson:"errmsg,omitempty"`
	N        int32        `bson:"n"`
	Modified int32        `bson:"nModified"`
	Upserted []upsert     `bson:"upserted,omitempty"`
	Errors   []writeError `bson:"writeErrors,omitempty"`

	header []byte
}

type upsert struct {
	Index int    `bson:"index"`
	ID    string `bson:"_id"`
}

type writeError struct {
	Index   int    `bson:"index"`
	Code    int    `bson:"code"`
	Message string `bson:"errmsg"`
}

func (r *updateResult) add(index int, one updateResult) {
	r.N += one.N
	r.Modified += one.Modified
	for _, u := range one.Upserted {
		r.Upserted = append(r.Upserted, upsert{index, u.ID})
	}
	for _, e := range one.Errors {
		r.Errors = append(r.Errors, writeError{index, e.Code, e.Message})
	}
}

// parseUpdate returns no statements for any other message. The driver sends
// the command first, and then its statements as a sequence.
func parseUpdate(message []byte) (command bson.D, statements []bsoncore.Document) {
	_, _, _, opcode, _, _ := wiremessage.ReadHeader(message)
	if opcode != wiremessage.OpMsg || len(message) <= sections {
		return nil, nil
	}
	body, rest, _ := wiremessage.ReadMsgSectionSingleDocument(message[sections+1:])
	if len(rest) == 0 || bson.Unmarshal(body, &command) != nil || command[0].Key != "update" {
		return nil, nil
	}
	_, statements, _, _ = wiremessage.ReadMsgSectionDocumentSequence(rest[1:])
	return command, statements
}

// withBody returns a message with the header of another, and one document.
func withBody[T bson.D | updateResult](like []byte, body T) []byte {
	encoded, _ := bson.Marshal(body) // both types always marshal
	message := slices.Concat(like[:sections], []byte{byte(wiremessage.SingleDocument)}, encoded)
	binary.LittleEndian.PutUint32(message, uint32(len(message)))
	return message
}

func send(server net.Conn, message []byte) ([]byte, error) {
	if _, err := server.Write(message); err != nil {
		return nil, err
	}
	return read(server)
}
