#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Usage: install.sh RELEASE
#
# Runs in the guest's first boot, and makes a working system of the unpacked files.

set -e
cd /srv/essential

echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/quick
touch /var/lib/dpkg/status
ln -s mawk /usr/bin/awk
dpkg --install --force-depends base-passwd_*.deb base-files_*.deb
dpkg --install --force-depends ./*.deb

# In the guest, depmod takes minutes to read the modules for hardware that the board lacks.
for folder in net sound fs/btrfs fs/nfs fs/nfsd fs/ocfs2 fs/smb fs/xfs \
	drivers/ata drivers/block drivers/hid drivers/hwmon drivers/iio drivers/infiniband \
	drivers/input drivers/md drivers/mtd drivers/net drivers/nvme drivers/scsi drivers/staging \
	drivers/target drivers/usb drivers/media/dvb-frontends drivers/media/i2c drivers/media/pci \
	drivers/media/platform drivers/media/tuners drivers/media/usb drivers/gpu/drm/amd \
	drivers/gpu/drm/msm drivers/gpu/drm/nouveau drivers/gpu/drm/radeon drivers/gpu/drm/xe; do
	echo "path-exclude=/usr/lib/modules/*/kernel/$folder/*"
done >>/etc/dpkg/dpkg.cfg.d/quick

# The other initramfs holds the drivers for every board, and takes minutes to make.
mkdir -p /etc/initramfs-tools/conf.d /etc/initramfs-tools/scripts/init-bottom
echo MODULES=dep >/etc/initramfs-tools/conf.d/driver-policy
echo COMPRESSLEVEL=1 >/etc/initramfs-tools/conf.d/quick
# shellcheck disable=SC2016 # That script expands it.
printf '%s\n' '#!/bin/sh' '[ "$1" = prereqs ] || cat /proc/modules >/run/modules-of-initramfs' \
	>/etc/initramfs-tools/scripts/init-bottom/list-modules
chmod +x /etc/initramfs-tools/scripts/init-bottom/list-modules

echo '/dev/mmcblk0 / ext4 defaults 0 0' >/etc/fstab
echo 'deb [trusted=yes] file:/srv/archive ./' >/etc/apt/sources.list
echo 'APT::Install-Recommends "false";' >/etc/apt/apt.conf.d/no-recommends
apt-get update
version=$(dpkg-deb --field /srv/archive/linux-image-"$1"_*.deb Version)
apt-get install -y systemd-sysv udev initramfs-tools zstd "linux-image-armmp=$version"

cat >/etc/systemd/system/run-steps.service <<END
[Unit]
After=multi-user.target
[Service]
ExecStart=/usr/local/sbin/run-steps.sh
[Install]
WantedBy=graphical.target
END
systemctl enable run-steps.service
# The guest's clock skips idle time, so these would keep falling due.
systemctl mask timers.target
