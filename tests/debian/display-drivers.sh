#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: display-drivers.sh RELEASE
#
# Debian's armhf kernels lack the emulated board's display drivers and panel-lvds.
# This builds them, unmodified, from the kernel source that the packages were built
# with. It runs in the packages' build root, and writes to /build/display.

set -euo pipefail
cd /build/source/debian/build/linux

mkdir /build/display
dpkg-deb --fsys-tarfile /build/kernel/linux-source-*.deb | tar -xO --wildcards '*.tar.xz' |
	tar -xJ -C /build/display --transform='s|.*/||' --wildcards \
		'*/drivers/gpu/drm/'{'mxsfb/mxsfb_*.[ch]',bridge/lvds-codec.c,panel/panel-lvds.c}
printf '%s\n' 'obj-m := mxsfb.o lvds-codec.o panel-lvds.o' 'mxsfb-y := mxsfb_drv.o mxsfb_kms.o' \
	>/build/display/Kbuild
make ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- KERNELRELEASE="$1" M=/build/display
arm-linux-gnueabihf-strip --strip-debug /build/display/*.ko
find /build/display -type f ! -name '*.ko' -delete
