#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: [PANEL=] [DISPLAY_DRIVER=] [DTB=] [KDIR=] demo.sh
#
# Runs `make demo`. The user's tree and kernel are outside the toolchain's root,
# so this checks them and makes them visible there.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
unset MAKEFLAGS MAKELEVEL

[[ -z ${DISPLAY_DRIVER:-} || -z ${DTB:-}${KDIR:-} ]] ||
	die "DISPLAY_DRIVER has a board and a kernel of its own, so it cannot be set with DTB or KDIR"

if [[ ${DTB:-} ]]; then
	[[ -f $DTB ]] || die "DTB=$DTB is not a file"
	DTB=$(realpath "$DTB")
	share "$DTB"
fi

if [[ ${KDIR:-} ]]; then
	[[ -z ${KSRC:-}${DEBIAN_LINUX:-} ]] || die "KDIR, KSRC and DEBIAN_LINUX each name a kernel; set only one"
	OWN_MODULES=$("$top/scripts/own-kernel.sh" "$KDIR")
	KDIR=$(realpath "$KDIR")
	share "$KDIR" "$KDIR/source"
	export OWN_MODULES
elif [[ ${ARCH:-}${LLVM:-}${CROSS_COMPILE:-} ]]; then
	echo "panel-auo: without KDIR, the demo ignores ARCH, LLVM and CROSS_COMPILE" >&2
fi

unset ARCH LLVM CROSS_COMPILE
[[ ${KDIR:-} ]] || "$top/scripts/kernel.sh" source >/dev/null
# The whole workspace, so that the tests and the demo share what is compiled.
# shellcheck disable=SC2016 # The inner shell expands it.
exec "$top/scripts/toolchain.sh" sh -ec \
	'cargo build --locked --workspace --bin demo; exec "$CARGO_TARGET_DIR/debug/demo"'
