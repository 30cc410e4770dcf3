# For tests: reads both halves of the sprig.mk in SPRIG, as an application's build
# would, and shows what they add. `show` builds nothing; `linkable` makes the library.
#
# With OBJECTDIR, `program` links the C files of the current directory. Its rules have
# what matters to rebuild.mk: secondary objects, dependency files, and flags that come
# late or belong to one object. It leaves Sprig out if SPRIG is empty.

linkable:

ifdef OBJECTDIR
  DEPDIR = $(OBJECTDIR)/dependencies
endif

ifdef SPRIG
  include $(SPRIG)/contiki-glue/sprig.mk
  include $(SPRIG)/contiki-glue/Makefile.contiki-glue
endif

.PHONY: linkable show
linkable: $(PROJECT_LIBRARIES)
linkable show:
	@echo $(CFLAGS) $(PROJECT_LIBRARIES)

ifdef OBJECTDIR
  sources := $(sort $(wildcard *.c))
  CFLAGS += $(LATE_FLAGS)
  $(OBJECTDIR)/process.o: CFLAGS += -DOWN_FLAG

  .SECONDARY:
  include $(wildcard $(sources:%=$(DEPDIR)/%.d))

  program: $(OBJECTDIR)/program
  program-with-setting: CFLAGS += -DSPRIG_CONF_PROBE=9
  program-with-setting: program
  .PHONY: program program-with-setting

  $(OBJECTDIR)/program: $(sources:%.c=$(OBJECTDIR)/%.o) $(PROJECT_LIBRARIES)
	@echo link && $(CC) $^ -o $@

  $(OBJECTDIR)/%.o: %.c | $(DEPDIR)
	@echo $< && $(CC) $(CFLAGS) -MMD -MP -MF $(DEPDIR)/$<.d -c $< -o $@

  $(DEPDIR):
	@mkdir -p $@
endif
