version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable: [bodyclose, depguard, durationcheck, errorlint, gocritic, lll, misspell, nilerr, nolintlint, revive, rowserrcheck, unconvert, unparam, usetesting, wastedassign]
  settings:
    lll: {line-length: 130, tab-width: 4}
    errcheck:
      exclude-functions: [(io.Closer).Close, (net.Conn).Close, (net.Listener).Close, (*database/sql.Rows).Close, os.RemoveAll]
    depguard:
      rules:
        shared:
          files: ["**/pkg/**"]
          list-mode: lax
          allow: [github.com/marina-freight/marina/internal/pkg]
          deny:
            - {pkg: github.com/marina-freight/marina/services, desc: shared packages know no service}
            - {pkg: github.com/marina-freight/marina/internal, desc: shared packages know no program}
        services:
          files: ["**/services/**"]
          list-mode: lax
          allow:
            - github.com/marina-freight/marina/internal/pkg
            - github.com/marina-freight/marina/services/internal
            - github.com/marina-freight/marina/services/owners/portal
          deny:
            - {pkg: github.com/marina-freight/marina/services, desc: a service calls another only through pkg/api}
            - {pkg: github.com/marina-freight/marina/internal, desc: a service knows no program}
            - {pkg: github.com/marina-freight/marina/pkg/store/, desc: a service is handed its database and opens no other}
            - {pkg: go.mongodb.org, desc: use pkg/store}
            - {pkg: database/sql, desc: use pkg/store}
  exclusions:
    rules:
      - {linters: [revive], path: _test\.go, text: "parameter 't' seems to be unused"}
      # A row of these tables reads best on one line.
      - {linters: [lll], path: 'pkg/profile/api_.*\.go|test/conformance/(fleet|freight|marina2020|marina2022|music)\.go'}
      # These list words of several languages.
      - {linters: [misspell], path: 'manifest/(fields|vocabulary|labels|evidence_test|generator_test)\.go|table/dates\.go'}
      # One comment serves a group of aliases.
      - {linters: [revive], path: 'internal/pkg/(serve/serve|driver/contract/contract)\.go', text: "comment on exported type"}
      # Methods that only satisfy an interface are documented there.
      - {linters: [revive], text: "exported method .*\\.(Index|Marks|Error|Unwrap|String|Write) should"}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/marina-freight/marina]

issues:
  max-same-issues: 0
  max-issues-per-linter: 0
