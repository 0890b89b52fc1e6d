#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: integrate.sh integrate|unintegrate KSRC
#
# Adds the driver, its binding and its manual to a kernel source tree, or takes
# them out. It records what it wrote, and stops if it would lose anything else.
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
manual=Documentation/gpu/panel-auo
record=$panels/auo/CHECKSUMS

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

# Prints which of the paths that belong to the driver exist under the current directory.
our_paths() {
	local path
	for path in Documentation/ABI/testing/*panel-auo* "$manual" \
		"$bindings/$binding" "$panels/auo"; do
		[[ ! -e $path && ! -L $path ]] || echo "$path"
	done
}

# Copies to the directory $1 what the tree is to get.
stage() {
	mkdir "$1"
	"$top/scripts/sources.sh" | grep -Ff <(cd "$top" && our_paths) |
		(cd "$top" && xargs -d '\n' cp --parents --no-preserve=mode -t "$1")
	[[ ${WHOLE_MANUAL:-} ]] || "$top/scripts/kernel-manual.sh" "$1/$manual"
}

# Prints "CHECKSUM PATH" for each file in the driver's paths, except for Kbuild's output.
checksums() {
	local path
	our_paths | while read -r path; do
		find "$path" -type d -o -path "$record" \
			-o -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' -o -name '.*.cmd' \
			-o -name '.*.d' -o -name built-in.a -o -name modules.order -o -name Module.symvers \
			-o -name bindings_generated.rs -o -name helpers_generated.c \
			-o -type f -exec sha256sum {} + -o -printf 'link %p\n'
	done | sed -E 's/^(\w{16})\w{48} /\1/' | sort -k 2
}

# Stops at a file that neither an earlier run wrote, nor the directory $1 holds.
refuse_edits() {
	local earlier=$record edits
	[[ -f $earlier ]] || earlier=$top/scripts/integrate.released
	edits=$(checksums | { grep -vxFf "$earlier" -f <(cd "$1" && checksums) || true; })
	[[ $edits ]] || return 0
	echo "panel-auo: these files in $kernel were changed or added, and would be lost:" >&2
	cut -d ' ' -f 2- <<<"$edits" | sed 's/^/  /' >&2
	die "nothing was done; move them out of the tree, make the changes that you need in $top, and run again"
}

without_hook() {
	sed -e "\\|^source \"$panels/auo/Kconfig\"\$|{N;s/^[^\\n]*\\n//;/^\$/d}" \
		-e '\|^obj-.(CONFIG_DRM_PANEL_AUO) += auo/$|d' \
		-e '\|^   panel-auo/index$|d' \
		-e "/- \\(${compatibles//|/\\|}\\)  # see $binding\$/d" "$1"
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
	local file
	[[ $kernel ]] || die "no kernel source tree is named; set KSRC=<source>"
	for file in Makefile Kbuild "${hooked[@]}"; do
		[[ -f $kernel/$file ]] ||
			die "$kernel is not a kernel source tree: it has no $file; set KSRC=<source>"
	done
	cd "$kernel"
	[[ ! -e $panels/auo/Kconfig ]] || grep -qx 'config DRM_PANEL_AUO' "$panels/auo/Kconfig" ||
		die "$kernel/$panels/auo is not this driver's; move it away"
	# A line in panel-lvds.yaml for any other panel is the user's.
	compatibles=$({ grep -soh 'auo,[a-z0-9-]*' {"$top",.}/"$bindings/$binding" || true; } | tr '\n' '|')
}

# This and unintegrate work in the temporary directory $scratch.
integrate() {
	local version file path new=$scratch/new
	version=$(sed -n 's/^VERSION = //p' Makefile).$(sed -n 's/^PATCHLEVEL = //p' Makefile)
	printf '%s\n' 6.18 "$version" | sort -CV ||
		die "Linux $version is too old; use Linux 6.18 or later"
	# Fail before anything has changed.
	for file in "${hooked[@]}"; do
		with_hook "$file" >/dev/null
	done
	stage "$new"
	refuse_edits "$new"

	# What only an older copy had.
	checksums | while read -r _ file; do
		[[ -e $new/$file ]] || rm "$file"
	done
	find "$new" -type f -printf '%P\n' | while read -r file; do
		cmp -s "$new/$file" "$file" || install -D -m 644 "$new/$file" "$file"
	done
	our_paths | while read -r path; do
		find "$path" -type d -empty -delete
	done
	for file in "${hooked[@]}"; do
		rewrite with_hook "$file"
	done
}

unintegrate() {
	local file
	stage "$scratch/new"
	refuse_edits "$scratch/new"
	for file in "${hooked[@]}"; do
		rewrite without_hook "$file"
	done
	our_paths | xargs -rd '\n' rm -r
}

[[ ${BASH_SOURCE[0]} == "$0" ]] || return 0

[[ $# == 2 && $1 =~ ^(un)?integrate$ ]] || die "usage: integrate.sh integrate|unintegrate KSRC"
kernel=$2
enter_tree
for file in "${hooked[@]}"; do
	[[ -w ${file%/*} ]] || die "cannot write to $kernel/${file%/*}"
done
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
if [[ $1 == integrate ]]; then
	integrate
	checksums >"$scratch/record"
	cmp -s "$scratch/record" "$record" || install -m 644 "$scratch/record" "$record"
	echo "panel-auo: $kernel has version $(<"$panels/auo/VERSION") of the driver; enable CONFIG_DRM_PANEL_AUO"
else
	unintegrate
	echo "panel-auo: $kernel is without the driver"
fi
