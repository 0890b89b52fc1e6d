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

# start_ticker PATTERN: every 20 seconds, shows the last line of the newest log whose
# name matches PATTERN. Sets `ticker` to the process that does so.
start_ticker() {
	local start=$SECONDS tick newest
	for ((tick = 1; ; tick++)); do
		sleep 1
		kill -0 $$ 2>/dev/null || exit
		((tick % 20 == 0)) || continue
		newest=$(find "$cache/logs" -maxdepth 1 -name "$1.log" -printf '%T@ %p\n' | sort -n | tail -n 1)
		[[ ! $newest ]] ||
			printf '    %4d s  %.70s\n' $((SECONDS - start)) "$(tail -n 1 "${newest#* }")" >&2
	done >/dev/null &
	ticker=$!
}

# lock NAME: keeps other scripts out of NAME until this shell ends.
lock() {
	local fd ticker
	exec {fd}>"$cache/locks/$1"
	# The progress ticker of a finished step can hold the lock for another second.
	! flock -w 2 "$fd" || return 0
	# The holder's own output may be out of sight, as for the suites that run in the background.
	echo "  Waiting for another step to finish with $1" >&2
	start_ticker '*'
	flock "$fd"
	kill "$ticker" 2>/dev/null || true
}

# step NAME TITLE COMMAND...: runs COMMAND into the log NAME, with a sign of life
# every 20 seconds. A failure shows the end of the log and ends the script.
step() {
	local log=$cache/logs/$1.log title=$2 ticker status
	echo "  $title" >&2
	start_ticker "$1"
	shift 2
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

# share PATH...: makes the user's files visible in the toolchain's root, under the same paths.
share() {
	PANEL_AUO_SHARED+=$(realpath -m "$@")$'\n'
	export PANEL_AUO_SHARED
}

# For scripts that need the toolchain: starts the script again inside it.
enter_toolchain() {
	[[ ${PANEL_AUO_TOOLCHAIN:-} ]] || exec "$top/scripts/toolchain.sh" "$(realpath "$0")" "$@"
}
