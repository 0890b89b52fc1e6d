#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: stage.sh FLAVOUR
#
# Gathers what it takes to boot a flavour in QEMU, and prints the directory:
# Image, initramfs.cpio, modules/, and board.dts for a test to add to. What is
# built from this checkout is not in the initramfs, so that snapshots/ outlives
# changes to it; "fetched" lists where the guest wants those files.
# DRIVER_MODULE names a panel_auo.ko to use instead of this checkout's. The flavour
# "own" is the user's kernel in KDIR, with the modules in OWN_MODULES.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
# shellcheck source=scripts/flavours.sh
. "$top/scripts/flavours.sh"

flavour=${1:?usage: stage.sh FLAVOUR}
if [[ $flavour == own ]]; then
	kernel=$KDIR
	modules=("$OWN_MODULES"/*.ko)
else
	kernel=$("$top/scripts/kernel.sh" "$flavour")
	select_flavour "$flavour"
	modules=("$("$top/scripts/module.sh" "$flavour" rig)/panel_rig.ko")
	if has_models; then
		modules+=("$("$top/scripts/module.sh" "$flavour" host1x)/panel_host1x.ko")
	fi
	if [[ ${DRIVER_MODULE:-} ]]; then
		modules+=("$DRIVER_MODULE")
	elif ! grep -q '^CONFIG_DRM_PANEL_AUO=' "$kernel/.config"; then
		modules+=("$("$top/scripts/module.sh" "$flavour" driver)/panel_auo.ko")
	fi
fi

if grep -qx CONFIG_ARM64=y "$kernel/.config"; then
	arch=arm64 userland=arm64 triplet=aarch64-linux-gnu target=aarch64-unknown-linux-gnu
else
	arch=arm userland=armhf triplet=arm-linux-gnueabihf target=armv7-unknown-linux-gnueabihf
fi

build_agent() {
	cd "$top"
	RUSTFLAGS="-Clinker=clang -Clink-arg=--target=$triplet -Clink-arg=-fuse-ld=lld" \
		cargo build --locked --release --target "$target" -p guest-agent
}

all_modules() {
	sed "s|^|$kernel/|; s/\.o\$/.ko/" "$kernel/modules.order"
}

# with_dependencies FILE...
with_dependencies() {
	local file name
	for file; do
		echo "$file"
		for name in $(modinfo -F depends "$file" | tr , ' '); do
			with_dependencies "$(all_modules | grep -m 1 "/${name//[-_]/[-_]}\.ko\$")"
		done
	done
}

# A user's kernel can have more modules than fit into the guest.
guest_modules() {
	local wanted files
	wanted='fixed|gpio-regulator|pwm_bl|gpio_backlight|mxsfb|lvds-codec|panel[-_](auo|edp|lvds|simple)'
	wanted+='|drm_(display_helper|dma_helper|dp_aux_bus)'
	[[ $flavour == own ]] || { all_modules && return; }
	mapfile -t files < <(all_modules | grep -E "/($wanted)\.ko\$")
	with_dependencies "${files[@]}" "${modules[@]}" | grep -vF "$OWN_MODULES/" | sort -u || true
}

pack_initramfs() {
	local root=$1/root from=/guest/$userland release directory
	release=$(<"$kernel/include/config/kernel.release")
	directory=/lib/modules/$release
	mkdir -p "$root"/{bin,dev,proc,sys,tmp,"lib/$triplet"} "$root$directory"

	cp "$agent" "$root/init"
	cp "$from"/usr/bin/{busybox,modetest} "$root/bin"
	cp -L "$from"/usr/lib/ld-linux-*.so.? "$root/lib"
	cp -L "$from/usr/lib/$triplet"/lib{c.so.6,m.so.6,resolv.so.2,drm.so.2,gcc_s.so.1} \
		"$root/lib/$triplet"

	guest_modules | xargs -r cp -t "$root$directory"
	cp "$kernel"/modules.{order,builtin,builtin.modinfo} "$root$directory"
	depmod -b "$root" "$release"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$1/initramfs.cpio"

	cp -t "$root$directory" "${modules[@]}"
	depmod -b "$root" "$release"
	printf "$directory/%s\n" "${modules[@]##*/}" modules.{alias,dep} >"$1/fetched"
	mv "$root$directory" "$1/modules"
	rm -r "$root"
}

# A zImage would unpack itself in every test. QEMU starts a plain 32-bit
# image only behind a U-Boot header that gives its address, and ignores the checksums.
boot_image() {
	local text
	if [[ $arch == arm ]]; then
		# Some platforms move the kernel's start, so the address comes from the kernel.
		text=$(sed -n 's/ . _text$//p' "$kernel/System.map")
		perl -e '$at = 0x80000000 | hex(pop) & 0xffffff;
			print pack("N7 C4 x32", 0x27051956, 0, 0, -s pop, $at, $at, 0, 5, 2, 2, 0)' "$1" "$text"
	fi
	cat "$1"
}

board_source() {
	local source cpus=1
	[[ $flavour != product ]] || cpus=2
	if [[ $arch == arm64 ]]; then
		qemu-system-aarch64 -M "virt,dtb-randomness=off,dumpdtb=$1/virt.dtb" -cpu cortex-a53 \
			-smp "$cpus" -m 256M -nodefaults -display none -serial null -serial null >&2
		dtc -q -O dts "$1/virt.dtb"
	else
		source=$(realpath "$kernel/source")
		cpp -nostdinc -undef -x assembler-with-cpp -P -I "$source/arch/arm/boot/dts/nxp/imx" \
			-I "$source/scripts/dtc/include-prefixes" "$top/tests/boot/imx6ul.dts"
	fi
}

assemble() {
	# Whatever another run may still be booting from is much younger than this.
	find "$work" -maxdepth 1 -name "stage-$flavour-*" -mmin +120 -exec rm -rf {} +
	find "$cache" -maxdepth 1 -name "snapshots-$flavour-*" -mmin +120 -exec rm -rf {} +
	rm -rf "$stage.partial"
	mkdir -p "$stage.partial"
	boot_image "$kernel/arch/$arch/boot/Image" >"$stage.partial/Image"
	pack_initramfs "$stage.partial"
	board_source "$stage.partial" >"$stage.partial/board.dts"
	ln -s "$snapshots" "$stage.partial/snapshots"
	mv "$stage.partial" "$stage"
}

lock "stage-$flavour-${work##*-}"
step "agent-$userland" "Building the guest's agent" build_agent
agent=$CARGO_TARGET_DIR/$target/release/guest-agent

boot_key=$(guest_modules | xargs cat "$kernel/arch/$arch/boot/Image" "$agent" "$0" |
	cat - <(echo "$kernel") | digest)
snapshots=$cache/snapshots-$flavour-$boot_key
mkdir -p "$snapshots"
touch "$snapshots"

key=$(cat "${modules[@]}" "$top/tests/boot/imx6ul.dts" - <<<"$boot_key" | digest)
stage=$work/stage-$flavour-$key
[[ -d $stage ]] || step "stage-$flavour" "Packing the $flavour guest" assemble
touch "$stage"
echo "$stage"
