#!/bin/sh
# usage: check-dist.sh TARBALL EXPECTED_OUTPUT
# Builds the SMRFET vectors from the tarball alone, with Rust out of reach.
set -eu
images=$PWD/tests/bare-metal
probe=$PWD/mk/probe.mk
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

tar -xzf "$1" -C "$scratch"
mkdir "$scratch/bin"
for tool in cargo rustc rustup; do
  ln -s "$(which false)" "$scratch/bin/$tool"
done

flags_for() {
  env -i PATH="$scratch/bin:$PATH" make -s -C "$scratch" -f "$probe" \
    SPRIG="$(echo "$scratch"/sprig-*)" SPRIG_SCHEMES=smrfet TARGET="$1"
}

for target in cooja cc2538dk nrf52840 sky; do
  flags_for $target >/dev/null
done

flags=$(flags_for native)
# shellcheck disable=SC2086 # a list of flags
cc -I"$images" -I"$images/board" "$images/vectors/smrfet.c" "$images/network.c" \
  "$images/board/console.c" "$images/board/host.c" $flags -o "$scratch/vectors"
"$scratch/vectors" | cmp - "$2"
echo "$1: works without Rust"
