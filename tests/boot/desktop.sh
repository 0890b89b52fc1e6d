#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: desktop.sh
#
# Packs Debian's Weston and brightnessctl for the 32-bit guest, with only the
# libraries that they load, and prints the archive's path.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
enter_toolchain "$@"

root=$("$top/scripts/debian.sh" armhf weston brightnessctl)
archive=$cache/desktop-$(cat "$0" - <<<"$root" | digest).tar
libraries=usr/lib/arm-linux-gnueabihf
declare -A wanted

# want FILE...: those files, and all that they are linked to.
want() {
	local file library
	for file; do
		[[ -z ${wanted[$file]:-} ]] || continue
		wanted[$file]=y
		for library in $(llvm-readelf -d "$file" | sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p'); do
			want "$(find "$libraries" -name "$library" -print -quit)"
		done
	done
}

pack() {
	cd "$root"
	want usr/bin/{weston,brightnessctl} usr/libexec/weston-desktop-shell \
		"$libraries"/libweston-*/drm-backend.so "$libraries/weston/desktop-shell.so"
	tar -chf "$archive.partial" "${!wanted[@]}" usr/share/{weston,libinput,X11/xkb} \
		etc/fonts/fonts.conf
	mv "$archive.partial" "$archive"
}

lock desktop
[[ -f $archive ]] || step desktop "Packing the desktop" pack
echo "$archive"
