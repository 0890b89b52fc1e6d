#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kernel.sh FLAVOUR
#
# Builds one of the kernels in flavours.sh unless the cache has it, and prints
# its build directory. The flavour "source" prints the source directory.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
# shellcheck source=scripts/flavours.sh
. "$top/scripts/flavours.sh"

flavour=${1:?usage: kernel.sh FLAVOUR}
source=${KSRC:-$cache/linux-$PANEL_AUO_TOOLCHAIN}

unpack_source() {
	rm -rf "$source.partial"
	mkdir "$source.partial"
	tar -xf /usr/src/linux-source-*.tar.xz -C "$source.partial" --strip-components=1 \
		--no-same-owner
	mv "$source.partial" "$source"
}

if [[ ! -d $source ]]; then
	(
		lock source
		[[ -d $source ]] || step source "Unpacking the kernel source" unpack_source
	)
fi
if [[ $flavour == source ]]; then
	echo "$source"
	exit
fi

select_flavour "$flavour"
build=$cache/kernel-$flavour-$(digest <<<"$PANEL_AUO_TOOLCHAIN $source")
wanted=$(flavour_config | digest)

build_kernel() {
	rm -f "$build/complete"
	configure_kernel "$source" "$build"
	make -C "$build" "${make_flags[@]}" -j"$(nproc)" "$image" modules
	echo "$wanted" >"$build/complete"
}

is_current() {
	[[ -f $build/complete && $(<"$build/complete") == "$wanted" ]] || return
	# A tree of the user's own may have been edited since.
	[[ -z ${KSRC:-} || -z $(find "$source" -name .git -prune -o -type f \
		-newer "$build/complete" -print -quit) ]]
}

if ! is_current; then
	lock kernel
	is_current || step "kernel-$flavour" \
		"Building the $flavour kernel (once, about five minutes)" build_kernel
fi
echo "$build"
