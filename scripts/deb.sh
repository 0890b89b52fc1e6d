#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: deb.sh VERSION arm64|armhf [RELEASE [MMDEBSTRAP-OPTION...]]
#
# Builds the Debian packages into out/deb/RELEASE, in a new Debian 13 root that is
# then thrown away. RELEASE is the board's `uname -r`; the default is the newest
# kernel in backports. MODULE_KEY names a key and certificate to sign the module with.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

version=$1 release=${3:-}
case $2 in
arm64 | armhf) architecture=$2 ;;
arm) architecture=armhf ;;
*) die "no Debian architecture is named; set ARCH=arm64 or ARCH=armhf" ;;
esac
[[ $release =~ ^([0-9]+\.[0-9.]+\+deb13-[a-z0-9-]+)?$ ]] ||
	die "RELEASE=$release is not one of Debian 13's kernels; give one like 7.3.4+deb13-arm64"
[[ -z $release ]] || printf '%s\n' 6.18 "$release" | sort -CV ||
	die "Linux $release is too old; use a kernel from trixie-backports"
[[ -z ${MODULE_KEY:-} ]] ||
	{ grep -qs 'BEGIN PRIVATE KEY' "$MODULE_KEY" && grep -q 'BEGIN CERTIFICATE' "$MODULE_KEY"; } ||
	die "MODULE_KEY=$MODULE_KEY is not a PEM file with an unencrypted key and its certificate"
command -v mmdebstrap >/dev/null || die "mmdebstrap is missing; install it and run again"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$top/scripts/sources.sh" | tar -C "$top" -cf "$scratch/sources.tar" --owner=0 --group=0 -T -
printf '%q ' env -i PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 HOME=/root \
	"DEBFULLNAME=${DEBFULLNAME:-}" "DEBEMAIL=${DEBEMAIL:-}" "MODULE_KEY=${MODULE_KEY:+/build/key.pem}" \
	/build/source/scripts/deb-build.sh "$version" "$architecture" "$release" >"$scratch/command"

# As for the toolchain, the host's mirror, proxy and clock settings apply inside.
# shellcheck disable=SC2016 # These are apt's variables.
mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 2>/dev/null |
	sed -n 1p || true)}
mapfile -t settings < <(apt-config dump | sed -En 's/^Acquire::(Check-|https?::Proxy)/--aptopt=&/p')
namespace=()
((EUID)) || namespace=(unshare --mount)

# The host's names and certificates come along, for Cargo's downloads.
certificates=/etc/ssl/certs/ca-certificates.crt
# shellcheck disable=SC2016 # The hooks' shell expands them.
step "deb-$architecture" "Building the $architecture packages (about ten minutes)" \
	"${namespace[@]}" mmdebstrap --verbose --variant=apt --include=ca-certificates \
	--dpkgopt=force-unsafe-io "${settings[@]}" \
	--customize-hook='upload /etc/hosts /etc/hosts' \
	--customize-hook="upload $certificates $certificates" \
	--customize-hook='mkdir -m 700 "$1/build" "$1/build/source"' \
	--customize-hook="tar-in $scratch/sources.tar /build/source" \
	--customize-hook="upload $scratch/command /build/command" \
	${MODULE_KEY:+--customize-hook="upload ${MODULE_KEY@Q} /build/key.pem"} \
	--customize-hook='chroot "$1" bash /build/command' \
	--customize-hook="copy-out /build/deb $scratch" \
	"${@:4}" trixie /dev/null ${mirror:+"$mirror"}

release=$(ls "$scratch/deb")
rm -rf "$top/out/deb/$release"
mkdir -p "$top/out/deb"
cp -r "$scratch/deb/$release" "$top/out/deb"
cd "$top"
printf '%s\n' "out/deb/$release"/*
