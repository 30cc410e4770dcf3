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

# Every scheme, and every pair that can share a firmware.
scheme_sets := $(sort $(foreach a,$(sprig_all_schemes),$(foreach b,$(sprig_all_schemes), \
  $(if $(call sprig_objection,$a $b),,$(call sprig_set_name,$a $b)))))

# The parts of a pattern rule's stem, <arch>/<schemes>.
stem_arch = $(*D)
stem_schemes = $(subst +, ,$(*F))

# Moves $$tmp to $1. Other builds may be reading or writing that file, and an
# unchanged one must keep its date.
publish = if cmp -s $$tmp $1; then rm $$tmp; else mv -f $$tmp $1; fi

.PHONY: lib

ifneq ($(filter lib all,$(or $(MAKECMDGOALS),all)),)
  $(call sprig_check_schemes,$(sort $(SCHEMES)),SCHEMES)
endif

lib: $(BUILD)/$(ARCH)/$(chosen_set)/libsprig.a
	@tmp=$(BUILD)/$(ARCH)/libsprig.a.$$$$ && cp $< $$tmp && mv -f $$tmp $(BUILD)/$(ARCH)/libsprig.a
	@echo "$(BUILD)/$(ARCH)/libsprig.a: $(sort $(SCHEMES))"

# Use the target's ready core library if rustup has it. Otherwise, or with
# FROM_SOURCE=1, build core from source: rustup's if it is there, else Debian's.
rustc_beside = $(if $(findstring /,$1),$(dir $1))rustc
sysroot_of = $(shell MAKEFLAGS= $(call rustc_beside,$1) --print sysroot 2>/dev/null || echo /dev/null)
has_source = $(if $(wildcard $(call sysroot_of,$1)/lib/rustlib/src/rust/library/core),$1)
DEBIAN_CARGO ?= /usr/bin/cargo
source_cargo = $(or $(call has_source,$(CARGO)),$(call has_source,$(DEBIAN_CARGO)))
is_mote = $(filter $(MOTE_ARCHS),$(stem_arch))
is_ready = $(if $(and $(FROM_SOURCE),$(is_mote)),,$(wildcard \
  $(call sysroot_of,$(CARGO))/lib/rustlib/$(stem_arch)/lib/libcore-*))

no_compiler = $(error Sprig: no Rust compiler here can build for $(stem_arch). Run \
  'rustup $(if $(filter msp430%,$(stem_arch)),component add rust-src,target add $(stem_arch))', \
  or on Debian 'apt-get install rustc-web cargo-web rust-web-src')

cargo_dir = $(abspath $(BUILD))/cargo/$(stem_arch)

# Turns off the passes that cost flash and stack. These are LLVM's private
# options, and an unknown one is an error, so only the version that was tried gets them.
# MSP430 must not get -enable-ipra: that code crashes.
tuning.cortex := -disable-lsr -disable-machine-licm -disable-constant-hoisting -enable-ipra \
  -opt-disable=licm
tuning.msp430 := -simplifycfg-branch-fold-threshold=0 -enable-load-pre=false -disable-machine-cse \
  -opt-disable=licm,argpromotion
tuning = $(if $(and $(is_mote),$(findstring LLVM version: $(LLVM_VERSION)., \
  $(shell MAKEFLAGS= $(call rustc_beside,$(firstword $1)) -vV))),$(addprefix -Cllvm-args=, \
  $(tuning.$(call family,$(stem_arch)))))

# $(call compile,cargo,target,name of the object). RUSTC_BOOTSTRAP admits -Zbuild-std
# and the frame sizes that `make size` reads.
compile = RUSTFLAGS="$$RUSTFLAGS $(call tuning,$1)" \
  $1 rustc -q -p sprig-ffi --profile mote --crate-type staticlib --no-default-features \
  --features "standalone $(stem_schemes)" --target $2 --target-dir $(cargo_dir) -- \
  --emit obj=$(cargo_dir)/$3.o $(if $(is_mote),-Zemit-stack-sizes) && \
  tmp=$@.$$$$ && cp $(cargo_dir)/$3.o $$tmp && $(call publish,$@)

compile_ready = $(call compile,$(CARGO),$(stem_arch),$(*F)-ready)

# Rust's Cortex-M targets keep a frame pointer, which costs 7% of the flash and
# which only a target description can turn off.
description = $(cargo_dir)/$(stem_arch).json
compile_source = export RUSTC=$(call rustc_beside,$1) CARGO_UNSTABLE_JSON_TARGET_SPEC=true && \
  json=$$($$RUSTC -Zunstable-options --print target-spec-json --target $(stem_arch)) && \
  tmp=$(description).$$$$ && printf '%s\n' "$$json" | sed '/"frame-pointer"/d' >$$tmp && \
  $(call publish,$(description)) && \
  $(call compile,$1 -Zbuild-std=core,$(description),$(*F))

# Cargo knows when the object is stale, so it is always asked.
$(BUILD)/%/rust.o: FORCE | need-cargo
	@$(call sprig_check_schemes,$(stem_schemes),SCHEMES)mkdir -p $(@D) $(cargo_dir)
	@export MAKEFLAGS= RUSTC_BOOTSTRAP=1 && \
	  $(if $(is_ready),$(compile_ready),$(call compile_source,$(or $(source_cargo),$(no_compiler))))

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
