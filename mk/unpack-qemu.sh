#!/bin/sh
# usage: unpack-qemu.sh DIRECTORY
# Puts qemu-system-arm in DIRECTORY. Installing Debian's package would remove a
# backported qemu-utils, so this unpacks it and installs only its libraries.
set -eu
here=$(cd "$(dirname "$0")" && pwd)

command -v apt-get >/dev/null || exec "$here/install.sh" qemu-system-arm

# Fetches the package lists if they are missing or stale.
"$here/install.sh" libfdt1

mkdir -p "$1"
cd "$1"
apt-get download -qq qemu-system-arm
libraries=$(dpkg-deb -f qemu-system-arm_*.deb Depends | tr , '\n' | awk '$1 !~ /^qemu/ { print $1 }')
# shellcheck disable=SC2086 # one word per package
"$here/install.sh" $libraries
dpkg-deb --fsys-tarfile qemu-system-arm_*.deb | tar -x --strip-components=3 ./usr/bin/qemu-system-arm
rm qemu-system-arm_*.deb
