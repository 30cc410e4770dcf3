#!/bin/sh
# Installs the named Debian packages, or says what to install where it cannot.
set -eu

if ! command -v apt-get >/dev/null; then
  echo "Sprig: install your system's equivalent of these Debian packages: $*" >&2
  exit 1
fi

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "Sprig: run this as root, then try again: $*" >&2
    exit 1
  fi
}

# A parallel make may need several sets of packages at once.
exec 9<"$0"
flock 9

echo "Sprig: installing $*" >&2
apt_install() {
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends --no-remove "$@" >&2
}
# Package lists may be absent or stale.
apt_install "$@" || { as_root apt-get update -qq && apt_install "$@"; }
