#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: sources.sh
#
# Lists the project's files, without the build output that .gitignore names.
# It does not ask git, so that it also works in an unpacked tarball.

set -euo pipefail
cd "$(dirname "$0")/.."

ignored=(-name .git)
while read -r pattern; do
	case $pattern in
	'' | '#'*) ;;
	/*) ignored+=(-o -path ".${pattern%/}") ;;
	*) ignored+=(-o -name "${pattern%/}") ;;
	esac
done <.gitignore

find . \( "${ignored[@]}" \) -prune -o ! -type d -printf '%P\n' | LC_ALL=C sort
