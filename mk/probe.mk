# For tests: reads both halves of the sprig.mk in SPRIG, as an application's build
# would, and shows what they add. `show` builds nothing; `linkable` makes the library.

linkable:

include $(SPRIG)/contiki-glue/sprig.mk
include $(SPRIG)/contiki-glue/Makefile.contiki-glue

.PHONY: linkable show
linkable: $(PROJECT_LIBRARIES)
linkable show:
	@echo $(CFLAGS) $(PROJECT_LIBRARIES)
