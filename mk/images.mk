# The programs of tests/bare-metal, as $(BUILD)/<arch>/<scheme>/{vectors,bench}.elf.

IMAGES := tests/bare-metal
RUNTIME := mk/msp430/runtime.c

# Everything that QEMU's Cortex-M3 and mspdebug's 16-bit MSP430 can run.
EMULATED_ARCHS := thumbv7m-none-eabi thumbv6m-none-eabi msp430-none-elf msp430-mspgcc

image_flags = -std=c11 -Os -Wall -Wextra -Werror -Iinclude -I$(IMAGES) -I$(IMAGES)/board \
  $(call sprig_scheme_flags,$(stem_schemes))
cross_cc = $(call llvm,clang) -ffreestanding -nostdlibinc -ffunction-sections -fdata-sections \
  --target=$(if $(filter thumb%,$(stem_arch)),$(stem_arch),msp430)

# The archive's exports, with commas between them.
exports = $$($(call llvm,llvm-nm) -j --defined-only --extern-only $(filter %.a,$^) | grep ^sprig_ | paste -sd, -)

# The macros by which sprig-msp430-abi.c would recognise each compiler.
compiler.msp430-mspgcc := -D__MSPGCC__
compiler.msp430x-mspgcc := -D__MSPGCC__ -D__MSP430X__=0xb00 -D__MSP430_CPUX_TARGET_C20__=0x800 -DCALLS_20

# The sources that each family of boards adds.
board_cortex = $(IMAGES)/board/cortex.c $(IMAGES)/board/aeabi.c $(RUNTIME)
board_msp430 = $(IMAGES)/board/msp430.c $(RUNTIME) contiki-glue/sprig-msp430-abi.c \
  $(if $(compiler.$(stem_arch)),$(IMAGES)/board/mspgcc-caller.S)

stem_family = $(call family,$(stem_arch))
link_host = cc $(image_flags) $(IMAGES)/board/host.c $(IMAGES)/board/console.c $(filter %.c %.a,$^) -o $@
link_cross = rm -rf $@.d && mkdir $@.d && exports=$(exports) && \
  for source in $(filter %.c,$^) $(IMAGES)/board/console.c $(board_$(stem_family)); do \
    $(cross_cc) $(image_flags) $(compiler.$(stem_arch)) -DEXPORTS=$$exports \
      -c $$source -o $@.d/$${source\#\#*/}.o || exit; \
  done && \
  $(call llvm,ld.lld) -n --gc-sections -T $(IMAGES)/board/$(stem_family).ld $@.d/*.o $(filter %.a,$^) -o $@ \
    $(if $(compiler.$(stem_arch)),$$(echo $$exports | sed 's/sprig_/--wrap=&/g' | tr '\054' ' '))
link_image = $(if $(filter host,$(stem_family)),$(link_host),$(link_cross))

# Changes to these rebuild an image, but the link lines above name the ones they use.
image_inputs := include/sprig.h mk/images.mk contiki-glue/schemes.mk $(wildcard $(IMAGES)/*.h $(IMAGES)/*/*.h)
$(BUILD)/board.stamp: $(wildcard $(IMAGES)/board/*) $(RUNTIME) contiki-glue/sprig-msp430-abi.c $(image_inputs)
	@mkdir -p $(@D) && touch $@

shared_sources := $(IMAGES)/network.c

# The scheme's own file in the folder $1, or else the one for any scheme.
program = $(firstword $(wildcard $(IMAGES)/$1/$(*F).c) $(IMAGES)/$1/any.c)

$(BUILD)/%/vectors.elf: $$(call program,vectors) $(shared_sources) $(BUILD)/%/libsprig.a $(BUILD)/board.stamp
	@$(link_image)

$(BUILD)/%/bench.elf: $$(call program,bench) $(addprefix $(IMAGES)/bench/,main.c probe.c baseline.c) \
  $(shared_sources) $(BUILD)/%/libsprig.a $(BUILD)/board.stamp
	@$(link_image)

$(BUILD)/%/memory.c: $(IMAGES)/memory/any.c $(BUILD)/%/libsprig.a $(BUILD)/board.stamp
	@cc $(image_flags) $(filter %.c %.a,$^) -o $(@D)/least-memory && $(@D)/least-memory >$@

$(BUILD)/%/memory.o: $$(or $$(wildcard $(IMAGES)/memory/$$(*F).c),$(BUILD)/$(sprig_host)/$$(*F)/memory.c) \
  $(BUILD)/board.stamp
	@mkdir -p $(@D) && $(cross_cc) $(image_flags) -c $< -o $@
