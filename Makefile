# Each target installs what it needs beyond Rust, a C compiler and make.

LVCERT = target/release/lvcert
DEMO = cases/papers/ackleh-section-4.toml
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)

# $(call install,PACKAGES,WHY) installs system packages with whichever package manager is here.
define install
{ echo "Installing $(1): $(2)."; \
  if command -v apt-get >/dev/null; then \
    $(SUDO) apt-get update -qq && $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $(1); \
  elif command -v dnf >/dev/null; then $(SUDO) dnf install -y $(1); \
  elif command -v pacman >/dev/null; then $(SUDO) pacman -S --needed --noconfirm $(1); \
  elif command -v apk >/dev/null; then $(SUDO) apk add $(1); \
  elif command -v brew >/dev/null; then brew install $(1); \
  else echo "No known package manager was found. Install $(1), then run make again." >&2; false; fi; }
endef

.PHONY: demo build test lint proofs browser-test bench figures setup

demo: build
	$(LVCERT) check $(DEMO) -o target/demo.json --html target/demo.html
	$(LVCERT) verify target/demo.json
	@echo "The report with its plots is target/demo.html."

build: setup
	cargo build --release --locked

test: setup
	cargo test --locked

lint: setup
	@cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
	@cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
	@command -v shellcheck >/dev/null || $(call install,shellcheck,it lints the CI script)
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	shellcheck .ci/run

proofs: setup
	@test -d "$$(coqc -where 2>/dev/null)/user-contrib/Coquelicot" || $(call install,coq libcoq-coquelicot,they check the proofs)
	$(MAKE) -C proofs/coq
	cargo test --locked coq:: -- --ignored

browser-test: setup
	@command -v chromium >/dev/null || $(call install,chromium,it renders the HTML report)
	cargo test --locked --test suite html:: -- --ignored

bench: setup
	cargo bench --locked --bench '*'

figures: demo
	sed -n '/<figure id="phase">/{n;s|<svg |<svg xmlns="http://www.w3.org/2000/svg" |p;}' target/demo.html > docs/ackleh.svg

setup:
	@command -v m4 >/dev/null || $(call install,m4,GMP needs it to build)
