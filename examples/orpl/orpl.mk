# Include this in an application's Makefile, before Contiki-NG's own include.

SPRIG_SCHEMES = orpl
include $(dir $(lastword $(MAKEFILE_LIST)))../../contiki-glue/sprig.mk
