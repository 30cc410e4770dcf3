# Formatters and linters, for every language in the tree.

tracked = $(wildcard $(shell git ls-files --cached --others --exclude-standard $1))
c_files = $(filter-out %/sprig.h,$(call tracked,'*.c' '*.h'))
shell_files = $(call tracked,'*.sh' .ci/run)

.PHONY: lint lint-rust lint-inline lint-c lint-shell lint-scripts lint-lua header-check

lint: lint-rust lint-inline lint-c lint-shell lint-scripts lint-lua

lint-rust: | need-linters
	$(cargo) fmt --all --check
	$(cargo) fmt --manifest-path fuzz/Cargo.toml --check
	rustfmt --check --edition 2024 tests/bare-metal/neighbour.rs
	$(cargo) clippy $(quick) -q --workspace --all-targets --features sprig-tests/compat -- -D warnings
	$(cargo) clippy $(quick) -q --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	for scheme in $(sprig_all_schemes); do \
	  $(cargo) clippy -q -p sprig-core -p sprig-ffi --profile mote --no-default-features \
	    --features "sprig-ffi/standalone sprig-ffi/$$scheme" -- -D warnings || exit; \
	done

# Forcing or forbidding inlining makes code harder to read, and seldom smaller.
MOST_INLINE := 60

lint-inline:
	@count=$$(cat $(call tracked,'rust-core/*.rs') | grep -Ec '#\[(cfg_attr\(.*, *)?inline\b'); \
	  echo "rust-core holds $$count inline attributes, and may hold $(MOST_INLINE)"; \
	  test "$$count" -le $(MOST_INLINE)

# cppcheck divides by an undefined SPRIG_CONF_ADDRESS_BYTES in a branch that is not taken.
lint-c: | need-linters
	clang-format --dry-run --Werror $(c_files)
	@mkdir -p $(BUILD) && echo '#define SPRIG_CONF_ADDRESS_BYTES 32' >$(BUILD)/cppcheck.h
	cppcheck --quiet --error-exitcode=1 --std=c11 --inline-suppr \
	  --enable=warning,style,performance,portability -Iinclude -Icontiki-glue \
	  -Itests/bare-metal -Itests/bare-metal/board --suppress='*:include/sprig.h' \
	  --include=$(BUILD)/cppcheck.h \
	  $(filter %.c,$(c_files))

lint-shell: | need-linters
	shfmt --diff --indent 2 $(shell_files)
	shellcheck $(shell_files)

lint-scripts: | need-node
	cd cooja-sims/scripts && npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings .
	npx --yes --package typescript@7.1.2 tsc -p cooja-sims/scripts

lint-lua: | need-luacheck
	cd tools/wireshark && luacheck -q .

header-check: | need-cargo
	$(cargo) run $(quick) -q -p sprig-header -- --check
