#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: root.sh OLD NEW
#
# Makes a Debian 13 root for the PC's own architecture, with the board's kernel
# OLD installed in it, and prints its directory. apt and dpkg run there at full
# speed. The root's only source of packages is an archive that can publish NEW.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=scripts/mmdebstrap.sh
. "$top/scripts/mmdebstrap.sh"

setup=$top/tests/debian/root-setup.sh
# Only the tools that panel-auo-builder depends on, so that a missing one fails the tests.
tools=$(sed -n '/^Package: panel-auo-builder/,/^ panel-auo,/{/^ .*,$/p}' \
	"$top/packaging/debian/control" | xargs)
root=$cache/debian-root-$(cat "$setup" - <<<"$* $tools" | digest)

make_root() {
	rm -rf "$root.partial"
	mkdir "$root.partial"
	new_root - --format=tar --customize-hook="upload $setup /root/setup.sh" \
		--customize-hook="chroot \"\$1\" bash /root/setup.sh $1 $2 '${tools%,}'" |
		tar -x -C "$root.partial" --ignore-zeros --anchored --exclude='./dev/*'
	mv "$root.partial" "$root"
}

lock debian-root
[[ -d $root ]] || step debian-root "Preparing a Debian root" make_root "$@"
echo "$root"
