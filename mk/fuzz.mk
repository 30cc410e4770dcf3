# Runs each target of fuzz/ under AddressSanitizer, with overflow checks. What a run
# has learned stays in $(BUILD)/fuzz/corpus for the next, and a failing input in
# fuzz/artifacts.

FUZZ_SECONDS ?= 10
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard fuzz/fuzz_targets/*.rs)))

cargo_fuzz := $(BUILD)/tools/bin/cargo-fuzz
# A stable compiler has the sanitizers too, behind this switch.
fuzzer = RUSTC_BOOTSTRAP=1 RUST_LIB_BACKTRACE=0 MAKEFLAGS= $(cargo_fuzz) fuzz $1 --debug-assertions --codegen-units 16 \
  --target-dir target/fuzz

.PHONY: fuzz fuzz-build

fuzz: $(addprefix fuzz-run-,$(FUZZ_TARGETS))

$(cargo_fuzz): | need-cargo
	$(cargo) install -q --locked --debug --root $(BUILD)/tools cargo-fuzz@0.13.2

fuzz-build: $(cargo_fuzz) | need-host
	@$(call need,command -v c++,g++)
	$(call fuzzer,build)

fuzz-run-%: fuzz-build
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	@$(call fuzzer,run) $* $(BUILD)/fuzz/corpus/$* $(wildcard fuzz/seeds/$*) -- -seed=1 -timeout=20 \
	  -max_len=2048 -len_control=10 -max_total_time=$(FUZZ_SECONDS) >$(BUILD)/fuzz/$*.log 2>&1 \
	  || { tail -n 150 $(BUILD)/fuzz/$*.log; exit 1; }
	@echo "fuzz $*: $$(tail -n 1 $(BUILD)/fuzz/$*.log)"
