# Adds Sprig to a Contiki-NG application. In the application's Makefile, before
# Contiki-NG's own include:
#
#   SPRIG_SCHEMES = smrfet
#   include path/to/sprig/contiki-glue/sprig.mk
#
# docs/targets.md describes the overrides SPRIG_ARCH and SPRIG_LIB.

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

CFLAGS += -I$(sprig_root)/include -DBUILD_WITH_SPRIG=1
CFLAGS += $(call sprig_scheme_flags,$(sprig_chosen))
