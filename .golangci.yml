version: "2"
run:
  build-tags: [debug]
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  exclusions:
    presets: [std-error-handling]
  settings:
    misspell:
      locale: UK
      ignore-rules: [humanize, color, centimeter, optimize, minimize] # names in libraries
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
