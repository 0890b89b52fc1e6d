#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kernel-manual.sh DIRECTORY
#
# Cuts a copy of the manual down to the pages about the driver. The others are
# about make targets, tests and tools that a kernel tree does not have.

set -euo pipefail
cd "$1"

kept='index|bring-up|connectors|design|device-tree|displays|panels|real-drivers'

for file in *; do
	page=${file%.rst}
	[[ ! $page =~ ^($kept)$ ]] || continue
	targets=$(sed -n 's/^\.\. _\(.*\):$/|\1/p' "$file" | tr -d '\n')
	rm "$file"
	# A link becomes its text, and the page's name.
	where="\`\`$file\`\` in the panel-auo sources"
	# shellcheck disable=SC2016 # The backquotes are Sphinx's.
	sed -Ezi -e "s/\\n   $page\\n/\\n/" \
		-e 's/:(doc|ref):`([^`<]*[^`<[:space:]])\s+<('"$page$targets"')>`/\2 ('"$where"')/g' \
		-e 's/:(doc|ref):`('"$page$targets"')`/'"$where"'/g' ./*.rst
done
