# Sprig's rebuild.mk copies this among a build's dependency files, where make finds it
# even after Sprig has been taken out of the application.
#
# The objects are then dated back, so that they are compiled again. Deleting them would
# not do: Contiki-NG makes them secondary, and make does not miss a secondary file.

ifndef sprig_record
  ifneq ($(wildcard $(OBJECTDIR)/.sprig/settings),)
    $(shell touch -c -t 197001020000 $(OBJECTDIR)/*.o $(OBJECTDIR)/*.ld && \
      rm -r $(OBJECTDIR)/.sprig)
  endif
endif
