#!/bin/sh
# usage: check-header.sh RELEASE_HEADER HEADER [FLAG...]
# Fails unless HEADER has each macro, type, struct field and function of RELEASE_HEADER,
# with the same type, value and offset. The flags go to the compiler for both.
set -eu
release=$1
header=$2
shift 2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# What the release declares under these flags, without comments and libc's part.
sed '/^#include/d' "$release" | cc -E -P -dD "$@" -x c - |
  awk '!/^#/ || /^#define SPRIG_/' >"$scratch/release.h"

# Under other names, its declarations can stand beside today's.
sed 's/sprig_/release_sprig_/g; s/SPRIG_/RELEASE_SPRIG_/g' "$scratch/release.h" >"$scratch/renamed.h"

awk -f "$(dirname "$0")/assertions.awk" "$scratch/release.h" >"$scratch/assertions.c"
cc -std=c11 -fsyntax-only -Werror "$@" -include stddef.h -include "$header" \
  -include "$scratch/renamed.h" "$scratch/assertions.c"
echo "$header keeps the release's declarations${1:+ under $*}: $(grep -c _Static_assert "$scratch/assertions.c") assertions"
