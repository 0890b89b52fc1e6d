#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: integrate.sh integrate|unintegrate KSRC
#
# Adds the driver, its binding and its manual to a kernel source tree, or takes
# them out. It keeps no record: its files and lines are known by their names.
# Files are replaced and never written to, and only if they differ, so hard
# links to them keep their contents and make rebuilds no more than it must.
#
# patches.sh sources this file, to integrate into a copy.

set -euo pipefail
shopt -s nullglob
export LC_ALL=C

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
panels=drivers/gpu/drm/panel
bindings=Documentation/devicetree/bindings/display/panel
binding=auo,b101ew05.yaml
hooked=("$panels/Kconfig" "$panels/Makefile" Documentation/gpu/drivers.rst
	"$bindings/panel-lvds.yaml")

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

# Prints which of the paths that belong to the driver exist under the current directory.
our_paths() {
	local path
	for path in Documentation/ABI/testing/*panel-auo* Documentation/gpu/panel-auo \
		"$bindings/$binding" "$panels/auo"; do
		[[ ! -e $path ]] || echo "$path"
	done
}

# The driver comes first, so that an interrupted run is recognised as ours.
our_files() {
	"$top/scripts/sources.sh" | grep -Ff <(cd "$top" && our_paths) | sort -s -r -t/ -k1,1
}

without_hook() {
	sed -e "\\|^source \"$panels/auo/Kconfig\"\$|{N;s/^[^\\n]*\\n//;/^\$/d}" \
		-e '\|^obj-.(CONFIG_DRM_PANEL_AUO) += auo/$|d' \
		-e '\|^   panel-auo/index$|d' \
		-e "/ # see $binding\$/d" "$1"
}

# panel-lvds.yaml claims every node with its fallback, except for the panels that it is
# told to leave to their own bindings.
lvds_exceptions() {
	local compatible
	sed -n '/- items:/,/const: panel-lvds/s/^ *- \(auo,[^ ]*\).*/\1/p' "$top/$bindings/$binding" |
		while read -r compatible; do
			grep -q -- "- $compatible\$" "$1" ||
				printf '            - %s  # see %s\\n' "$compatible" "$binding"
		done
}

# Each hook goes before the first line that sorts after it.
with_hook() {
	local before hook
	# shellcheck disable=SC2016 # That is make's variable.
	case $1 in
	*/Kconfig) before='^config DRM_PANEL_(AUO|[B-Z])' hook="source \"$panels/auo/Kconfig\"\\n\\n" ;;
	*/Makefile) before='^obj-..CONFIG_DRM_PANEL_(AUO|[B-Z])' hook='obj-$(CONFIG_DRM_PANEL_AUO) += auo/\n' ;;
	*.rst) before='^   [p-z]' hook='   panel-auo/index\n' ;;
	*.yaml) before='^ {12}- [b-z]' hook=$(lvds_exceptions "$1") ;;
	esac
	grep -qE "$before" "$1" || die "$kernel/$1 has a layout that this script does not know"
	without_hook "$1" | sed -E "0,/$before/s@$before@$hook&@"
}

# rewrite FILTER FILE: makes no temporary file in a tree that is up to date, since another
# program may be copying that tree.
rewrite() {
	"$1" "$2" | cmp -s - "$2" && return
	"$1" "$2" >"$2.panel-auo"
	chmod --reference="$2" "$2.panel-auo"
	mv -f "$2.panel-auo" "$2"
}

# Changes to $kernel, if that is a tree that the driver's paths are free in.
enter_tree() {
	local file existing
	[[ $kernel ]] || die "no kernel source tree is named; set KSRC=<source>"
	for file in Makefile Kbuild "${hooked[@]}"; do
		[[ -f $kernel/$file ]] ||
			die "$kernel is not a kernel source tree: it has no $file; set KSRC=<source>"
	done
	cd "$kernel"
	existing=$(our_paths | tail -n 1)
	[[ -z $existing ]] || grep -sqx 'config DRM_PANEL_AUO' "$panels/auo/Kconfig" ||
		die "$kernel/$existing is not this driver's; move it away"
}

integrate() {
	local version file files path
	version=$(sed -n 's/^VERSION = //p' Makefile).$(sed -n 's/^PATCHLEVEL = //p' Makefile)
	printf '%s\n' 6.18 "$version" | sort -CV ||
		die "Linux $version is too old; use Linux 6.18 or later"
	# Fail before anything has changed.
	for file in "${hooked[@]}"; do
		with_hook "$file" >/dev/null
	done

	files=$(our_files)
	while read -r file; do
		cmp -s "$top/$file" "$file" || install -D -m 644 "$top/$file" "$file"
	done <<<"$files"
	# What only an older copy had.
	our_paths | while read -r path; do
		find "$path" ! -type d | { grep -vxF "$files" || true; } | xargs -rd '\n' rm
		[[ ! -d $path ]] || find "$path" -type d -empty -delete
	done
	for file in "${hooked[@]}"; do
		rewrite with_hook "$file"
	done
	echo "panel-auo: $kernel has the driver; enable CONFIG_DRM_PANEL_AUO"
}

unintegrate() {
	local file
	for file in "${hooked[@]}"; do
		rewrite without_hook "$file"
	done
	our_paths | xargs -rd '\n' rm -r
	echo "panel-auo: $kernel is without the driver"
}

[[ ${BASH_SOURCE[0]} == "$0" ]] || return 0

[[ $# == 2 && $1 =~ ^(un)?integrate$ ]] || die "usage: integrate.sh integrate|unintegrate KSRC"
kernel=$2
enter_tree
for file in "${hooked[@]}"; do
	[[ -w ${file%/*} ]] || die "cannot write to $kernel/${file%/*}"
done
if [[ $1 == integrate ]]; then
	integrate
else
	unintegrate
fi
