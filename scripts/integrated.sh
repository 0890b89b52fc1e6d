#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: integrated.sh
#
# Keeps a copy of the kernel source with this checkout and the whole manual
# integrated into it, and prints its directory.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
# shellcheck source=scripts/flavours.sh
. "$top/scripts/flavours.sh"

source=$("$top/scripts/kernel.sh" source)
copy=$work/linux-$(digest <<<"$PANEL_AUO_TOOLCHAIN $source")

copy_source() {
	# A tree of the user's own is on another mount, out of a hard link's reach.
	local link=(--link)
	[[ -z ${KSRC:-} ]] || link=()
	rm -rf "$copy" "$copy.partial"
	mkdir -p "$copy.partial"
	touch "$copy.copied"
	find "$source/" -mindepth 1 -maxdepth 1 ! -name .git \
		-exec cp -a "${link[@]}" -t "$copy.partial" {} +
	# The user's tree may have another version of the driver, or an edited one.
	(
		# shellcheck source=/dev/null
		. "$top/scripts/integrate.sh"
		cd "$copy.partial"
		our_paths | xargs -rd '\n' rm -r
	)
	mv "$copy.partial" "$copy"
}

lock "integrated-${work##*-}"
if [[ ! -f $copy/drivers/gpu/drm/panel/auo/CHECKSUMS ]] || ksrc_is_newer_than "$copy.copied"; then
	step integrated "Copying the kernel source" copy_source
fi
WHOLE_MANUAL=y "$top/scripts/integrate.sh" integrate "$copy" >/dev/null
echo "$copy"
