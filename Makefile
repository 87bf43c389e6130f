# Without no_animations, a blinking cursor redraws the whole window 60 times a second. The emoji font takes 8 MB.
TAGS := migrated_fynedo,no_animations,no_emoji
BUILD_PACKAGES := gcc libc6-dev pkg-config libgl1-mesa-dev xorg-dev libxkbcommon-dev
LINTER := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
# These packages only compute, and would take most of the race detector's time. All that has goroutines of ours stays under it.
UNWATCHED := modernc.org/... github.com/go-text/... github.com/fyne-io/oksvg github.com/srwiley/... golang.org/x/image/... gonum.org/... \
	encoding/xml encoding/json/... compress/... image/... regexp/... go/... golang.org/x/text/... github.com/yuin/... github.com/xuri/... \
	fyne.io/fyne/v2/internal/painter/... fyne.io/fyne/v2/internal/svg fyne.io/fyne/v2/theme \
	probe101/project/internal/fault/... probe101/engine/trace/internal/hexlog probe101/engine/message
RACE := -race $(foreach packages,$(UNWATCHED),-gcflags=$(packages)=-race=false)
SLOWEST_FIRST := ./ui ./project ./ui/cli
FUZZTIME := 5m
WINDOWS_PACKAGES := ./...

.PHONY: run build lists test test-windows lint cross bench soak fuzz dist screenshots

run: build
	bin/probe101 demo

build:
	@scripts/need $(BUILD_PACKAGES)
	@echo "Building; the first time takes a few minutes."
	go build -tags $(TAGS) -o bin/probe101 .

# The window is tested with Fyne's test driver, so the tests need no graphics libraries.
test:
	@scripts/need gcc libc6-dev tshark dbus-daemon
	GOFLAGS="$(RACE)" GOGC=400 go test -tags nogui -p 3 $(SLOWEST_FIRST) ./...

test-windows:
	@scripts/need wine wine64 gcc-mingw-w64-x86-64
	scripts/test-windows $(WINDOWS_PACKAGES)

lint:
	@scripts/need $(BUILD_PACKAGES)
	go run $(LINTER) run --build-tags $(TAGS) ./...
	go vet -tags $(TAGS) ./...
	go build -tags $(TAGS) -o bin/probe101 .

cross:
	for system in linux windows darwin; do CGO_ENABLED=0 GOOS=$$system go build -trimpath -tags nogui -o /dev/null . || exit 1; done

# The English catalogue and the list of exported names. Read what changes: a name is kept for ever.
lists:
	go test -tags nogui . -update

bench:
	@scripts/need gcc libc6-dev tshark
	go test -tags nogui -p 1 -run '^$$' -bench . -timeout 30m ./...

soak: fuzz
	go test -tags nogui -timeout 60m -v -run 'Endurance|Soak' ./engine/internal/bench ./project ./project/internal/job/gateway ./ui/cli -soak

fuzz:
	scripts/fuzz $(FUZZTIME)

dist:
	@scripts/need $(BUILD_PACKAGES) gcc-mingw-w64-x86-64 zip
	scripts/dist

screenshots: build
	@scripts/need xvfb xdotool imagemagick libgl1-mesa-dri
	scripts/screenshots
