# Adds Sprig to a Contiki-NG application. In the application's Makefile, before
# Contiki-NG's own include:
#
#   SPRIG_SCHEMES = smrfet
#   include path/to/sprig/contiki-glue/sprig.mk
#
# docs/targets.md describes the overrides SPRIG_ARCH and SPRIG_LIB, and
# docs/orpl.md SPRIG_MAC_ONLY.

sprig_glue := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
sprig_root := $(abspath $(sprig_glue)/..)

ifneq ($(filter %/Makefile.include,$(MAKEFILE_LIST)),)
  ifdef CONTIKI_OBJECTFILES
    $(error Sprig: include sprig.mk before Contiki-NG's own Makefile)
  endif
endif

include $(sprig_glue)/schemes.mk

sprig_chosen := $(sort $(SPRIG_SCHEMES))
$(call sprig_check_schemes,$(sprig_chosen),SPRIG_SCHEMES)

# Contiki-NG reads Makefile.contiki-glue from here once it knows the platform.
MODULES_REL += $(sprig_glue)

ifneq ($(filter orpl,$(sprig_chosen)),)
  ifneq ($(filter-out MAKE_MAC_OTHER,$(MAKE_MAC)),)
    $(error Sprig: orpl brings its own MAC, so leave MAKE_MAC unset)
  endif
  MAKE_MAC = MAKE_MAC_OTHER
endif

CFLAGS += -I$(sprig_root)/include
ifeq ($(filter-out 0,$(SPRIG_MAC_ONLY)),)
  CFLAGS += -DBUILD_WITH_SPRIG=1
else ifeq ($(SPRIG_MAC_ONLY) $(sprig_chosen),1 orpl)
  CFLAGS += -DSPRIG_MAC_ONLY=1
else
  $(error Sprig: SPRIG_MAC_ONLY must be 0, or 1 with SPRIG_SCHEMES = orpl)
endif

CFLAGS += $(call sprig_scheme_flags,$(sprig_chosen))
