package mongodb

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/dns"
)

const uriForm = "mongodb://USER:PASSWORD@HOST:PORT/DATABASE?OPTIONS"

// readURI returns a URI's options and database. The driver looks up a
// mongodb+srv name, and reads the TLS files, as it parses. If that fails,
// the error is a *net.DNSError or an *fs.PathError.
func readURI(uri string) (opts *options.ClientOptions, database string, err error) {
	opts = options.Client().ApplyURI(uri)
	if err := opts.Validate(); err != nil {
		if cause := findCause(uri, err); cause != nil {
			return nil, "", cause
		}
		opts = options.Client().ApplyURI(uri) // DNS or the file may have just come back.
	}
	if err := opts.Validate(); err != nil {
		return nil, "", fmt.Errorf("the MongoDB URI is not valid (%w); its form is %s", err, uriForm)
	}
	if opts.AppName == nil {
		opts.SetAppName("marina")
	}
	_, address, _ := strings.Cut(uri, "://")
	_, path, _ := strings.Cut(address, "/")
	path, _, _ = strings.Cut(path, "?")
	database, err = url.PathUnescape(path)
	if err != nil {
		return nil, "", errors.New("the MongoDB URI is not valid: the name of its database is not percent-encoded")
	}
	return opts, cmp.Or(database, "marina"), nil
}

// findCause looks for the cause of an error, which the driver withholds so as never to quote a password.
func findCause(uri string, err error) error {
	scheme, address, _ := strings.Cut(uri, "://")
	at := strings.LastIndex(address, "@")
	if (scheme != "mongodb" && scheme != "mongodb+srv") || !isUserAndPassword(address[:max(at, 0)]) {
		return errors.New("the MongoDB URI is not valid: it must be " + uriForm + ", with user and password percent-encoded")
	}
	address, query, _ := strings.Cut(address[at+1:], "?")
	for _, option := range strings.FieldsFunc(query, func(r rune) bool { return r == '&' || r == ';' }) {
		if err := checkOption(option); err != nil {
			return err
		}
	}
	if scheme == "mongodb+srv" && errors.Is(err, connstring.ErrInvalidConnString) {
		host, _, _ := strings.Cut(address, "/")
		values, _ := url.ParseQuery(query) // the options have been checked
		if _, err := dns.DefaultResolver.ParseHosts(host, values.Get("srvServiceName"), true); err != nil {
			return fmt.Errorf("DNS does not give the hosts of the MongoDB URI: %w", err)
		}
	}
	return nil
}

func isUserAndPassword(text string) bool {
	_, err := url.PathUnescape(text)
	return err == nil && !strings.ContainsAny(text, "@/") && strings.Count(text, ":") <= 1
}

// checkOption names an option that is wrong by itself, and never its value, unless that is a file.
func checkOption(option string) error {
	name, value, _ := strings.Cut(option, "=")
	if strings.HasSuffix(strings.ToLower(name), "file") {
		path, _ := url.QueryUnescape(value) // no file has the empty name
		if _, err := os.ReadFile(path); err != nil {
			return fmt.Errorf("the %s of the MongoDB URI cannot be read: %w", name, err)
		}
	}
	// The srv options are valid only with mongodb+srv, which would ask DNS.
	if _, err := connstring.Parse("mongodb://host/?" + option); err != nil && !strings.HasPrefix(name, "srv") {
		return fmt.Errorf("the MongoDB URI is not valid: its option %s has a value that the driver does not take", name)
	}
	return nil
}
