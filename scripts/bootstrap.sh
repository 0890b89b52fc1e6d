#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: bootstrap.sh ROOT
#
# Makes the toolchain root, with the guests' userlands under ROOT/guest. ROOT
# appears only when it is complete, and belongs to the calling user.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

root=$1
partial=$root.partial
sudo=()
((EUID == 0)) || sudo=(sudo)

if ! command -v mmdebstrap >/dev/null; then
	command -v apt-get >/dev/null || die "mmdebstrap is missing; install it and run again"
	((EUID == 0)) || sudo true || die "mmdebstrap is missing; install it and run again"
	step mmdebstrap "Installing mmdebstrap" "${sudo[@]}" sh -c \
		'apt-get update && apt-get install -y mmdebstrap uidmap debian-archive-keyring'
fi

if ((EUID == 0)); then
	mmdebstrap=(unshare --mount mmdebstrap --mode=root)
elif unshare --map-auto --map-root-user --mount true 2>/dev/null; then
	mmdebstrap=(mmdebstrap --mode=unshare)
elif sudo true; then
	mmdebstrap=(sudo --preserve-env unshare --mount mmdebstrap --mode=root)
else
	die "set-up needs root, sudo, or user namespaces with a range in /etc/subuid"
fi

# MIRROR, or else the host's Debian mirror; with neither, mmdebstrap picks one.
# shellcheck disable=SC2016 # These are apt's variables.
mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 2>/dev/null |
	sed -n 1p || true)}

# The host's proxy and clock settings apply inside too.
options=()
while read -r option; do
	options+=("--aptopt=$option")
done < <(apt-config dump 2>/dev/null | grep -E '^Acquire::(Check-|https?::Proxy)' || true)

# unpack DIRECTORY OPTION...: through tar, so that no device node reaches the cache.
# Without --ignore-zeros, tar may exit while mmdebstrap still writes the padding.
unpack() {
	local directory=$1
	shift
	mkdir -p "$directory"
	"${mmdebstrap[@]}" --verbose --format=tar "${options[@]}" "$@" trixie - ${mirror:+"$mirror"} |
		tar -x -C "$directory" --ignore-zeros --no-same-owner --anchored --exclude='./dev/*'
}

toolchain() {
	local packages
	packages=$(sed '/^#/d' "$top/scripts/toolchain.packages" | xargs)
	# shellcheck disable=SC2016 # The hooks' shell expands them.
	unpack "$partial" --variant=apt \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/doc/*' \
		--customize-hook='sed -n "/ trixie main/{s/ trixie / trixie-backports /p;q}" \
			"$1/etc/apt/sources.list" >"$1/etc/apt/sources.list.d/backports.list"' \
		--customize-hook="chroot \"\$1\" sh -ec '
			dpkg --add-architecture armhf
			dpkg --add-architecture arm64
			apt-get update
			apt-get install -y --no-install-recommends $packages
			apt-get install -y --no-install-recommends -t trixie-backports \
				qemu-system-arm dt-schema'"
}

guest() {
	unpack "$partial/guest/$1" --variant=extract --arch="$1" --include=busybox,libdrm-tests
}

rm -rf "$partial"
step toolchain "Setting up the toolchain (once, about two minutes)" toolchain
step guest-armhf "Fetching the 32-bit guest's programs" guest armhf
step guest-arm64 "Fetching the 64-bit guest's programs" guest arm64
mv "$partial" "$root"
