#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb-build.sh VERSION ARCHITECTURE RELEASE
#
# The part of deb.sh that runs in the new root, on a copy of the sources. It
# installs packages there, and leaves the result in ../deb/RELEASE.

set -euo pipefail
cd "$(dirname "$0")/.."
export DEBIAN_FRONTEND=noninteractive

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

[[ $PWD == /build/source ]] || die "this script changes the system that it runs on; use \`make deb\`"
version=$1 architecture=$2 release=$3

sed -n '/ trixie main/{s/ trixie / trixie-backports /p;q}' /etc/apt/sources.list \
	>/etc/apt/sources.list.d/backports.list
dpkg --add-architecture "$architecture"
apt-get update

if [[ -z $release ]]; then
	release=$(apt-cache show "linux-image-${architecture/armhf/armmp}:$architecture/trixie-backports" |
		sed -n 's/^Depends:.*linux-image-\([0-9][^ ]*\).*/\1/p')
fi
kernel_version=$(apt-cache show "linux-headers-$release:$architecture" 2>/dev/null |
	sed -n '0,/^Version: /s///p') || true
[[ $kernel_version ]] ||
	die "Debian has no headers for Linux $release on $architecture; set RELEASE to a current kernel"
series=$(grep -oE '^[0-9]+\.[0-9]+' <<<"$release")

cp -aT packaging/debian debian
for script in postinst postrm; do
	mv "debian/modules.$script" "debian/panel-auo-modules-$release.$script"
done
export RELEASE=$release FLAVOUR=${release#*+deb13-} SERIES=$series KERNEL_VERSION=$kernel_version
# With the kernel's version in it, a build for a newer kernel is an upgrade.
export VERSION=$version+${kernel_version//-/.}
export MAINTAINER="${DEBFULLNAME:-Local build} <${DEBEMAIL:-local-build@example.org}>"
DATE=$(date -Rur LICENSE) perl -pi -e 's/@([A-Z_]+)@/$ENV{$1}/g' debian/{changelog,control,rules,*.post*}

apt=(apt-get -y --no-install-recommends)
"${apt[@]}" install "linux-headers-$release:$architecture" "linux-source-$series=$kernel_version" ||
	die "cannot get the headers and the source of Linux $release; set RELEASE to another kernel"
"${apt[@]}" install cargo lintian rustc
"${apt[@]}" build-dep --host-architecture "$architecture" .
dpkg-buildpackage --build=any --no-sign --host-arch "$architecture"
lintian --allow-root --fail-on error ../panel-auo_*.changes

mkdir -p "../deb/$release"
mv ../*.deb "../deb/$release"
