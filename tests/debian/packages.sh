#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: packages.sh VERSION
#
# Builds the packages for the oldest armhf kernel in Debian's backports. The tests
# upgrade from there to the next kernel. The packages go to the cache, with the
# other things that the tests cannot make inside the toolchain.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/mmdebstrap.sh
. "$top/scripts/mmdebstrap.sh"

here=$top/tests/debian
# The last run of the tests has left two large disk images in debian-systems.
rm -rf "$work/debian" "$work/debian-systems"
releases=$("$here/disk.sh" releases)
old=${releases% *} new=${releases#* }
mkdir -p "$work/debian"
echo "$releases" >"$work/debian/releases"
git -C "$top" archive -o "$work/debian/0.1.0.tar" 3f49243 packaging/debian examples ||
	die "the test of an upgrade from 0.1.0 needs the project's git history"
root=$("$here/root.sh" "$old" "$new")
ln -sfT "$root" "$work/debian-root"

"$top/scripts/deb.sh" "$1" armhf "$old"
cp -r "$top/out/deb/$old" "$work/debian"

display=$cache/debian-display-$(cat "$here/display-drivers.sh" - <<<"$releases" | digest)
build_display_drivers() {
	rm -rf "$display.partial"
	mkdir "$display.partial"
	new_root /dev/null --customize-hook="upload $here/display-drivers.sh /root/build.sh" \
		--customize-hook="chroot \"\$1\" bash /root/build.sh $releases" \
		--customize-hook="sync-out /display $display.partial"
	mv "$display.partial" "$display"
}
lock debian-display
[[ -d $display ]] || step debian-display "Building Debian's display drivers" build_display_drivers
cp -r "$display" "$work/debian/display"
