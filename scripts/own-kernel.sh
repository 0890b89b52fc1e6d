#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: own-kernel.sh KDIR
#
# Checks that the emulated board can boot the user's built kernel, and builds the
# rig for it. Builds the driver too, unless the kernel has it. Prints the
# directory that holds those modules. Nothing in KDIR is changed.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[[ -f $1/.config && -f $1/include/config/auto.conf ]] ||
	die "KDIR=$1 is not a built kernel tree; name the directory that has the kernel's .config"
kernel=$(realpath "$1")

value() {
	sed -n "s/^CONFIG_$1=\"\\?\\([^\"]*\\).*/\\1/p" "$kernel/.config"
}

if [[ $(value ARM64) ]]; then
	arch=arm64
elif [[ $(value ARM) ]]; then
	arch=arm
else
	die "the emulated boards are arm64 and 32-bit Arm, and the kernel in $1 is neither"
fi
[[ ${ARCH:-$arch} == "$arch" ]] || die "ARCH=$ARCH, but the kernel in $1 is for $arch"

# Prints the settings that the configuration lacks.
lacking() {
	local only option setting instead
	while read -r only option setting instead; do
		[[ $only == any || $only == "$arch" ]] || continue
		case $setting:$(value "$option") in
		y:y | m:[ym] | n:) ;;
		*) xargs -n 1 <<<"${instead:-$option=$setting}" ;;
		esac
	done < <(grep -v '^#' "$top/scripts/own-kernel.options")
}

lacking=$(lacking | awk '!seen[$0]++ { print "CONFIG_" $0 }' | xargs)
[[ -z $lacking ]] ||
	die "the emulated board needs these options; set them and build the kernel again: $lacking"
[[ -f $kernel/arch/$arch/boot/Image && -f $kernel/modules.order && -f $kernel/Module.symvers ]] ||
	die "the kernel in $1 is not completely built; run \`make Image modules\` there"
cmp -s <(grep '^CONFIG_.*=[ym]$' "$kernel/.config" | sort) \
	<(grep '^CONFIG_.*=[ym]$' "$kernel/include/config/auto.conf" | sort) ||
	die "the .config in $1 has changed since the kernel was built; build the kernel again"

# A module must be built by the kernel's own rustc, which may be the host's or the toolchain's.
rustc=$(value RUSTC_VERSION_TEXT)
run=()
if [[ $("${RUSTC:-rustc}" --version 2>/dev/null) != "$rustc" ]]; then
	share "$kernel" "$kernel/source"
	run=("$top/scripts/toolchain.sh")
	[[ $("${run[@]}" rustc --version) == "$rustc" ]] ||
		die "the kernel in $1 was built by $rustc; put that rustc on the PATH, or set RUSTC"
fi

flags=("ARCH=$arch" ${RUSTC:+"RUSTC=$RUSTC"})
compiler=$(value CC_VERSION_TEXT)
if [[ ${LLVM:-} || $(value LD_IS_LLD) ]]; then
	flags+=("LLVM=${LLVM:-1}")
elif [[ $(value CC_IS_CLANG) ]]; then
	flags+=(CC=clang)
elif [[ -z ${CROSS_COMPILE:-} && ${compiler%% *} == *-gcc ]]; then
	flags+=("CROSS_COMPILE=${compiler%%gcc *}")
fi

output=$work/own-$(digest <<<"$kernel")

# build SOURCE MODULE
build() {
	mkdir -p "$output/$2"
	"${run[@]}" make -C "$kernel" M="$1" MO="$output/$2" "${flags[@]}" -j"$(nproc)" modules
	cp "$output/$2/$2.ko" "$output"
}

lock "${output##*/}"
rm -f "$output"/*.ko
step own-rig "Building the emulated hardware for your kernel" \
	build "$top/tests/stand-in-hardware" panel_rig
if [[ $(value DRM_PANEL_AUO) ]]; then
	echo "  Your kernel has the driver, so that copy of the driver is the one that runs" >&2
else
	step own-driver "Building the driver for your kernel" build "$top" panel_auo
fi
echo "$output"
