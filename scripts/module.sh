#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: module.sh FLAVOUR driver|rig|host1x [MAKE ARGUMENT...]
#
# Builds the driver or one of the rig's modules against a flavour's kernel, outside the
# checkout, and prints the output directory. A warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
# shellcheck source=scripts/flavours.sh
. "$top/scripts/flavours.sh"

flavour=$1
case $2 in
driver) directory=$top ;;
rig | host1x) directory=$top/tests/stand-in-hardware ;;
*) die "usage: module.sh FLAVOUR driver|rig|host1x [MAKE ARGUMENT...]" ;;
esac
kernel=$("$top/scripts/kernel.sh" "$flavour")
select_flavour "$flavour"

name=$2-$flavour-$(digest <<<"$top $kernel ${*:3}")
output=$work/$name
arguments=("${make_flags[@]}" "${@:3}")
if [[ $2 == host1x ]]; then
	arguments+=(RIG=host1x)
elif [[ $2 == rig ]] && has_models; then
	arguments+=(RIG=models)
fi
if grep -qx CONFIG_KUNIT=y "$kernel/.config"; then
	arguments+=(CONFIG_DRM_PANEL_AUO_KUNIT_TEST=y)
fi

build() {
	local messages
	mkdir -p "$output"
	exec 3>&1
	if ! messages=$(make -C "$kernel" M="$directory" MO="$output" "${arguments[@]}" 2>&1 >&3) ||
		[[ $messages ]]; then
		# Start afresh next time, or make would not repeat the warning.
		rm -rf "$output"
		echo "$messages"
		return 1
	fi
}

# Even with nothing to do, kbuild takes a second to try out the compilers.
inputs() {
	local sources=("$top/scripts/module.sh" "$top/Kbuild" "$top/drivers")
	[[ $directory == "$top" ]] || sources+=("$directory")
	stat -c %y "$kernel/complete"
	find "${sources[@]}" -type f -exec sha256sum {} + | sort
}

lock "$name"
wanted=$(inputs | digest)
if [[ ! -f $output/complete || $(<"$output/complete") != "$wanted" ]]; then
	rm -f "$output/complete"
	step "$name" "Building the $2 for the $flavour kernel" build
	echo "$wanted" >"$output/complete"
fi
echo "$output"
