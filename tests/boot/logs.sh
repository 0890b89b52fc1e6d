#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: logs.sh DIRECTORY
#
# Boots Debian's own kernel, which has what perf and the journal need, and has
# Debian's tools record two power cycles at once. Their logs go into DIRECTORY.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
enter_toolchain "$@"

logs=${1:?usage: logs.sh DIRECTORY}
kernel=$("$top/scripts/debian.sh" armhf linux-image-armmp)
tools=$("$top/scripts/debian.sh" armhf linux-perf trace-cmd util-linux systemd)
source=$("$top/scripts/kernel.sh" source)
root=$logs/root
libraries=usr/lib/arm-linux-gnueabihf

# add PATH: copies a file of the tools' into the guest, with the libraries that it needs.
add() {
	local library
	[[ -e $tools/$1 && ! -e $root/$1 ]] || return 0
	install -D "$tools/$1" "$root/$1"
	for library in $(llvm-readelf --needed-libs "$root/$1" | grep '^ '); do
		add "$libraries/$library"
		add "$libraries/systemd/$library"
	done
}

rm -rf "$logs"
mkdir -p "$root"/{bin,dev,etc,proc,run,sys,tmp}
for program in bin/{dmesg,journalctl,perf,trace-cmd} lib/systemd/systemd-journald \
	lib/ld-linux-armhf.so.3; do
	add "usr/$program"
done
ln -s usr/lib "$root/lib"
cp /guest/armhf/usr/bin/busybox "$root/bin"
xzcat "$kernel"/usr/lib/modules/*/kernel/drivers/gpio/gpio-mxc.ko.xz >"$root/gpio-mxc.ko"
install "$top/tests/boot/logs-init.sh" "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$logs/initramfs.cpio"

cpp -nostdinc -undef -x assembler-with-cpp -P -I "$source/arch/arm/boot/dts/nxp/imx" \
	-I "$source/scripts/dtc/include-prefixes" "$top/tests/boot/imx6ul.dts" |
	dtc -q -o "$logs/board.dtb"
timeout --foreground 600 qemu-system-arm -M mcimx6ul-evk -m 512M -nodefaults -display none -no-reboot \
	-icount shift=0,sleep=off -serial "file:$logs/console" \
	-kernel "$kernel"/boot/vmlinuz-* -dtb "$logs/board.dtb" -initrd "$logs/initramfs.cpio" \
	-append "console=ttymxc0 tp_printk loglevel=8 panic=-1"
sed -n 's/^logs: //p' "$logs/console" | tr -d '\r' | base64 -d | tar -xz -C "$logs" ||
	die "the guest sent no logs; see $logs/console"
rm -r "$root" "$logs/initramfs.cpio"
