version: "2"
run:
  timeout: 10m
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - unconvert
    - revive
  settings:
    misspell:
      ignore-rules: [adresse, signalname, informationsobjektadresse]
    revive:
      rules:
        - name: exported
        - name: package-comments
formatters:
  enable:
    - gofmt
