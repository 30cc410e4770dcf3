# make          the host library, the header and the sprig command
# make demo     a range-addressed multicast on a bundled network
# make test     the workspace's tests and the bare-metal images
# make soak     the tests that cover weeks of virtual time
# make compat   what the release offered still works
# make lib ARCH=<Rust target> SCHEMES="..."    build/<Rust target>/libsprig.a
# make size     flash, RAM and stack against their budgets (V=1: per function)
# make bench    instructions and cycles against their budgets (V=1: per function)
# make audit    what each archive exports, needs and refuses to link with
# make fuzz     the parsers and the C ABI under sanitizers (FUZZ_SECONDS=10 for each target)
# make lint     formatters and linters
# make dist     a tarball that needs no Rust

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:

include contiki-glue/schemes.mk contiki-glue/platforms.mk

ARCH ?= $(sprig_host)
SCHEMES ?= smrfet
BUILD ?= build
CARGO ?= $(or $(shell command -v cargo),$(wildcard ~/.cargo/bin/cargo),cargo)
# Cargo would look in MAKEFLAGS for a job server that make has closed.
cargo = MAKEFLAGS= $(CARGO)
# The checks spend longer compiling their dependencies than running them.
quick := --config 'profile.dev.package."*".opt-level=0' --config profile.dev.debug=false
# The checks use every core, unless the caller has given -j.
jobs = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))
# Another choice of packages would give their dependencies other features, and rebuild them.
cargo_test = $(cargo) test $(quick) --workspace --exclude sprig-header

.PHONY: all header demo test test-host soak clean FORCE

all: lib header | need-host
	$(cargo) build --release -p sprig

header: | need-cargo
	$(cargo) run $(quick) -q -p sprig-header

demo: | need-host
	$(cargo) run --release -p sprig -- demo

test:
	@$(MAKE) $(jobs) test-host test-images

# The ignored tests are those that need tshark or IoT-LAB's client.
test-host: | need-host need-peers
	PATH="$(venv)/bin:$$PATH" $(cargo_test) -- --include-ignored --skip soak::

# A test is a soak if it stands in a module named soak, in any package.
soak: | need-host
	$(cargo_test) --tests -- soak::

clean:
	rm -rf $(BUILD) dist target

include mk/setup.mk mk/lib.mk mk/images.mk mk/check.mk mk/compat.mk mk/fuzz.mk mk/lint.mk mk/dist.mk
