#!/usr/bin/env bash
# Unpack, without installing them, the Debian packages for the guest that tests real SocketCAN.
# Usage: guest_kernel.sh FOLDER
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

download() {
    kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ {print $2}')
    (cd "$scratch" && apt-get -o APT::Sandbox::User="$(id -un)" download -qq "$kernel" busybox-static can-utils)
}
download || { apt-get update -qq && download; }

mkdir "$scratch/root"
unpack() { dpkg-deb --fsys-tarfile "$scratch/$1"*.deb | tar -x -C "$scratch/root" --wildcards "${@:2}"; }
unpack linux-image '*/vmlinuz-*' '*/can/*.ko' '*/virtio*.ko'
unpack busybox-static '*/bin/busybox'
unpack can-utils '*/bin/slcand'

mkdir -p "$1"
find "$scratch/root" -type f ! -name 'vmlinuz-*' -exec cp {} "$1" \;
cp "$scratch"/root/boot/vmlinuz-* "$1/vmlinuz"
