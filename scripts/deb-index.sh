#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb-index.sh DIRECTORY FLAVOUR
#
# Makes an apt repository of a directory that has a folder of packages for each
# kernel release. Each flavour, such as arm64 or rt-arm64, has an index of its own,
# since their packages share names. APT_KEY names a GnuPG key to sign the index with.

set -euo pipefail
shopt -s nullglob
cd "$1"
flavour=$2

sum() {
	sha256sum <"$1" | cut -d ' ' -f 1
}

mkdir -p "$flavour"
for package in */*.deb; do
	release=${package%/*}
	[[ ${release#*-} == "$flavour" ]] || continue
	dpkg-deb --field "$package"
	printf '%s\n' "Filename: $package" "Size: $(stat -c %s "$package")" "SHA256: $(sum "$package")" ""
done >"$flavour/Packages.new"

cd "$flavour"
mv Packages.new Packages
printf '%s\n' "Origin: panel-auo" "Label: panel-auo" "Codename: $flavour" "Date: $(date -Ru)" \
	"SHA256:" " $(sum Packages) $(stat -c %s Packages) Packages" >Release
rm -f InRelease
if [[ ${APT_KEY:-} ]]; then
	gpg --batch --local-user "$APT_KEY" --output InRelease --clearsign Release
	gpg --armor --export "$APT_KEY" >../panel-auo.asc
fi
