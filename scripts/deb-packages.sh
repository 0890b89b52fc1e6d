#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb-packages.sh VERSION ARCHITECTURE RELEASE [DPKG-BUILDPACKAGE-OPTION...]
#
# Builds the packages for one of Debian's kernels, on a PC or on the board. It runs
# in a copy of the sources, and downloads to and writes to the directory above.

set -euo pipefail
cd "$(dirname "$0")/.."

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

export ARCHITECTURE=$2 RELEASE=$3 FLAVOUR=${3#*-}
SERIES=$(grep -oE '^[0-9]+\.[0-9]+' <<<"$RELEASE")
KERNEL_VERSION=$(apt-cache show "linux-headers-$RELEASE:$ARCHITECTURE" 2>/dev/null |
	sed -n '0,/^Version: /s///p') || true
[[ $KERNEL_VERSION ]] ||
	die "Debian has no headers for Linux $RELEASE on $ARCHITECTURE; choose a current kernel"

# apt downloads as root unless its own user can write there.
install -d -o _apt ../kernel
env -C ../kernel apt-get download "linux-headers-$RELEASE:$ARCHITECTURE=$KERNEL_VERSION" \
	"linux-source-$SERIES=$KERNEL_VERSION" ||
	die "cannot get the headers and the source of Linux $RELEASE"

# A newer driver, a newer kernel and a later build are each an upgrade.
VERSION=$1+${KERNEL_VERSION//-/.}+$(date -u +%Y%m%d%H%M%S)
MAINTAINER="${DEBFULLNAME:-Local build} <${DEBEMAIL:-local-build@example.org}>"
DATE=$(date -Ru)
export SERIES KERNEL_VERSION VERSION MAINTAINER DATE

cp -aT packaging/debian debian
find debian -type f -exec perl -pi -e 's/@([A-Z_]+)@/$ENV{$1}/g' {} +
for script in postinst postrm; do
	mv "debian/modules.$script" "debian/panel-auo-modules-$RELEASE.$script"
done
dpkg-buildpackage --build=binary --no-sign --host-arch "$ARCHITECTURE" "${@:4}"
