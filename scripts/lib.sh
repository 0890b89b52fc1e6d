# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Shared by the set-up scripts: the cache, its keys, and logged steps.

set -euo pipefail

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=$(realpath -m "${PANEL_AUO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/panel-auo}")
export PANEL_AUO_CACHE=$cache
# What is built from this checkout; other checkouts share the rest of the cache.
# shellcheck disable=SC2034 # Used by the scripts that source this one.
work=$cache/work-$(sha256sum <<<"$top" | cut -c1-12)

die() {
	echo "panel-auo: $*" >&2
	exit 1
}

[[ $top$cache != *[[:space:]:]* ]] ||
	die "kbuild cannot work in a path with a space or a colon; move $top or set CACHE=<dir>"
mkdir -p "$cache/logs" "$cache/locks" || die "cannot write to $cache; set CACHE=<dir>"

# A short digest of standard input, to name a cache entry after its inputs.
digest() {
	sha256sum | cut -c1-12
}

# lock NAME: keeps other runs out of NAME until this shell ends.
lock() {
	local fd
	exec {fd}>"$cache/locks/$1"
	# The progress ticker of a finished step can hold the lock for another second.
	flock -w 2 "$fd" || {
		echo "  waiting for another run to finish with $1" >&2
		flock "$fd"
	}
}

# step NAME TITLE COMMAND...: runs COMMAND into the log NAME, with a sign of life
# every 20 seconds. A failure shows the end of the log and ends the script.
step() {
	local log=$cache/logs/$1.log title=$2 start=$SECONDS ticker status
	shift 2
	echo "  $title" >&2
	(
		for ((tick = 1; ; tick++)); do
			sleep 1
			kill -0 $$ 2>/dev/null || exit
			((tick % 20)) ||
				printf '    %4d s  %.70s\n' $((SECONDS - start)) "$(tail -n 1 "$log")" >&2
		done
	) >/dev/null &
	ticker=$!
	# Not `|| status=$?`, which would switch errexit off inside COMMAND.
	set +e
	(
		set -e
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	kill "$ticker" 2>/dev/null || true
	if ((status)); then
		tail -n 25 "$log" >&2
		die "$title failed; the whole log is in $log"
	fi
}

# For scripts that need the toolchain: starts the script again inside it.
enter_toolchain() {
	[[ ${PANEL_AUO_TOOLCHAIN:-} ]] || exec "$top/scripts/toolchain.sh" "$(realpath "$0")" "$@"
}
