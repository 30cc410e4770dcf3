#!/bin/sh
# usage: wrap.sh ARCH RUST_OBJECT DIRECTORY
# Writes DIRECTORY/sprig.o: the Rust object, fitted to the calling convention of
# ARCH. CLANG, LLD, NM and OBJCOPY name the LLVM tools.
set -eu
arch=$1 rust=$2 dir=$3
here=$(dirname "$0")

"$NM" --defined-only --extern-only --just-symbol-name "$rust" >"$dir/exports"
exports=$(paste -s -d , "$dir/exports")

case $arch in
msp430-none-elf) convention=eabi ;;
msp430-mspgcc) convention=mspgcc ;;
msp430x-mspgcc) convention=mspgcc20 ;;
*)
  echo "Sprig: no calling convention is known for $arch" >&2
  exit 1
  ;;
esac

"$CLANG" --target=msp430 -DEXPORTS="$exports" -DCONVENTION_$convention \
  -DTAG=sprig_caller_uses_$convention -c "$here/entry.S" -o "$dir/entry.o"

if [ $convention = eabi ]; then
  "$OBJCOPY" -R .stack_sizes -R .rela.stack_sizes "$rust" "$dir/rust.o"
  # The partial link would join two attribute sections into one that is malformed.
  "$OBJCOPY" -R .MSP430.attributes "$dir/entry.o"
  "$LLD" -r "$dir/rust.o" "$dir/entry.o" -o "$dir/sprig.o"
  exit
fi

sed 's/.*/& eabi_&/' "$dir/exports" >"$dir/renames"
"$OBJCOPY" -R .stack_sizes -R .rela.stack_sizes --redefine-syms "$dir/renames" "$rust" "$dir/rust.o"
"$CLANG" --target=msp430 -Oz -ffreestanding -ffunction-sections -fno-addrsig \
  -c "$here/runtime.c" -o "$dir/runtime.o"
"$LLD" -r "$dir/rust.o" "$dir/entry.o" "$dir/runtime.o" -o "$dir/joined.o"
# The attribute section is younger than mspgcc's linker.
"$OBJCOPY" -R .MSP430.attributes --keep-global-symbols "$dir/exports" "$dir/joined.o" "$dir/sprig.o"

# mspgcc's libraries would satisfy these, and then read the wrong registers.
if "$NM" --undefined-only --just-symbol-name "$dir/sprig.o" | grep -v '^sprig_caller_uses_' >&2; then
  echo "Sprig: $here/runtime.c must define the helpers above" >&2
  exit 1
fi
