#!/bin/sh
# usage: check-settings.sh RELEASE_TREE TREE
# Fails unless TREE still reads each setting and make variable that the release read.
set -eu
export LC_ALL=C
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the settings that the tree $1 tests in C, and the variables that it reads in make.
# A name in a comment or a message does not count.
names() {
  cat "$1"/contiki-glue/*.[ch] "$1"/examples/bench/*.[ch] | grep -E '^#(el)?if' |
    grep -Eo '(SPRIG|BENCH)_CONF_[A-Z0-9_]+' | sort -u
  cat "$1"/contiki-glue/*.mk "$1"/contiki-glue/Makefile.* "$1"/examples/bench/*.mk |
    sed 's/#.*//' | grep -Eo '([$][(]|ifn?def )(SPRIG|BENCH)_[A-Z_]+' | grep -Eo '[A-Z][A-Z_]+' | sort -u
}

names "$1" >"$scratch/release"
names "$2" >"$scratch/today"
if grep -Fxv -f "$scratch/today" "$scratch/release" >&2; then
  echo "the release read the names above, and $2 does not" >&2
  exit 1
fi
echo "the release's $(wc -l <"$scratch/release") settings and make variables are still read"
