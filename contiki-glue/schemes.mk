# The schemes, and which of them can share a firmware.

# One line per scheme: name:group, name:unicast or name:both.
sprig_scheme_table :=
sprig_scheme_table += caesar:both
sprig_scheme_table += cbfr:unicast
sprig_scheme_table += matrix:unicast
sprig_scheme_table += orpl:unicast
sprig_scheme_table += smrfet:group

# A pair that cannot work in spite of its roles gets a line of the form
#   sprig_conflict.first+second := the reason
# with the names in alphabetical order.
sprig_conflict.caesar+cbfr := caesar routes unicast itself
sprig_conflict.caesar+matrix := caesar routes unicast itself
sprig_conflict.caesar+orpl := caesar routes unicast itself
sprig_conflict.orpl+smrfet := smrfet needs a tree of parents, which orpl does not keep up
sprig_conflict.caesar+smrfet := caesar routes groups itself, and the two would both keep a child table

sprig_empty :=
sprig_space := $(sprig_empty) $(sprig_empty)
sprig_all_schemes := $(sort $(foreach s,$(sprig_scheme_table),$(firstword $(subst :, ,$s))))

# A list of schemes as one word, for directory names.
sprig_set_name = $(subst $(sprig_space),+,$(sort $1))

sprig_scheme_flags = $(foreach s,$1,-DSPRIG_WITH_$(shell echo $s | tr a-z A-Z)=1)

# Those of the schemes $1 whose only role is $2.
sprig_only = $(strip $(foreach s,$1,$(if $(filter $s:$2,$(sprig_scheme_table)),$s)))

# Why the sorted schemes $1 cannot make a firmware. Empty if they can.
sprig_objection = $(strip $(or \
  $(if $1,,no scheme is named; choose from: $(sprig_all_schemes)), \
  $(if $(filter-out $(sprig_all_schemes),$1),this version has no scheme \
    '$(firstword $(filter-out $(sprig_all_schemes),$1))'; choose from: $(sprig_all_schemes)), \
  $(if $(word 2,$(call sprig_only,$1,group)),only one scheme can route groups), \
  $(if $(word 2,$(call sprig_only,$1,unicast)),only one scheme can route unicast), \
  $(if $(word 3,$1),a firmware takes one scheme for groups and one for unicast), \
  $(sprig_conflict.$(call sprig_set_name,$1))))

# Stops the build unless the sorted schemes $1, from the variable $2, work together.
sprig_check_schemes = $(if $(call sprig_objection,$1), \
  $(error Sprig: $2 = $1: $(call sprig_objection,$1)))
