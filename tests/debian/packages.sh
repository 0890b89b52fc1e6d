#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: packages.sh VERSION
#
# Builds the packages for the two oldest armhf kernels in Debian's backports, so
# that a test can upgrade from one to the other. They go to the cache, with the
# other things that the tests cannot make inside the toolchain.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

# The last run of the tests has left two large disk images in debian-systems.
rm -rf "$work/debian" "$work/debian-systems"
releases=$("$top/tests/debian/disk.sh" releases)
mkdir -p "$work/debian"
echo "$releases" >"$work/debian/releases"
git -C "$top" archive -o "$work/debian/0.1.0.tar" 3f49243 packaging/debian examples ||
	die "the test of an upgrade from 0.1.0 needs the project's git history"
root=$("$top/tests/debian/root.sh" "${releases% *}" "${releases#* }")
ln -sfT "$root" "$work/debian-root"

for release in $releases; do
	directory=$work/debian/$release
	mkdir -p "$directory"
	# The display drivers come from the build's root, so the build must not be skipped.
	rm -f "$top/out/deb/$release/.inputs"
	"$top/scripts/deb.sh" "$1" armhf "$release" \
		--customize-hook="chroot \"\$1\" /build/source/tests/debian/display-drivers.sh $release" \
		--customize-hook="sync-out /build/display ${directory@Q}"
	cp "$top/out/deb/$release"/*.deb "$directory"
done
