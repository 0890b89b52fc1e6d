#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: toolchain.sh COMMAND...
#
# Runs COMMAND in a Debian 13 root that holds the compilers, the kernel source
# and QEMU, and makes that root first if the cache lacks it. The checkout, the
# cache, KSRC and what `share` names keep their paths inside. All mounts are in a private namespace.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[[ -z ${PANEL_AUO_TOOLCHAIN:-} ]] || exec "$@"

key=$(cat "$top/scripts/toolchain.packages" "$top/scripts/bootstrap.sh" | digest)
root=$cache/toolchain-$key

if [[ ${KSRC:-} ]]; then
	[[ -f $KSRC/Kbuild && -d $KSRC/drivers/gpu/drm ]] ||
		die "KSRC=$KSRC is not a kernel source tree"
	KSRC=$(realpath "$KSRC")
fi

if [[ ! -d $root ]]; then
	(
		lock toolchain
		[[ -d $root ]] || "$top/scripts/bootstrap.sh" "$root"
	)
fi

user=()
if ((EUID == 0)); then
	namespace=(unshare --mount)
elif unshare --map-root-user --mount true 2>/dev/null; then
	namespace=(unshare --map-root-user --mount)
else
	namespace=(sudo --preserve-env unshare --mount)
	user=("--userspec=$(id -u):$(id -g)")
fi

# The host's certificates and name servers come along, for cargo's downloads.
shared=("$cache" "$top" ${KSRC:+"$KSRC"} /dev /proc /etc/resolv.conf /etc/hosts
	/etc/ssl/certs/ca-certificates.crt)
while read -r path; do
	# These would hide the toolchain's own programs.
	[[ ! $path =~ ^/(usr|etc|lib|usr/lib|usr/bin)?$ ]] || die "cannot work with files directly in $path"
	[[ ! -e $path ]] || shared+=("$path")
done <<<"${PANEL_AUO_SHARED:-}"
for path in "${shared[@]}"; do
	if [[ -d $path ]]; then
		mkdir -p "$root$path"
	elif [[ ! -e $root$path ]]; then
		mkdir -p "$(dirname "$root$path")"
		touch "$root$path"
	fi
done
mkdir -p "$cache/home"

# Cargo on the host leaves these set for its own compiler.
unset RUSTC RUSTDOC CARGO RUSTUP_TOOLCHAIN LD_LIBRARY_PATH TMPDIR
directory=$(pwd -P)
[[ $directory/ == "$top"/* || $directory/ == "$cache"/* ]] || directory=$top

# shellcheck disable=SC2016 # The inner shell expands them.
exec "${namespace[@]}" bash -ec '
	root=$1
	shift
	while [[ $1 != -- ]]; do
		[[ ! -e $1 ]] || mount --rbind "$1" "$root$1"
		shift
	done
	shift
	PATH=$PATH:/usr/sbin:/sbin exec chroot "$@"
' - "$root" "${shared[@]}" -- "${user[@]}" "$root" env -C "$directory" \
	PANEL_AUO_TOOLCHAIN="$key" PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 \
	HOME="$cache/home" CARGO_HOME="$cache/home/cargo" \
	CARGO_TARGET_DIR="${PANEL_AUO_TARGET:-$work/cargo}" "$@"
