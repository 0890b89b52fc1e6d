#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: disk.sh [releases]
#
# Prepares a Debian 13 system for the emulated board, and prints its directory:
# disk.img, and the vmlinuz and initrd.img to start it with. The guest has no
# network, so the disk holds an apt archive. Only the essential packages are
# unpacked; the guest installs the rest with install.sh.
#
# With "releases", prints the two oldest kernels in backports instead.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
enter_toolchain "$@"

here=$top/tests/debian
scratch=$(mktemp -d "$cache/debian-disk.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch"/apt/{lists,archives}/partial
apt=(-o APT::Sandbox::User=root -o Debug::NoLocking=true -o APT::Architecture=armhf
	-o APT::Architectures=armhf -o "Dir::State=$scratch/apt" -o Dir::State::status=/dev/null
	-o "Dir::Cache=$scratch/apt")
step debian-index "Reading Debian's index" apt-get "${apt[@]}" update

mapfile -t releases < <(apt-cache "${apt[@]}" pkgnames linux-headers- |
	sed -n 's/^linux-headers-\(.*+deb13-armmp\)$/\1/p' | sort -V | awk -F. '$1 * 100 + $2 >= 618')
((${#releases[@]} >= 2)) || die "Debian's backports have fewer than two armhf kernels of 6.18 or later"
old=${releases[0]} new=${releases[1]}
if [[ ${1:-} == releases ]]; then
	echo "$old $new"
	exit
fi

directory=$cache/debian-disk-$(cat "$here"/{disk,install,run-steps}.sh - <<<"$old $new" | digest)
root=$scratch/root archive=$scratch/root/srv/archive

download() {
	apt-get "${apt[@]}" install -y --download-only --no-install-recommends "$@"
}

# Debian keeps only the newest linux-image-armmp, so this makes the one that went with a release.
add_metapackage() {
	local version
	version=$(dpkg-deb --field "$archive/linux-image-$1"_*.deb Version)
	mkdir -p "$scratch/meta/DEBIAN"
	printf '%s\n' "Package: linux-image-armmp" "Version: $version" "Architecture: armhf" \
		"Depends: linux-image-$1 (= $version)" "Maintainer: Test <test@example.org>" \
		"Section: kernel" "Priority: optional" "Description: Linux (meta-package)" \
		>"$scratch/meta/DEBIAN/control"
	dpkg-deb --root-owner-group --build "$scratch/meta" "$archive"
}

fill_root() {
	local package
	mkdir -p "$archive" "$root/srv/essential"
	download '?essential' apt mawk
	for package in "$scratch"/apt/archives/*.deb; do
		dpkg-deb --fsys-tarfile "$package" | tar -x -C "$root" --no-same-owner --keep-directory-symlink
		ln "$package" "$root/srv/essential"
	done
	download systemd-sysv udev initramfs-tools zstd "linux-image-$old" "linux-image-$new" \
		linux-base/trixie-backports
	download dracut
	mv "$scratch"/apt/archives/*.deb "$archive"
	add_metapackage "$old"
	add_metapackage "$new"
	env -C "$archive" LD_LIBRARY_PATH="$libraries" "$tools/usr/bin/apt-ftparchive" packages . \
		>"$archive/Packages"
	install -D -t "$root/usr/local/sbin" "$here"/{install,run-steps}.sh
}

# Just enough to mount the disk, until the guest has made a real initramfs.
make_first_initramfs() {
	local kernel=$scratch/kernel initramfs=$scratch/initramfs package module count=10
	for package in "$archive"/linux-*-"$old"_*.deb; do
		dpkg-deb --extract "$package" "$kernel"
	done
	cp "$(find "$kernel" -name 'vmlinuz*' -type f -print -quit)" "$scratch/result/vmlinuz"
	depmod -b "$kernel/usr" "$old"

	mkdir -p "$initramfs"/{dev,root}
	cp "$("$top/scripts/debian.sh" armhf busybox-static)/usr/bin/busybox" "$initramfs"
	for module in $(modprobe -d "$kernel/usr" -S "$old" -aD sdhci-esdhc-imx ext4 |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }'); do
		count=$((count + 1))
		xz -dc "$module" >"$initramfs/$count.ko"
	done
	# shellcheck disable=SC2016 # The guest's shell expands them.
	printf '%s\n' '#!/busybox sh' 'for module in /*.ko; do /busybox insmod $module; done' \
		'/busybox mount -t devtmpfs dev /dev' \
		'until [ -b /dev/mmcblk0 ] && [ -b /dev/mmcblk1 ]; do /busybox sleep 1; done' \
		'/busybox mount -t ext4 /dev/mmcblk0 /root' \
		'/busybox mount --move /dev /root/dev' '/busybox mount -t proc proc /root/proc' \
		'/busybox mount -t sysfs sys /root/sys' '/busybox mount -t tmpfs tmp /root/tmp' \
		'exec /busybox switch_root /root /usr/local/sbin/run-steps.sh' >"$initramfs/init"
	chmod +x "$initramfs/init"
	(cd "$initramfs" && find . | cpio --quiet -o -H newc -R 0:0) >"$scratch/result/initrd.img"
}

prepare() {
	mkdir "$scratch/result"
	fill_root
	make_first_initramfs
	LD_LIBRARY_PATH=$libraries MKE2FS_CONFIG=$tools/etc/mke2fs.conf "$tools/usr/sbin/mke2fs" -q \
		-t ext4 -E lazy_itable_init=0 -d "$root" "$scratch/result/disk.img" 2G
	mv "$scratch/result" "$directory"
}

tools=$("$top/scripts/debian.sh" host apt-utils e2fsprogs)
libraries=$tools/usr/lib/$(gcc -print-multiarch)
lock debian-disk
[[ -d $directory ]] || step debian-disk "Preparing a Debian disk" prepare
echo "$directory"
