#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: root-setup.sh OLD NEW TOOLS
#
# The part of root.sh that runs in the new root.

set -euo pipefail
export DEBIAN_FRONTEND=noninteractive
old=$1 new=$2

echo 'APT::Install-Recommends "false";' >/etc/apt/apt.conf.d/no-recommends
dpkg --add-architecture armhf
apt-get update
apt-get install -y apt-utils initramfs-tools linux-base/trixie-backports unattended-upgrades zstd \
	gcc-for-host:armhf gpg gpg-agent
apt-get satisfy -y "$3"

# metapackage NAME VERSION DEPENDS: Debian keeps only the newest version of each.
metapackage() {
	mkdir -p /tmp/meta/DEBIAN
	printf '%s\n' "Package: $1" "Version: $2" "Architecture: armhf" "Depends: $3" \
		"Maintainer: Test <test@example.org>" "Description: Linux (meta-package)" \
		>/tmp/meta/DEBIAN/control
	dpkg-deb --build /tmp/meta .
}

# The link /srv/archive/current chooses what the archive offers.
for release in "$old" "$new"; do
	mkdir -p "/srv/archive/$release"
	cd "/srv/archive/$release"
	version=$(apt-cache show "linux-image-$release:armhf" | sed -n '0,/^Version: /s///p')
	apt-get download linux-{base,binary,headers,image,modules}-"$release:armhf" \
		"linux-source-$(cut -d. -f1,2 <<<"$release")=$version"
	base="linux-base-armmp (= $version)"
	metapackage linux-base-armmp "$version" "linux-base-$release (= $version)"
	metapackage linux-modules-armmp "$version" "$base, linux-modules-$release (= $version)"
	metapackage linux-image-armmp "$version" \
		"$base, linux-image-$release (= $version), linux-modules-armmp (= $version)"
	apt-ftparchive packages . >Packages
	# Pinning and unattended-upgrades go by these fields of the real suite.
	grep -hE '^(Origin|Label|Suite|Codename|NotAutomatic|ButAutomaticUpgrades):' \
		/var/lib/apt/lists/*_trixie-backports_InRelease >/tmp/Release
	apt-ftparchive release . >>/tmp/Release
	mv /tmp/Release .
done
ln -s "$old" /srv/archive/current
rm /etc/apt/sources.list.d/backports.list
echo 'deb [trusted=yes] copy:/srv/archive/current ./' >/etc/apt/sources.list

# Without Debian's own modules, depmod and update-initramfs take seconds.
echo 'path-exclude=/usr/lib/modules/*/kernel/*' >/etc/dpkg/dpkg.cfg.d/quick
printf '%s\n' MODULES=list COMPRESSLEVEL=1 RESUME=none >/etc/initramfs-tools/conf.d/quick
apt-get update
apt-get install -y linux-image-armmp:armhf
