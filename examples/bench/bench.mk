# Adds the bench application to a Contiki-NG application's Makefile.
#
#   BENCH_MULTICAST     smrf or mpl: measure that stock engine instead of Sprig
#   BENCH_RPL_UNICAST   1: keep RPL's downward routes beside Sprig
#   BENCH_M3_ADDRESSES  1: give Cooja motes link addresses like IoT-LAB's M3 nodes
#
# docs/simulating.md describes the serial commands.

BENCH_DIR := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))

CONTIKI_PROJECT = bench
PROJECTDIRS += $(BENCH_DIR)
PROJECT_SOURCEFILES += bench-burst.c bench-features.c bench-meter.c bench-parse.c bench-traffic.c

# Contiki-NG itself picks up a project-conf.h beside the application's Makefile.
ifeq ($(wildcard project-conf.h),)
  CFLAGS += -DPROJECT_CONF_PATH=\"$(BENCH_DIR)/project-conf.h\"
endif

ifeq ($(BENCH_MULTICAST),smrf)
  MAKE_ROUTING ?= MAKE_ROUTING_RPL_CLASSIC
  MODULES += os/net/ipv6/multicast
  CFLAGS += -DBENCH_CONF_SMRF=1
else ifeq ($(BENCH_MULTICAST),mpl)
  MODULES += os/net/ipv6/multicast
  CFLAGS += -DBENCH_CONF_MPL=1
else ifneq ($(BENCH_MULTICAST),)
  $(error BENCH_MULTICAST is "$(BENCH_MULTICAST)", but must be smrf, mpl or empty)
endif

ifeq ($(BENCH_RPL_UNICAST),1)
  CFLAGS += -DBENCH_CONF_RPL_UNICAST=1
else ifneq ($(filter-out 0,$(BENCH_RPL_UNICAST)),)
  $(error BENCH_RPL_UNICAST is "$(BENCH_RPL_UNICAST)", but must be 0 or 1)
endif

ifeq ($(BENCH_M3_ADDRESSES),1)
  PROJECT_SOURCEFILES += bench-m3.c
  LDFLAGS += -Wl,--wrap=platform_init_stage_two
else ifneq ($(filter-out 0,$(BENCH_M3_ADDRESSES)),)
  $(error BENCH_M3_ADDRESSES is "$(BENCH_M3_ADDRESSES)", but must be 0 or 1)
endif
