# Holds today's tree to what the release offered. The release's sources come from git
# history, and the result files that it wrote from tests/compat/results.

RELEASE := d71a41461a2071800227a1e930dc8833bf89633e
RELEASE_SCHEMES := caesar cbfr matrix orpl smrfet
RELEASE_PAIRS := cbfr+smrfet matrix+smrfet

COMPAT := tests/compat
compat_dir := $(BUILD)/compat
release := $(compat_dir)/$(RELEASE)

compat_checks := $(addprefix compat-,header glue c-tests images results networks)

.PHONY: compat $(compat_checks)

compat: $(compat_checks)

$(release)/unpacked:
	@git cat-file -e '$(RELEASE)^{commit}' 2>/dev/null || { \
	  echo "Sprig: make compat needs commit $(RELEASE) from git history." \
	    "In a shallow clone, run 'git fetch --unshallow'" >&2; exit 1; }
	@mkdir -p $(@D) && git archive -o $(@D).tar $(RELEASE) && tar -xf $(@D).tar -C $(@D) && touch $@

# The one flag that the release's builds gave for the scheme $1.
release_flag = -DSPRIG_WITH_$(shell echo $1 | tr a-z A-Z)=1

compat-header: $(release)/unpacked | need-host
	@for flag in '' $(foreach s,$(RELEASE_SCHEMES),$(call release_flag,$s)); do \
	  $(COMPAT)/check-header.sh $(release)/include/sprig.h include/sprig.h $$flag || exit; \
	done

# Stops unless the schemes $1, joined by +, still make a firmware and name its library's folder.
check_release_set = $(call sprig_check_schemes,$(subst +, ,$1),SPRIG_SCHEMES)$(if \
  $(filter $1,$(call sprig_set_name,$(subst +, ,$1))),,$(error Sprig: the library for $1 has moved))

compat-glue: $(release)/unpacked | need-host
	@$(foreach s,$(RELEASE_SCHEMES) $(RELEASE_PAIRS),$(call check_release_set,$s)) \
	  $(COMPAT)/check-settings.sh $(release) .
	@$(foreach s,$(RELEASE_SCHEMES), \
	  $(COMPAT)/check-calls.sh $(release) $(call release_flag,$s) . '$(call sprig_scheme_flags,$s)' &&) true

# The C tests call every scheme, so they need a library that no firmware has.
$(compat_dir)/libsprig.a: FORCE | need-cargo
	@$(cargo) rustc -q -p sprig-ffi --profile mote --crate-type staticlib --features standalone \
	  --target-dir $(BUILD)/cargo/compat
	@mkdir -p $(@D) && cp $(BUILD)/cargo/compat/mote/libsprig_ffi.a $@

compat_cc = cc -std=c11 -Wall -Wextra -Werror -Iinclude

compat-c-tests: $(release)/unpacked $(compat_dir)/libsprig.a | need-host
	@grep -h '^TEST(' $(release)/tests/c/*.c >$(compat_dir)/test-list.h
	@$(compat_cc) -pedantic -I$(compat_dir) -I$(release)/tests/c $(COMPAT)/run-tests.c \
	  $(release)/tests/c/*.c $(compat_dir)/libsprig.a -o $(compat_dir)/c-tests
	@$(compat_dir)/c-tests

compat-images: $(foreach s,$(RELEASE_SCHEMES),$(compat_dir)/$s/images)

# Builds the release's program $1 for the scheme $* from the sources $2, and runs it to its end.
release_images := $(release)/$(IMAGES)
release_cc = $(compat_cc) -I$(release_images) -I$(release_images)/board $(call release_flag,$*)
run_release_image = \
  $(release_cc) $(addprefix $(release_images)/,$2 network.c board/host.c board/console.c) \
    $(filter %.a,$^) -o $(@D)/$1 && \
  $(@D)/$1 >$(@D)/$1.txt && tail -n 1 $(@D)/$1.txt | grep -qx done || \
  { echo "the release's $1 program fails with $*: $$(tail -n 1 $(@D)/$1.txt)" >&2; exit 1; }

$(compat_dir)/%/images: $(release)/unpacked $(BUILD)/$(sprig_host)/%/libsprig.a FORCE | need-host
	@mkdir -p $(@D) && $(release_cc) -fsyntax-only $(release_images)/memory/$*.c
	@$(call run_release_image,vectors,vectors/$*.c)
	@$(call run_release_image,bench,$(addprefix bench/,$*.c main.c probe.c baseline.c))
	@echo "the release's bare-metal programs pass with $*"

compat-results: | need-host
	$(cargo_test) --test release

$(release)/libsprig.so: $(release)/unpacked | need-cargo
	@cd $(release) && $(cargo) rustc -q --locked -p sprig-ffi --profile mote --crate-type cdylib \
	  --features standalone --target-dir target
	@cp $(release)/target/mote/libsprig_ffi.$(if $(filter %-darwin,$(sprig_host)),dylib,so) $@

compat-networks: $(release)/libsprig.so | need-host
	SPRIG_RELEASE_LIB=$(abspath $<) $(cargo_test) --features sprig-tests/compat --test compat
