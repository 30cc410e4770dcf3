# Builds $(BUILD)/<arch>/<schemes>/libsprig.a.
#
# Rust's own static library also holds compiler_builtins, whose memcpy and
# division would replace the firmware's. So the archive is made of the one
# object that link-time optimisation leaves, in which only sprig_* is global.

CORTEX_ARCHS := thumbv6m-none-eabi thumbv7m-none-eabi thumbv7em-none-eabi thumbv7em-none-eabihf \
  thumbv8m.main-none-eabi thumbv8m.main-none-eabihf
MSP430_ARCHS := msp430-none-elf msp430-mspgcc msp430x-mspgcc
MOTE_ARCHS := $(CORTEX_ARCHS) $(MSP430_ARCHS)

chosen_set = $(call sprig_set_name,$(SCHEMES))

# The parts of a pattern rule's stem, <arch>/<schemes>.
stem_arch = $(*D)
stem_schemes = $(subst +, ,$(*F))

# Ends a recipe that wrote $$tmp. Other builds may be reading or writing the
# target, and an unchanged one must keep its date.
publish = if cmp -s $$tmp $@; then rm $$tmp; else mv -f $$tmp $@; fi

.PHONY: lib

ifneq ($(filter lib all,$(or $(MAKECMDGOALS),all)),)
  $(call sprig_check_schemes,$(sort $(SCHEMES)),SCHEMES)
endif

lib: $(BUILD)/$(ARCH)/$(chosen_set)/libsprig.a
	@tmp=$(BUILD)/$(ARCH)/libsprig.a.$$$$ && cp $< $$tmp && mv -f $$tmp $(BUILD)/$(ARCH)/libsprig.a
	@echo "$(BUILD)/$(ARCH)/libsprig.a: $(sort $(SCHEMES))"

# Prefer a compiler that has the target's core library ready. Failing that,
# build core from source: rustup's if it has the source, otherwise Debian's.
rustc_beside = $(if $(findstring /,$1),$(dir $1))rustc
sysroot_of = $(shell MAKEFLAGS= $(call rustc_beside,$1) --print sysroot 2>/dev/null)
has_target = $(wildcard $(call sysroot_of,$(CARGO))/lib/rustlib/$1/lib/libcore-*)
has_source = $(if $(wildcard $(call sysroot_of,$1)/lib/rustlib/src/rust/library/core),$1)
DEBIAN_CARGO ?= /usr/bin/cargo
source_cargo = $(or $(call has_source,$(CARGO)),$(call has_source,$(DEBIAN_CARGO)))
cargo_for = $(if $(call has_target,$1),$(CARGO),$(call build_core,$(source_cargo),$1))
build_core = $(if $1,RUSTC=$(call rustc_beside,$1) $1 -Zbuild-std=core,$(error \
  Sprig: no Rust compiler here can build for $2. Run \
  'rustup $(if $(filter msp430%,$2),component add rust-src,target add $2)', or \
  'apt-get install rustc-web cargo-web rust-web-src' on Debian))

# Cargo knows when the object is stale, so it is always asked. RUSTC_BOOTSTRAP
# admits -Zbuild-std and the frame sizes that `make size` reads.
$(BUILD)/%/rust.o: FORCE | need-cargo
	@$(call sprig_check_schemes,$(stem_schemes),SCHEMES)mkdir -p $(@D)
	@MAKEFLAGS= RUSTC_BOOTSTRAP=1 $(call cargo_for,$(stem_arch)) rustc -q -p sprig-ffi --profile mote \
	  --crate-type staticlib --no-default-features --features "standalone $(stem_schemes)" \
	  --target $(stem_arch) --target-dir $(BUILD)/cargo/$(stem_arch) -- \
	  --emit "obj=$(abspath $(BUILD))/cargo/$*.o" \
	  $(if $(filter $(MOTE_ARCHS),$(stem_arch)),-Zemit-stack-sizes)
	@tmp=$@.$$$$ && cp $(BUILD)/cargo/$*.o $$tmp && $(publish)

# The first of the programs $1 that exists. $2 names the Debian package.
tool = $(or $(firstword $(foreach t,$1,$(shell command -v $t))),$(error \
  Sprig: building for $(stem_arch) needs $(lastword $1). On Debian: apt-get install $2))
llvm_tool = $(call tool,$1-$(LLVM_VERSION) $1,$(addsuffix -$(LLVM_VERSION),clang lld llvm))
arm_tool = $(call tool,llvm-$1-$(LLVM_VERSION) llvm-$1 arm-none-eabi-$1,binutils-arm-none-eabi)

# Each of these writes $$tmp/libsprig.a from the object $<.

archive_host = cp $< $$tmp/sprig.o && ZERO_AR_DATE=1 ar rcs $$tmp/libsprig.a $$tmp/sprig.o

# Newlib has no .note.GNU-stack, and one object that does draws a warning that
# Contiki-NG treats as fatal. Nothing unwinds, so .ARM.exidx is wasted flash.
archive_cortex = \
  $(call arm_tool,objcopy) -R .note.GNU-stack -R .stack_sizes -R .rel.stack_sizes \
    -R .llvm_addrsig --wildcard -R '.ARM.exidx*' -R '.rel.ARM.exidx*' $< $$tmp/sprig.o && \
  $(call arm_tool,ar) rcsD $$tmp/libsprig.a $$tmp/sprig.o

archive_msp430 = \
  CLANG=$(call llvm_tool,clang) LLD=$(call llvm_tool,ld.lld) NM=$(call llvm_tool,llvm-nm) \
    OBJCOPY=$(call llvm_tool,llvm-objcopy) mk/msp430/wrap.sh $(stem_arch) $< $$tmp && \
  $(call llvm_tool,llvm-ar) rcsD $$tmp/libsprig.a $$tmp/sprig.o

family = $(if $(filter thumb%,$1),cortex,$(if $(filter msp430%,$1),msp430,host))

define archive
@tmp=$$(mktemp -d $(@D)/tmp.XXXXXX) && trap 'rm -rf $$tmp' EXIT && \
  $(archive_$(call family,$(stem_arch))) && mv -f $$tmp/libsprig.a $@
endef

# All MSP430 calling conventions wrap the same Rust object.
rust_arch = $(if $(filter $(MSP430_ARCHS),$1),msp430-none-elf,$1)

.SECONDEXPANSION:
$(BUILD)/%/libsprig.a: $(BUILD)/$$(call rust_arch,$$(*D))/$$(*F)/rust.o mk/lib.mk $(wildcard mk/msp430/*)
	@mkdir -p $(@D)
	$(archive)
