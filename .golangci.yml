version: "2"

run:
  build-tags: [soak]

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - gocyclo
    - gosec
    - makezero
    - misspell
    - nilerr
    - nilnesserr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - sloglint
    - sqlclosecheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign

  settings:
    errcheck:
      # Nothing was written through these, so a failed close loses nothing.
      exclude-functions:
        - (io.ReadCloser).Close
        - (net.Conn).Close
        - (net.Listener).Close
        - (*database/sql.Rows).Close
        - (*github.com/go-ldap/ldap/v3.Conn).Close
    gocognit:
      min-complexity: 25
    gocyclo:
      min-complexity: 18
    gosec:
      excludes:
        - G104 # errcheck reports unchecked errors.
    nolintlint:
      require-explanation: true
      require-specific: true
    sloglint:
      static-msg: true
      key-naming-case: snake

    # Imports point inward. Tests may import what they need.
    depguard:
      rules:
        go-ldap:
          files: ["!$test", "!${config-path}/ldap/**", "!${config-path}/internal/**"]
          deny:
            - {pkg: github.com/go-ldap/, desc: only package ldap speaks LDAP}
        fosite:
          files: ["!$test", "!${config-path}/oauth/**"]
          deny:
            - {pkg: github.com/ory/fosite, desc: only package oauth uses fosite}
            - {pkg: github.com/go-jose/, desc: only package oauth signs and parses tokens}
        gorm:
          files: ["!$test", "!${config-path}/store/**"]
          deny:
            - {pkg: gorm.io/, desc: only package store speaks SQL}
        gin:
          files: ["!$test", "!${config-path}/server/**"]
          deny:
            - {pkg: github.com/gin-gonic/, desc: only package server uses gin}
        testenv:
          files: ["!$test", "!${config-path}/internal/**", "!${config-path}/e2e/**"]
          deny:
            - {pkg: github.com/postern-auth/postern/internal/testenv, desc: test servers stay out of the product}
        identity:
          list-mode: lax
          files: ["!$test", "${config-path}/identity/**"]
          allow:
            - github.com/postern-auth/postern/identity
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: identity imports none of ours}
        templates:
          list-mode: lax
          files: ["!$test", "${config-path}/templates/**"]
          allow:
            - github.com/postern-auth/postern/templates
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: templates imports none of ours}
        config:
          list-mode: lax
          files: ["!$test", "${config-path}/config/**"]
          allow:
            - github.com/postern-auth/postern/config
            - github.com/postern-auth/postern/identity
            - github.com/postern-auth/postern/internal
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: config imports only identity}
        ldap:
          list-mode: lax
          files: ["!$test", "${config-path}/ldap/**"]
          allow:
            - github.com/postern-auth/postern/config
            - github.com/postern-auth/postern/identity
            - github.com/postern-auth/postern/internal
            - github.com/postern-auth/postern/ldap
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: ldap imports only identity and config}
        oauth:
          list-mode: lax
          files: ["!$test", "${config-path}/oauth/**"]
          allow:
            - github.com/postern-auth/postern/identity
            - github.com/postern-auth/postern/internal
            - github.com/postern-auth/postern/oauth
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: oauth imports only identity}
        scim:
          list-mode: lax
          files: ["!$test", "${config-path}/scim/**"]
          allow:
            - github.com/postern-auth/postern/identity
            - github.com/postern-auth/postern/internal
            - github.com/postern-auth/postern/scim
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: scim imports only identity}
        store:
          list-mode: lax
          files: ["!$test", "${config-path}/store/**"]
          allow:
            - github.com/postern-auth/postern/identity
            - github.com/postern-auth/postern/internal
            - github.com/postern-auth/postern/oauth
            - github.com/postern-auth/postern/store
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: store imports only identity and oauth}
        cmd:
          list-mode: lax
          files: ["!$test", "${config-path}/cmd/postern/**"]
          allow:
            - github.com/postern-auth/postern/cmd/postern
            - github.com/postern-auth/postern/config
            - github.com/postern-auth/postern/internal
            - github.com/postern-auth/postern/server
          deny:
            - {pkg: github.com/postern-auth/postern/, desc: the command reaches the rest through server and config}

  exclusions:
    rules:
      # Tests hold made-up passwords (G101), run programs (G204), read their own
      # files (G304) and want repeatable random numbers (G404).
      - path: _test\.go$|^internal/testenv/
        linters: [gosec]
        text: "^G(101|204|304|404):"

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/postern-auth/postern]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
