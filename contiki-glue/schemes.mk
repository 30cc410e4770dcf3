# The schemes, and which of them can share a firmware.

# One line per scheme: name:group or name:unicast. The name is also its Cargo feature.
# Any scheme for groups pairs with any scheme for unicast.
sprig_scheme_table :=
sprig_scheme_table += caesar-groups:group
sprig_scheme_table += caesar-unicast:unicast
sprig_scheme_table += cbfr:unicast
sprig_scheme_table += flooding:unicast
sprig_scheme_table += matrix:unicast
sprig_scheme_table += orpl:unicast
sprig_scheme_table += smrfet:group

# A scheme that pairs with no other gives its reason.
sprig_alone.orpl := a scheme for groups needs a tree of parents, which orpl does not keep up

# The name caesar stands for both of these.
sprig_caesar_halves := caesar-groups caesar-unicast

sprig_empty :=
sprig_space := $(sprig_empty) $(sprig_empty)
sprig_all_schemes := $(sort caesar $(foreach s,$(sprig_scheme_table),$(firstword $(subst :, ,$s))))

# The schemes $1 as the table has them, with caesar as its halves.
sprig_split = $(sort $(patsubst caesar,$(sprig_caesar_halves),$1))

# The schemes $1 by their shortest names, with both halves as caesar.
sprig_joined = $(sort $(if $(filter-out $(call sprig_split,$1),$(sprig_caesar_halves)),$1, \
  caesar $(filter-out $(sprig_caesar_halves),$1)))

# A list of schemes as one word, for directory names.
sprig_set_name = $(subst $(sprig_space),+,$(call sprig_joined,$1))

# Those of the schemes $1 that have the role $2.
sprig_in_role = $(strip $(foreach s,$(call sprig_split,$1),$(if $(filter $s:$2,$(sprig_scheme_table)),$s)))

sprig_upper = $(shell echo $1 | tr a-z- A-Z_)

# What C knows of the schemes $1. The shell would take parentheses for its own, so
# SPRIG_SCHEME_BITS is a bare sum, and C must put it in parentheses.
sprig_scheme_flags = $(strip \
  $(patsubst %,-DSPRIG_WITH_%=1,$(call sprig_upper,$(sort $(call sprig_split,$1) $(call sprig_joined,$1)))) \
  -DSPRIG_SCHEME_BITS=SPRIG_SCHEME_$(subst +,+SPRIG_SCHEME_,$(call sprig_upper,$(call sprig_set_name,$1))) \
  -DSPRIG_HAS_GROUP_SCHEME=$(if $(call sprig_in_role,$1,group),1,0) \
  -DSPRIG_HAS_UNICAST_SCHEME=$(if $(call sprig_in_role,$1,unicast),1,0) \
  -DSPRIG_SCHEME_NAMES=$(call sprig_set_name,$1))

# Says so if two of the schemes $1 have the role $2, which is to route $3.
sprig_rivals = $(if $(word 2,$(call sprig_in_role,$1,$2)),only one scheme can route $3; choose \
  from: $(call sprig_in_role,$1,$2)$(if $(filter caesar,$1), (caesar is $(sprig_caesar_halves))))

# Why the schemes $1 cannot make a firmware. Empty if they can.
sprig_objection = $(strip $(or \
  $(if $1,,no scheme is named; choose from: $(sprig_all_schemes)), \
  $(if $(filter-out $(sprig_all_schemes),$1),this version has no scheme \
    '$(firstword $(filter-out $(sprig_all_schemes),$1))'; choose from: $(sprig_all_schemes)), \
  $(call sprig_rivals,$1,group,groups), \
  $(call sprig_rivals,$1,unicast,unicast), \
  $(if $(word 2,$(sort $1)),$(foreach s,$(sort $1),$(sprig_alone.$s)))))

# Stops the build unless the schemes $1, from the variable $2, work together.
sprig_check_schemes = $(if $(call sprig_objection,$1), \
  $(error Sprig: $2 = $1: $(call sprig_objection,$1)))
