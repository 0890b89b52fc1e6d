#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: 0.1.0.sh RELEASE
#
# Runs in the root from root.sh, and writes to /tmp the packages of version 0.1.0.
# They have that version's own packaging. To save a build, the module is today's
# with one more byte.

set -euo pipefail
mkdir /tmp/source
cd /tmp/source
tar -xf /mnt/0.1.0.tar
mv packaging/debian .

KERNEL_VERSION=$(dpkg-query -W -f '${Version}' "linux-image-$1")
export KERNEL_VERSION RELEASE=$1 FLAVOUR=armmp SERIES=0 VERSION=0.1.0+${KERNEL_VERSION//-/.}
export MAINTAINER='Test <test@example.org>'
for script in postinst postrm; do
	mv "debian/modules.$script" "debian/panel-auo-modules-$1.$script"
done
DATE=$(date -Ru) perl -pi -e 's/@([A-Z_]+)@/$ENV{$1}/g' debian/{changelog,control,rules,*.post*}
sed -i '/^override_dh_auto_build/,/^# The tests/d; $s/:/ override_dh_auto_build:/' debian/rules
cat >>debian/rules <<END
override_dh_auto_install:
	dpkg-deb --extract /mnt/$1/panel-auo-modules-*.deb today
	install -D -m 644 today/usr/lib/modules/$1/updates/panel_auo.ko \$(module)
	echo >>\$(module)
END
DH_OPTIONS=-Npanel-check dpkg-architecture --host-arch armhf -c debian/rules binary
