#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: display-drivers.sh RELEASE...
#
# Debian's armhf kernels lack the emulated board's display drivers and panel-lvds.
# This builds them from each kernel's source and headers. It runs in a
# new root, and writes to /display/RELEASE.

set -euo pipefail
export DEBIAN_FRONTEND=noninteractive
dpkg --add-architecture armhf
apt-get update

for release; do
	apt-get install -y --no-install-recommends make xz-utils "linux-headers-$release:armhf"
	version=$(dpkg-query -W -f '${Version}' "linux-headers-$release")
	mkdir -p "/display/$release"
	cd "/display/$release"
	apt-get download "linux-source-$(cut -d. -f1,2 <<<"$release")=$version"
	dpkg-deb --fsys-tarfile linux-source-*.deb | tar -xO --wildcards '*/linux-source-*.tar.xz' |
		xz -d -T0 | tar -x --transform='s|.*/||' --wildcards \
		'*/drivers/gpu/drm/'{'mxsfb/mxsfb_*.[ch]',bridge/lvds-codec.c,panel/panel-lvds.c}
	# On a 64-bit host, Debian's modpost misreads the device tables, so spell out their aliases.
	for file in mxsfb_drv.c lvds-codec.c panel-lvds.c; do
		aliases=$(sed -n 's/.*\.compatible = "\([^"]*\)".*/MODULE_ALIAS("of:N*T*C\1*");/p' $file | tr -d '\n')
		sed -i "s/^MODULE_DEVICE_TABLE(of.*/$aliases/" $file
	done
	printf '%s\n' 'obj-m := mxsfb.o lvds-codec.o panel-lvds.o' 'mxsfb-y := mxsfb_drv.o mxsfb_kms.o' >Kbuild
	make -C "/usr/src/linux-headers-$release" CONFIG_DEBUG_INFO_BTF_MODULES= M="$PWD" modules
	arm-linux-gnueabihf-strip --strip-debug ./*.ko
	find . -type f ! -name '*.ko' -delete
done
