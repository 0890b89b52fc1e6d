#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb.sh VERSION arm64|armhf [RELEASE [MMDEBSTRAP-OPTION...]]
#
# Builds the Debian packages into out/deb/RELEASE, in a new Debian 13 root that is
# then thrown away. RELEASE is the board's `uname -r`; the default is the newest
# kernel in backports. MODULE_KEY names a key and certificate to sign the module with.
# out/deb is an apt repository, which the GnuPG key APT_KEY signs.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/mmdebstrap.sh
. "$top/scripts/mmdebstrap.sh"

version=$1 release=${3:-}
case $2 in
arm64 | armhf) architecture=$2 ;;
arm) architecture=armhf ;;
*) die "no Debian architecture is named; set ARCH=arm64 or ARCH=armhf" ;;
esac
[[ $release =~ ^([0-9]+\.[0-9.]+\+deb13(\+[0-9]+)?-[a-z0-9-]+)?$ ]] ||
	die "RELEASE=$release is not one of Debian 13's kernels; give one like 7.3.4+deb13-arm64"
[[ -z $release ]] || printf '%s\n' 6.18 "$release" | sort -CV ||
	die "Linux $release is too old; use a kernel from trixie-backports"
[[ -z ${MODULE_KEY:-} ]] ||
	{ grep -qs 'BEGIN PRIVATE KEY' "$MODULE_KEY" && grep -q 'BEGIN CERTIFICATE' "$MODULE_KEY"; } ||
	die "MODULE_KEY=$MODULE_KEY is not a PEM file with an unencrypted key and its certificate"
[[ -z ${APT_KEY:-} ]] || gpg --list-secret-keys "$APT_KEY" >/dev/null 2>&1 ||
	die "APT_KEY=$APT_KEY is not one of your secret keys; \`gpg --list-secret-keys\` lists them"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$top/scripts/sources.sh" | tar -C "$top" -cf "$scratch/sources.tar" --owner=0 --group=0 -T -
# Each build is an upgrade for the boards, so the same inputs are not built twice.
inputs=$({ tar -xOf "$scratch/sources.tar" && cat "${MODULE_KEY:-/dev/null}"; } | digest)
cat "$top"/out/deb/*/.inputs >"$scratch/built" 2>/dev/null || true
printf '%q ' env -i PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 HOME=/root \
	"DEBFULLNAME=${DEBFULLNAME:-}" "DEBEMAIL=${DEBEMAIL:-}" "MODULE_KEY=${MODULE_KEY:+/build/key.pem}" \
	/build/source/scripts/deb-build.sh "$version" "$architecture" "$release" "$inputs" >"$scratch/command"

# The host's certificates come along, for Cargo's downloads.
certificates=/etc/ssl/certs/ca-certificates.crt
# shellcheck disable=SC2016 # The hooks' shell expands them.
step "deb-$architecture" "Building the $architecture packages (about ten minutes)" \
	new_root /dev/null --include=ca-certificates \
	--customize-hook="upload $certificates $certificates" \
	--customize-hook='mkdir -m 711 "$1/build" "$1/build/source"' \
	--customize-hook="tar-in $scratch/sources.tar /build/source" \
	--customize-hook="upload $scratch/command /build/command" \
	--customize-hook="upload $scratch/built /build/built" \
	${MODULE_KEY:+--customize-hook='install -m 600 /dev/null "$1/build/key.pem"'} \
	${MODULE_KEY:+--customize-hook="upload ${MODULE_KEY@Q} /build/key.pem"} \
	--customize-hook='chroot "$1" bash /build/command' \
	--customize-hook="copy-out /build/deb $scratch" \
	"${@:4}"

cd "$top"
release=$(ls "$scratch/deb")
if [[ -f $scratch/deb/$release/.inputs ]]; then
	rm -rf "out/deb/$release"
	mkdir -p out/deb
	cp -r "$scratch/deb/$release" out/deb
else
	echo "  The packages for Linux $release are up to date" >&2
fi
scripts/deb-index.sh out/deb "${release#*-}"
printf '%s\n' "out/deb/$release"/*
