#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: packages.sh VERSION
#
# Builds the packages for the two oldest armhf kernels in Debian's backports, so
# that a test can upgrade from one to the other. They go to the cache.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# The last run of the tests has left two large disk images in debian-systems.
rm -rf "$work/debian" "$work/debian-systems"
releases=$("$top/tests/debian/disk.sh" releases)
for release in $releases; do
	directory=$work/debian/$release
	mkdir -p "$directory"
	"$top/scripts/deb.sh" "$1" armhf "$release" \
		--customize-hook="chroot \"\$1\" /build/source/tests/debian/display-drivers.sh $release" \
		--customize-hook="sync-out /build/display ${directory@Q}"
	cp "$top/out/deb/$release"/*.deb "$directory"
done
