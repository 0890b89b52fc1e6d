#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: debian.sh ARCHITECTURE|host PACKAGE...
#
# Unpacks Debian packages, with all that they depend on, into a directory of
# their own, and prints it. For "host", what the toolchain has is left out.
# Nothing is installed, so asking for another package rebuilds no kernel.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"

(($# >= 2)) || die "usage: debian.sh ARCHITECTURE|host PACKAGE..."
if [[ $1 == host ]]; then
	architecture=$(dpkg --print-architecture) installed=/var/lib/dpkg/status
else
	architecture=$1 installed=/dev/null
fi
name=debian-$1-$(digest <<<"$PANEL_AUO_TOOLCHAIN ${*:2}")
directory=$cache/$name

unpack() {
	local state=$directory.apt package
	local apt=(apt-get -y -o APT::Sandbox::User=root -o Debug::NoLocking=true
		-o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
		-o "Dir::State=$state" -o "Dir::State::status=$installed" -o "Dir::Cache=$state")
	rm -rf "$state" "$directory.partial"
	mkdir -p "$state"/{lists,archives}/partial "$directory.partial"
	"${apt[@]}" update
	"${apt[@]}" install --download-only --no-install-recommends "$@"
	for package in "$state"/archives/*.deb; do
		dpkg-deb --fsys-tarfile "$package" |
			tar -x -C "$directory.partial" --no-same-owner --exclude=./usr/share/{doc,locale,man}
	done
	rm -r "$state"
	mv "$directory.partial" "$directory"
}

if [[ ! -d $directory ]]; then
	lock "$name"
	[[ -d $directory ]] || step "$name" "Fetching ${*:2}" unpack "${@:2}"
fi
echo "$directory"
