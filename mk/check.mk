# Checks and measurements of the mote libraries, one scheme at a time.

# Narrow these to look at less: make size V=1 ARCHS=thumbv7m-none-eabi SCHEMES=smrfet
ARCHS ?= $(MOTE_ARCHS)
each_scheme := $(if $(filter file,$(origin SCHEMES)),$(sprig_all_schemes),$(SCHEMES))

# A pair has no code that its schemes lack, so one target of each family stands for the others.
PAIR_ARCHS := $(filter thumbv7m-none-eabi msp430-none-elf,$(ARCHS))
audited_pairs = $(if $(filter file,$(origin SCHEMES)),$(filter-out $(sprig_all_schemes),$(scheme_sets)))

# $(call each,archs,file): that file for each scheme on each of the archs.
each = $(foreach s,$(each_scheme),$(foreach a,$1,$(BUILD)/$a/$s/$2))

XTASK := $(BUILD)/cargo/xtask/debug/sprig-xtask
$(XTASK): FORCE | need-cargo
	@$(cargo) build $(quick) -q -p sprig-xtask --target-dir $(BUILD)/cargo/xtask

.PHONY: size bench audit test-images

# Set-up comes first and in a make of its own: which compiler builds a target is
# decided as its rule runs.
size bench audit test-images: need-motes
	@$(MAKE) $(jobs) $@-now FROM_SOURCE=1

.PHONY: size-now bench-now audit-now test-images-now

size-now: $(XTASK) $(call each,$(ARCHS),libsprig.a) $(call each,$(foreach a,$(ARCHS),$(call rust_arch,$a)),memory.o)
	@V=$(V) $(XTASK) size mk/budgets.txt $(BUILD) $(foreach s,$(each_scheme),$(addsuffix /$s,$(ARCHS)))

bench-now: $(XTASK) $(call each,thumbv7m-none-eabi msp430-none-elf,bench.elf) | need-emulators
	@V=$(V) QEMU=$(QEMU) $(XTASK) bench mk/budgets.txt $(BUILD) $(each_scheme)

audit-now: $(call each,$(sprig_host) $(ARCHS),audit) $(call each,$(MSP430_ARCHS),mismatch) \
  $(call each,$(sprig_host),beside-rust) $(foreach p,$(audited_pairs),$(PAIR_ARCHS:%=$(BUILD)/%/$p/audit))

test-images-now: $(call each,$(EMULATED_ARCHS),same-bytes)

# The functions that the header declares for these schemes.
declared = $$(cc -E -P $(call sprig_scheme_flags,$(stem_schemes)) include/sprig.h \
  | grep -o '\bsprig_[a-z0-9_]*(' | tr -d '(' | sort -u)

$(BUILD)/%/audit: $(BUILD)/%/libsprig.a $(XTASK) FORCE
	@$(XTASK) audit $< $(declared)

# Each export must refuse to link under each of the other two conventions.
$(BUILD)/%/mismatch: $(BUILD)/%/libsprig.a FORCE
	@$(foreach other,$(filter-out $(stem_arch),$(MSP430_ARCHS)), \
	  $(cross_cc) $(compiler.$(other)) -c contiki-glue/sprig-msp430-abi.c -o $@.o && \
	  for name in $$(echo $(exports) | tr , ' '); do \
	    $(call llvm,ld.lld) --gc-sections -e $$name $@.o $< -o /dev/null 2>&1 \
	      | grep -q 'undefined symbol: sprig_caller_uses_' \
	      || { echo "$<: $$name links for $(other)" >&2; exit 1; }; \
	  done &&) echo "$<: refuses other calling conventions"

# rustc's own static library, whole, brings a second panic handler and core.
$(BUILD)/%/beside-rust: $$(call program,vectors) $(shared_sources) $(BUILD)/%/libsprig.a \
  $(BUILD)/%/vectors.txt FORCE
	@MAKEFLAGS= $(call rustc_beside,$(CARGO)) --crate-type staticlib $(IMAGES)/neighbour.rs -o $@.a
	@$(link_image) -u neighbour_check $@.a -lpthread -ldl -lm
	@$@ | cmp - $(@D)/vectors.txt && echo "$(filter %.a,$^): links beside another Rust library"

$(BUILD)/$(sprig_host)/%/vectors.txt: $(BUILD)/$(sprig_host)/%/vectors.elf
	@$< >$@ && tail -n 1 $@ | grep -qx done || { tail $@ >&2; exit 1; }

$(BUILD)/%/same-bytes: $(BUILD)/%/vectors.elf $(BUILD)/$(sprig_host)/$$(*F)/vectors.txt $(XTASK) FORCE \
  | need-emulators
	@QEMU=$(QEMU) $(XTASK) run $< >$@.txt
	@diff $(word 2,$^) $@.txt && echo "$<: the same $$(wc -l <$@.txt) lines as the host"
