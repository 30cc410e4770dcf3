# Reads the release's preprocessed sprig.h, and prints C that compiles only if today's header
# agrees with it. That C finds the release's own declarations under the prefix `release_`.

function assert(condition, subject) {
  printf "_Static_assert(%s, \"%s differs from the release\");\n", condition, subject
}

function same_type(a, b) {
  return "__builtin_types_compatible_p(__typeof__(" a "), __typeof__(" b "))"
}

# The name that a declaration ends in, before any brackets.
function declared(text) {
  sub(/[[(;].*/, "", text)
  sub(/.*[ *]/, "", text)
  return text
}

/^#define/ {
  if (NF > 2) assert($2 " == RELEASE_" $2 " && " same_type($2, "RELEASE_" $2), $2)
  next
}

/^typedef struct [{]/ { in_struct = 1; count = 0; next }

in_struct && !/^[}]/ { if (NF) fields[++count] = $0; next }

# The types of fields come from a copy that names today's structs, and their offsets from the
# release's own. So a struct may grow at its end, unless that moves a field of another.
in_struct {
  in_struct = 0
  type = declared($0)
  print "struct copy_" type " {"
  for (i = 1; i <= count; i++) print fields[i]
  print "};"
  for (i = 1; i <= count; i++) {
    field = declared(fields[i])
    assert("offsetof(" type ", " field ") == offsetof(release_" type ", " field ") && " \
      same_type("&((" type " *)0)->" field, "&((struct copy_" type " *)0)->" field), type "." field)
  }
  next
}

# Any other declaration can take several lines. It is repeated under a name of its own.
NF { text = text " " $0 }

/;/ {
  name = declared(text)
  copy = text
  match(copy, name "[(;]")
  print substr(copy, 1, RSTART - 1) "copy_" substr(copy, RSTART)
  assert(same_type(name, "copy_" name), name)
  text = ""
}
