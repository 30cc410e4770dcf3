# Formatters and linters, for every language in the tree.

tracked = $(wildcard $(shell git ls-files --cached --others --exclude-standard $1))
c_files = $(filter-out %/sprig.h,$(call tracked,'*.c' '*.h'))
shell_files = $(call tracked,'*.sh' .ci/run)

.PHONY: lint lint-rust lint-c lint-shell header-check

lint: lint-rust lint-c lint-shell

lint-rust: | need-linters
	$(cargo) fmt --all --check
	rustfmt --check --edition 2024 tests/bare-metal/neighbour.rs
	$(cargo) clippy -q --workspace --all-targets -- -D warnings
	for scheme in $(sprig_all_schemes); do \
	  $(cargo) clippy -q -p sprig-core -p sprig-ffi --profile mote --no-default-features \
	    --features "sprig-ffi/standalone sprig-ffi/$$scheme" -- -D warnings || exit; \
	done

lint-c: | need-linters
	clang-format --dry-run --Werror $(c_files)
	cppcheck --quiet --error-exitcode=1 --std=c11 --inline-suppr \
	  --enable=warning,style,performance,portability -Iinclude -Icontiki-glue \
	  -Itests/bare-metal -Itests/bare-metal/board --suppress='*:include/sprig.h' \
	  $(filter %.c,$(c_files))

lint-shell: | need-linters
	shfmt --diff --indent 2 $(shell_files)
	shellcheck $(shell_files)

header-check: | need-cargo
	$(cargo) run -q -p sprig-header -- --check
