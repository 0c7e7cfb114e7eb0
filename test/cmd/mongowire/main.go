// Command mongowire stands in for MongoDB in tests, where there is no mongod. It is
// FerretDB on SQLite, behind a relay that passes one command at a time, because
// FerretDB's conditional updates are not atomic on their own. It speaks the real
// protocol, and says nothing about MongoDB's speed or replication.
package main

import (
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net"
	"net/url"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/FerretDB/FerretDB/ferretdb"
)

func main() {
	listen := flag.String("listen", "127.0.0.1:0", "address to serve")
	data := flag.String("data", "", "folder of the data (default: a temporary one)")
	tied := flag.Bool("tied", false, "exit when standard input closes")
	flag.Parse()
	if err := run(*listen, *data, *tied); err != nil {
		log.Fatal(err)
	}
}

func run(listen, data string, tied bool) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if tied {
		go func() { _, _ = io.Copy(io.Discard, os.Stdin); stop() }()
	}
	if data == "" {
		if data, err = os.MkdirTemp("", "mongowire"); err != nil {
			return err
		}
		defer os.RemoveAll(data)
	}
	db, err := ferretdb.New(&ferretdb.Config{
		Listener: ferretdb.ListenerConfig{TCP: "127.0.0.1:0"}, Logger: slog.New(slog.DiscardHandler),
		Handler: "sqlite", SQLiteURL: "file:" + data + "/?_pragma=synchronous(off)",
	})
	if err != nil {
		return err
	}
	go func() { _ = db.Run(ctx); stop() }()
	upstream, err := url.Parse(db.MongoDBURI())
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", listen)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	fmt.Printf("mongodb://%s/\n", listener.Addr())
	var turn sync.Mutex
	for ctx.Err() == nil {
		if client, err := listener.Accept(); err == nil {
			go relay(ctx, client, upstream.Host, &turn)
		}
	}
	return nil
}

func relay(ctx context.Context, client net.Conn, upstream string, turn *sync.Mutex) {
	defer client.Close()
	server, err := new(net.Dialer).DialContext(ctx, "tcp", upstream)
	if err != nil {
		return
	}
	defer server.Close()
	for err == nil {
		var message []byte
		if message, err = read(client); err != nil {
			return
		}
		turn.Lock()
		message, err = exchange(server, message)
		turn.Unlock()
		if err == nil {
			_, err = client.Write(message)
		}
	}
}

// read returns one message, whose first four bytes are its length.
func read(from io.Reader) ([]byte, error) {
	head := make([]byte, 4)
	if _, err := io.ReadFull(from, head); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint32(head)
	if length < 16 || length > 48_000_000 {
		return nil, fmt.Errorf("a message of %d bytes", length)
	}
	message := make([]byte, length)
	copy(message, head)
	_, err := io.ReadFull(from, message[4:])
	return message, err
}
