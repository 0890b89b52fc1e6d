#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# Runs in the guest. The second SD card holds a tar archive with a test's steps.
# This runs them, and writes back their results and the newest kernel.

export PATH=/usr/local/sbin:/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive
card=/dev/mmcblk1

mkdir -p /tmp/in /tmp/out
cd /tmp/in && tar -xf $card
for step in step-*; do
	sh -e "$step" >"/tmp/out/$step" 2>&1 </dev/null || {
		echo "$step" >/tmp/out/failed
		break
	}
done
cp -L /vmlinuz /initrd.img /tmp/out
tar -cf $card -C /tmp/out .
sync $card
fsfreeze --freeze /
echo "<0>the steps have ended" >/dev/kmsg
exec sleep infinity
