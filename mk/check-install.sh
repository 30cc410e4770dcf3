#!/bin/sh
# usage: check-install.sh TARGET_DIRECTORY
# Installs the sprig command from `cargo package` output and from a git URL, and
# runs each copy's demo outside the checkout.
set -eu
export CARGO_TARGET_DIR="$1" CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

rm -f "$CARGO_TARGET_DIR"/package/*.crate
"$CARGO" package -q --allow-dirty --no-verify -p sprig-core -p sprig-ffi -p sprig-sys -p sprig

cd "$scratch"
echo '[patch.crates-io]' >patch.toml
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
  # -m: Cargo packs fixed dates, which would make an earlier build look fresh.
  tar -xmzf "$crate"
  directory=$(basename "$crate" .crate)
  name=${directory%-*}
  mv "$directory" "$name"
  [ "$name" = sprig ] || echo "$name = { path = \"$scratch/$name\" }" >>patch.toml
done

"$CARGO" install -q --debug --config patch.toml --path sprig --root from-package
rm -rf sprig sprig-*
from-package/bin/sprig demo

"$CARGO" install -q --debug --locked --git "file://$checkout" sprig --root from-git
from-git/bin/sprig demo
