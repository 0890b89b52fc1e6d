#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb-build.sh VERSION ARCHITECTURE RELEASE DIGEST
#
# The part of deb.sh that runs in the new root, on a copy of the sources. It
# installs packages there, and leaves the result in ../deb/RELEASE. That folder
# stays empty if ../built shows that DIGEST has been built for this kernel.

set -euo pipefail
cd "$(dirname "$0")/.."
export DEBIAN_FRONTEND=noninteractive

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

[[ $PWD == /build/source ]] || die "this script changes the system that it runs on; use \`make deb\`"
version=$1 architecture=$2 release=$3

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

mkdir -p "../deb/$release"
inputs="$4 $release $kernel_version"
! grep -qxF "$inputs" ../built || exit 0

apt=(apt-get -y --no-install-recommends)
"${apt[@]}" install cargo lintian rustc
"${apt[@]}" build-dep --host-architecture "$architecture" ./packaging
scripts/deb-packages.sh "$version" "$architecture" "$release"
lintian --allow-root --fail-on error ../panel-auo_*.changes

mv ../*.deb "../deb/$release"
echo "$inputs" >"../deb/$release/.inputs"
