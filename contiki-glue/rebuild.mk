# Rebuilds a firmware when Sprig is added, set up differently, or removed.
#
# Contiki-NG rebuilds an object when a source or a header changes, but not when a
# flag does. So each object directory gets a record of what it was built with. The
# record is rewritten only when that changes, and every object depends on it.

sprig_records := $(OBJECTDIR)/.sprig
sprig_record := $(sprig_records)/settings

# The application may add flags after this file is read, and a recipe also sees those
# of whichever object asked for it. Make tries to remake a missing makefile once all
# are read and before any goal, which is the one moment to take the common flags.
-include $(sprig_records)/never-made
$(sprig_records)/never-made:
	@$(eval sprig_common_flags := $$(CC) $$(CFLAGS))

# A goal may have settings of its own, as in `debug: CFLAGS += -DSPRIG_CONF_...`.
$(sprig_record): export sprig_settings = \
  $(sprig_common_flags) $(filter -DSPRIG_%,$(CFLAGS)) $(sprig_lib)

$(sprig_record): sprig-compare
	@if [ "$$sprig_settings" != "$$(cat $@ 2>/dev/null)" ]; then \
	  mkdir -p $(@D) $(DEPDIR) && \
	  $(foreach file,$(sprig_lookouts),cat $(sprig_glue)/removed.mk >$(file) &&) \
	  printf '%s\n' "$$sprig_settings" >$@; \
	fi
.PHONY: sprig-compare

# Only what exists can be stale. What does not waits for these directories, so it is
# compiled after the record is written.
$(wildcard $(OBJECTDIR)/*.o $(OBJECTDIR)/*.ld): $(sprig_record)
$(OBJECTDIR) $(DEPDIR): | $(sprig_record)

# Without Sprig's two lines, make reads nothing of ours but the dependency files. So
# removed.mk takes the place of the one for process.c, which every firmware has, and
# the real one is kept beside the record. Its name differs between v5.0 and v4.9.
ifdef DEPDIR
  sprig_lookouts := $(DEPDIR)/process.c.d $(DEPDIR)/process.d
  $(OBJECTDIR)/process.o: private DEPDIR := $(sprig_records)

  sprig_displaced := $(wildcard $(sprig_records)/*.d)
  $(sprig_displaced): ;
  include $(sprig_displaced)
endif
