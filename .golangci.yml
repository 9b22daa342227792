version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
  settings:
    errcheck:
      # These return the problem that they add to, not an error to handle.
      exclude-functions:
        - (*github.com/wireloom/wireloom/internal/problem.List).Add
        - (*github.com/wireloom/wireloom/internal/problem.Problem).With
        - (*github.com/wireloom/wireloom/internal/problem.Problem).Because
        - (*github.com/wireloom/wireloom/internal/problem.Problem).About
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: var-naming
        - name: indent-error-flow
        - name: context-as-argument
          arguments:
            - allowTypesBefore: "*testing.T,testing.TB"
  exclusions:
    presets:
      - std-error-handling
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
