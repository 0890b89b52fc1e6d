#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: dist.sh VERSION
#
# Makes panel-auo-VERSION.tar.gz from the files that git tracks. Run in that
# tarball, unpacked, it makes the same bytes again.

set -euo pipefail
cd "$(dirname "$0")/.."

if [[ $# != 1 || ! $1 =~ ^[0-9][0-9A-Za-z.+~-]*$ ]]; then
	echo "panel-auo: usage: dist.sh VERSION, such as 1.0.0" >&2
	exit 1
fi
name=panel-auo-$1

if [[ -e .git ]]; then
	files=$(git -c core.quotePath=false ls-files)
	time=$(git log -1 --format=%ct)
else
	files=$(scripts/sources.sh)
	time=$(stat -c %Y LICENSE)
fi

trap 'rm -f "$name.partial"' EXIT
LC_ALL=C sort <<<"$files" |
	tar -c --format=gnu --no-recursion --hard-dereference --transform="s|^|$name/|S" \
		--owner=0 --group=0 --numeric-owner --mode=u+rw,go=u-w,a-s \
		--mtime="@${SOURCE_DATE_EPOCH:-$time}" --verbatim-files-from -T - |
	gzip -9n >"$name.partial"
mv "$name.partial" "$name.tar.gz"
echo "$name.tar.gz"
