#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The init process of the guest that logs.sh boots.

set -e
tracing=/sys/kernel/tracing

# step LINE LEVEL SECONDS
step() {
	echo "$2" >"/sys/class/gpio/gpio$((base + $1))/value"
	sleep "$3"
}

if [ "${1:-}" = cycles ]; then
	for line in 0 1 2; do
		echo low >"/sys/class/gpio/gpio$((base + line))/direction"
	done
	sleep 1
	for _ in 1 2; do
		step 0 1 0.025
		step 1 1 0.23
		step 2 1 0.1
		step 2 0 0.24
		step 1 0 0.02
		step 0 0 0.6
	done
	exit
fi

/bin/busybox --install -s /bin
export PATH=/usr/bin:/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t cgroup2 cgroup2 /sys/fs/cgroup
mount -t tracefs tracefs $tracing
hostname board
echo 0123456789abcdef0123456789abcdef >/etc/machine-id

insmod /gpio-mxc.ko
base=$(sort -n /sys/class/gpio/gpiochip*/base | head -n 1)
export base
for line in 0 1 2; do
	echo $((base + line)) >/sys/class/gpio/export
done
mkdir $tracing/instances/own /tmp/logs
echo 1 >$tracing/instances/own/events/gpio/enable

cd /tmp
perf record -a -e gpio:gpio_value -e gpio:gpio_direction -- trace-cmd record -e gpio /init cycles
# As in a boot, the journal starts after the kernel has logged.
/usr/lib/systemd/systemd-journald &
sleep 5

echo "$base" >logs/base
cat $tracing/instances/own/trace >logs/trace
perf script >logs/perf
perf script -F trace:time,event,trace >logs/perf-fields
perf script --header --show-lost-events -F trace:+period >logs/perf-header
trace-cmd report >logs/trace-cmd
trace-cmd report -t --ts-diff >logs/trace-cmd-diff
trace-cmd report -l >logs/trace-cmd-latency
/usr/bin/dmesg >logs/dmesg
/usr/bin/dmesg --color=always >logs/dmesg-colour
/usr/bin/dmesg --decode --show-delta >logs/dmesg-delta
/usr/bin/dmesg --raw >logs/dmesg-raw
/usr/bin/dmesg --ctime >logs/dmesg-ctime
busybox dmesg >logs/dmesg-busybox
timeout 1 cat /dev/kmsg >logs/kmsg || true
journalctl -k >logs/journal
journalctl -k -o json -n 100 >logs/journal-json
journalctl -k -o short-monotonic >logs/journal-monotonic
SYSTEMD_COLORS=1 journalctl -k -o short-monotonic --no-hostname >logs/journal-colour

dmesg -n 1
tar -cz -C logs . | base64 | sed 's/^/logs: /'
reboot -f
