#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: check-config.sh KSRC CONFIG
#
# Fails unless a kernel's finished .config has the driver. Kconfig drops an
# option silently when a dependency is not met, so this evaluates the "depends
# on" lines in the kernel's source, and names the options that caused it. It
# warns if panel-lvds could take the panel first.

set -euo pipefail
export LC_ALL=C

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

# value SYMBOL
value() {
	local line
	line=$(grep -m 1 "^CONFIG_$1=" "$config") || line=n
	echo "${line#*=}"
}

# dependencies SYMBOL KCONFIG: without those that call a macro, which only Kconfig can evaluate.
dependencies() {
	sed -n "/^config $1\$/,/^\\s*help\$/s/^\\s*depends on \\([^\$]*\\)\$/\\1/p" "$2"
}

# is_met EXPRESSION: with numbers for its symbols, a Kconfig expression is a shell expression.
is_met() {
	local token number arithmetic=
	while read -r token; do
		case $token in
		=) token='==' ;;
		y | m | n | [A-Z]*)
			[[ $token == [ymn] ]] && number=$token || number=$(value "$token")
			case $number in
			y) token=2 ;;
			m) token=1 ;;
			'' | *[!0-9]*) token=0 ;;
			*) token=$number ;;
			esac
			;;
		esac
		arithmetic+=" $token"
	done < <(grep -oE '[A-Z][A-Z0-9_]*|\b([ymn]|[0-9]+)\b|&&|\|\||[<>!]?=|[<>!()]' <<<"$1")
	((arithmetic))
}

# advice EXPRESSION
advice() {
	case $1 in
	HAVE_RUST) echo "this kernel supports no Rust on this architecture or CPU" ;;
	RUST_IS_AVAILABLE) echo "install rustc, rust-src and bindgen; \`make rustavailable\` says which is missing" ;;
	*MODVERSIONS*) echo "disable MODVERSIONS, or enable GENDWARFKSYMS and DEBUG_INFO" ;;
	*DRM_PANEL) echo "enable DRM and the driver of the board's display controller" ;;
	*) echo "change the kernel's configuration" ;;
	esac
}

# require SYMBOL KCONFIG: ends the script, with a line for each cause, if SYMBOL is off.
require() {
	local expression symbol values causes=0
	[[ $(value "$1") == n ]] || return 0
	while read -r expression; do
		! is_met "$expression" || continue
		values=
		while read -r symbol; do
			values+=" CONFIG_$symbol=$(value "$symbol")"
		done < <(grep -oE '[A-Z][A-Z0-9_]*' <<<"$expression" | awk '!seen[$0]++')
		echo "panel-auo: CONFIG_$1 needs \"$expression\", but the kernel has$values;" \
			"$(advice "$expression")" >&2
		causes=$((causes + 1))
	done < <(dependencies "$1" "$2")
	((causes)) || die "CONFIG_$1 is switched off in $config; enable it"
	exit 1
}

[[ $# == 2 ]] || die "usage: check-config.sh KSRC CONFIG"
source=$1 config=$2
driver=$source/drivers/gpu/drm/panel/auo/Kconfig
[[ -f $config ]] || die "$config does not exist; configure the kernel first"
[[ -f $driver ]] || die "$source does not have the driver; unpack and patch the kernel again"

require RUST "$source/init/Kconfig"
require DRM_PANEL_AUO "$driver"

# A built-in driver probes before any module can be loaded.
if [[ $(value DRM_PANEL_LVDS) == y && $(value DRM_PANEL_AUO) == m ]]; then
	echo 'panel-auo: warning: panel-lvds is built in and takes any panel whose node has the fallback' \
		'"panel-lvds"; remove the fallback, or set CONFIG_DRM_PANEL_LVDS=m or CONFIG_DRM_PANEL_AUO=y' >&2
fi
