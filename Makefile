VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
REVISION ?= $(shell git rev-parse HEAD 2>/dev/null)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64
DIST ?= dist

BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION) -X main.revision=$(REVISION)'
SHA256 = $(shell command -v sha256sum || echo shasum -a 256)
ARCHIVES = $(addprefix archive-,$(PLATFORMS))

.PHONY: build test integration lint image dist clean $(ARCHIVES)

build:
	$(BUILD) -o $(DIST)/boundless ./cmd/server

test:
	go test ./...

# Needs Debian's haproxy, prometheus, buildah and chromium, and `npm ci`.
integration:
	go test -C test ./...

lint:
	golangci-lint run ./...
	cd test && golangci-lint run ./...

image:
	docker build --build-arg VERSION=$(VERSION) --build-arg REVISION=$(REVISION) -t boundless .

dist: $(ARCHIVES)
	cd $(DIST) && $(SHA256) boundless-$(VERSION)-* > SHA256SUMS

# One archive a platform: a zip for Windows, a tar.gz for the others.
$(ARCHIVES): NAME = boundless-$(VERSION)-$*
$(ARCHIVES): WINDOWS = $(filter windows-%,$*)
$(ARCHIVES): archive-%:
	rm -rf $(DIST)/$(NAME) $(DIST)/$(NAME).zip
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) \
		$(BUILD) -o $(DIST)/$(NAME)/boundless$(if $(WINDOWS),.exe) ./cmd/server
	cp -R $(wildcard README.md LICENSE openapi.yaml docs) $(DIST)/$(NAME)
	cd $(DIST) && $(if $(WINDOWS),zip -qr $(NAME).zip,tar -czf $(NAME).tar.gz) $(NAME)
	rm -r $(DIST)/$(NAME)

clean:
	rm -rf dist
