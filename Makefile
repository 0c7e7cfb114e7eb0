PACKAGES := ./... ./test/...
LINTER   := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build test lint

build:
	go build -o marina ./cmd/marina

# The tests build and run the program itself, which Go's test cache cannot see.
test:
	go test -count=1 -timeout=20m $(TESTFLAGS) $(PACKAGES)

lint:
	go vet $(PACKAGES)
	go run $(LINTER) run $(PACKAGES)
