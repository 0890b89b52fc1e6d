#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Runs in the root from root.sh. It installs a package from each of Debian's archive,
# backports and a vendor's archive, and publishes updates for them.

set -euo pipefail

# archive NAME FIELDS PACKAGE_VERSION...
archive() {
	local package
	mkdir -p "/srv/$1" /tmp/package/DEBIAN
	cd "/srv/$1"
	for package in "${@:3}"; do
		printf '%s\n' "Package: ${package%_*}" "Version: ${package#*_}" "Architecture: all" \
			"Maintainer: Test <test@example.org>" "Description: library" >/tmp/package/DEBIAN/control
		dpkg-deb --build /tmp/package .
	done
	apt-ftparchive packages . >Packages
	{ echo "$2" && apt-ftparchive release .; } >/tmp/Release
	mv /tmp/Release .
	echo "deb [trusted=yes] copy:/srv/$1 ./" >>/etc/apt/sources.list
}

archive debian $'Origin: Debian\nLabel: Debian\nSuite: stable\nCodename: trixie' from-debian_{1,2}
archive vendor $'Origin: Vendor\nSuite: stable\nCodename: trixie' from-vendor++_{1,2}
archive backports "$(sed '/^Date:/,$d' /srv/archive/current/Release)" \
	from-backports_1~bpo13+1 from-{backports,debian,vendor++}_3~bpo13+1
dpkg --install /srv/*/from-*_1*.deb
