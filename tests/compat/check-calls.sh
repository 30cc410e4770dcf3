#!/bin/sh
# usage: check-calls.sh RELEASE_TREE RELEASE_FLAGS TREE FLAGS
# Fails unless TREE's sprig-contiki.h offers an application all that the release's did.
# That header compiles only with Contiki-NG, so the two are compared as preprocessed text.
set -eu
export LC_ALL=C
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the declarations of the tree $1 under the flags $2, one to a line, and then the
# names of the macros that applications read.
interface() {
  copy=$(mktemp -d "$scratch/glue.XXXXXX")
  # Only the glue's own headers stay included. The checks of settings need Contiki-NG's.
  for header in "$1"/contiki-glue/*.h; do
    sed 's/^#error/#warning/; /^#include "sprig-/b
      /^#include/d' "$header" >"$copy/${header##*/}"
  done
  # shellcheck disable=SC2086 # a list of flags
  cc -E -P -dD -w $2 -include "$copy/module-macros.h" "$copy/sprig-contiki.h" >"$copy/text"
  grep -v '^#' "$copy/text" | tr -s ' \n' ' ' | tr ';' '\n' | sed 's/ *\([(),*{}]\) */\1/g; s/^ //'
  awk '/^#define SPRIG_(STATE|QUEUE)_BYTES / { print $2 }' "$copy/text"
}

interface "$1" "$2" >"$scratch/release"
interface "$3" "$4" >"$scratch/today"
if grep -Fxv -f "$scratch/today" "$scratch/release" >&2; then
  echo "sprig-contiki.h has lost or changed the lines above, under $2" >&2
  exit 1
fi
echo "sprig-contiki.h keeps the release's $(grep -c sprig_ "$scratch/release") declarations under $2"
