#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kernel-boards.sh
#
# Compiles every Arm and arm64 tree in the kernel's source, with the overlays that
# the kernel's Makefiles merge, and prints the directory that holds them.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"

source=$("$top/scripts/kernel.sh" source)
boards=$cache/boards-$(digest <<<"$PANEL_AUO_TOOLCHAIN $source")

compile() {
	local arch make
	for arch in arm arm64; do
		make=(make -C "$source" O="$boards.partial/$arch" ARCH="$arch" LLVM=1)
		"${make[@]}" allnoconfig
		"${make[@]}" -j"$(nproc)" CONFIG_OF_ALL_DTBS=y CONFIG_OF_EARLY_FLATTREE=y dtbs
	done
	mkdir -p "$boards.partial/result"
	find "$boards.partial"/arm*/arch -name '*.dtb' -exec cp -f -t "$boards.partial/result" {} +
	mv "$boards.partial/result" "$boards"
	rm -r "$boards.partial"
}

lock boards
[[ -d $boards ]] || step boards "Compiling the kernel's device trees (once, about five minutes)" compile
echo "$boards"
