# dist/sprig-<version>.tar.gz: the header, the glue and a library for every target
# and every set of schemes that can share a firmware.

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
DIST := sprig-$(VERSION)

# Cargo builds for one target at a time, so neighbours in this list differ in their targets.
dist_variants = $(foreach s,$(scheme_sets),$(addsuffix /$s,$(sprig_host) $(ARCHS)))

# Only what git tracks: these folders also collect the user's firmware and logs.
dist_files = $(or $(wildcard $(shell git ls-files LICENSE README.md docs include contiki-glue examples cooja-sims)), \
  $(error Sprig: make dist needs a git checkout))

.PHONY: dist dist-now dist-check install-check

dist: need-motes header-check
	@$(MAKE) $(jobs) dist-now FROM_SOURCE=1

dist-now: $(foreach v,$(dist_variants),$(BUILD)/$v/libsprig.a)
	@rm -rf $(BUILD)/$(DIST) && mkdir -p $(BUILD)/$(DIST) dist
	@tar -cf - $(dist_files) | tar -xf - -C $(BUILD)/$(DIST)
	@for variant in $(dist_variants); do \
	  mkdir -p $(BUILD)/$(DIST)/lib/$$variant && \
	  cp $(BUILD)/$$variant/libsprig.a $(BUILD)/$(DIST)/lib/$$variant || exit; \
	done
	tar -czf dist/$(DIST).tar.gz -C $(BUILD) $(DIST)

dist-check: dist $(BUILD)/$(sprig_host)/smrfet/vectors.txt
	mk/check-dist.sh dist/$(DIST).tar.gz $(word 2,$^)

install-check: | need-host
	MAKEFLAGS= CARGO=$(CARGO) mk/check-install.sh $(abspath $(BUILD))/cargo/install
