ALL      := ./... ./test/...
# The slowest come first. The other packages of test have targets of their own.
PACKAGES := $(addprefix ./test/,api browser mongodb data process events faults clients manifests security conformance observability chart)
FAILOVER := ./test/shards ./test/elections
LINTER   := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

HAS_MONGODB := { command -v mongod >/dev/null || [ -n "$$MARINA_TEST_MONGODB_URI" ]; }

.PHONY: build test race race-packages race-meetings failover versions compat keycloak firefox lint lint-go lint-scripts lint-python generate e2e soak dist bench

build:
	go build -o marina ./cmd/marina

# Those in test build and run the program itself, which Go's test cache cannot see. make lint has go vet.
test:
	@$(HAS_MONGODB) || echo "There is no mongod on the PATH: FerretDB stands in for MongoDB, and tests that need the real one are skipped."
	go test -vet=off $(TESTFLAGS) ./...
	go test -vet=off -count=1 -timeout=20m -p 4 $(TESTFLAGS) $(PACKAGES)

# The race detector sees only a test's own process, and slows it fivefold. So it gets the tests in which requests meet there.
MEETINGS := Race|AtOnce|Thirty|Overlapping|Concurrent|IdempotencyKeys|Forgeries|Reloaded|Contract|Share|NeverJoins|LargeTotals|IsRecorded|Session
race: race-packages race-meetings

race-packages:
	go test -count=1 -timeout=20m -race $(TESTFLAGS) -skip 'EveryFault|CutOffAnywhere|LaterOfTwo|SlowWork|IdleTenants' \
		./test/faults ./pkg/... ./internal/upgrade ./services/boats ./services/loads ./services/events

race-meetings:
	go test -count=1 -timeout=20m -race $(TESTFLAGS) -run '$(MEETINGS)' \
		./test/api ./test/browser ./test/mongodb ./test/security ./test/events

# Elections in a replica set of three, and a cluster of two shards.
failover:
	go test -count=1 -timeout=20m $(TESTFLAGS) $(FAILOVER)

# The store's tests on the other supported versions of MongoDB. Needs micromamba.
VERSIONS ?= 7.0.34 8.3.7
versions:
	set -e; for version in $(VERSIONS); do \
		folder=$$(.ci/install-mongod $$version); \
		PATH=$$folder:$$PATH MARINA_TEST_STRICT=1 go test -count=1 -timeout=20m -p 3 $(TESTFLAGS) $(FAILOVER) ./test/mongodb; \
	done

# The promises of each release, which is built from the repository's history.
compat:
	MARINA_COMPAT=1 MARINA_TEST_STRICT=1 go test -count=1 -timeout=20m -parallel 3 $(TESTFLAGS) ./test/compat

# Sign-in and roles against a real Keycloak on loopback. Needs Java, Maven and Chromium.
keycloak:
	folder=$$(.ci/install-keycloak) && MARINA_KEYCLOAK=$$folder MARINA_TEST_STRICT=1 \
	go test -count=1 -timeout=30m -v -run Keycloak $(TESTFLAGS) ./test/browser

# A week at the board in Firefox.
firefox:
	MARINA_FIREFOX=1 MARINA_TEST_STRICT=1 go test -count=1 -run Firefox $(TESTFLAGS) ./test/browser

lint: lint-go lint-scripts lint-python

lint-go:
	go vet $(ALL)
	go run $(LINTER) run $(ALL)

lint-scripts: node_modules
	npx eslint --max-warnings 0
	npx tsc --project web
	npx tsc --project clients/typescript --noEmit

# This and generate need the Python of .ci/install-python.
lint-python:
	cd clients/python && ruff check && ruff format --check --exclude models.py && mypy

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch node_modules

generate: node_modules
	go run ./test/cmd/generate

# Needs kubectl, helm, and a cluster that has IMAGE and an ingress controller at INGRESS.
# With RELEASE_IMAGE, the last release's, it also upgrades from that and rolls back.
# With INGRESS_TLS, it adds a tenant by API through an Ingress, and with GATEWAY_CLASS through an HTTPRoute too.
e2e:
	MARINA_E2E_IMAGE=$(or $(IMAGE),$(error set IMAGE)) MARINA_E2E_INGRESS=$(or $(INGRESS),$(error set INGRESS)) \
	MARINA_E2E_MONGOD_IMAGE=$(MONGOD_IMAGE) MARINA_E2E_RELEASE_IMAGE=$(RELEASE_IMAGE) \
	MARINA_E2E_INGRESS_TLS=$(INGRESS_TLS) MARINA_E2E_GATEWAY_CLASS=$(GATEWAY_CLASS) \
	go test -count=1 -timeout=40m -v $(TESTFLAGS) ./test/e2e

# The tests that have a long form, at full length. They refuse the stand-in.
soak:
	@command -v mongod >/dev/null || { echo "make soak needs mongod on the PATH; .ci/install-mongod gets one."; exit 1; }
	MARINA_TEST_STRICT=1 MARINA_SOAK=1 MARINA_SCHEDULES=10000 \
	go test -count=1 -timeout=2h -v -parallel 1 \
		-run 'EveryFault|Random(Schedules|Faults)|KillsAndCuts|LargeRoundTrip|AMigration|KilledAtRandom|Primary|AnElection|EventsServiceStopped|ACrowd|Profiler' \
		./test/data ./test/elections ./test/events ./test/faults ./test/mongodb ./test/process >soak.log; \
	status=$$?; grep -vE '^=== |^ +--- PASS' soak.log; exit $$status

VERSION   ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
SHA256    := $(shell command -v sha256sum || echo shasum -a 256)

# Archives and their checksums, in dist.
dist:
	rm -rf dist && mkdir dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/} program=dist/marina format=tar.gz; \
		if [ $$os = windows ]; then program=dist/marina.exe format=zip; fi; \
		GOWORK=off CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -tags nomsgpack -o $$program \
			-ldflags "-s -w -X github.com/marina-freight/marina/internal/app.version=$(VERSION)" ./cmd/marina; \
		git archive --add-file=$$program -o dist/marina_$(VERSION)_$${os}_$$arch.$$format HEAD LICENSE README.md docs; \
		rm $$program; \
	done
	cd dist && $(SHA256) marina_* >checksums.txt

# On both stores. MongoDB is the mongod on the PATH, or with MONGODB=URI throwaway databases on that server.
bench:
	@$(if $(MONGODB),MARINA_TEST_MONGODB_URI='$(MONGODB)') MARINA_BENCH_PROFILES='$(abspath $(PROFILES))' \
	go test -run='^$$' -bench='$(or $(ONLY),.)' -benchtime=1x -timeout=4h ./test/bench
