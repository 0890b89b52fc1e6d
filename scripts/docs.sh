#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: docs.sh
#
# Builds the manual into out/docs with the kernel's Sphinx set-up. A warning
# about the manual or the ABI files is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"

manual=gpu/panel-auo
[[ -f $top/Documentation/$manual/index.rst ]] || die "Documentation/$manual has no index.rst"
source=$("$top/scripts/integrated.sh")
build=$work/docs

build_manual() {
	# Sphinx does not repeat a warning about a page that has not changed.
	rm -rf "$build"
	mkdir -p "$build"
	make -C "$source" O="$build" SPHINXDIRS=$manual SPHINXOPTS="-q -w $build/warnings" htmldocs
	"$source/tools/docs/get_abi.py" --dir "$source/Documentation/ABI" validate \
		>>"$build/warnings" 2>&1
}

lock "docs-${work##*-}"
step docs "Building the manual" build_manual
if sed "s|$source/||g" "$build/warnings" | grep panel-auo >&2; then
	die "the manual has warnings"
fi
rm -rf "$top/out/docs"
mkdir -p "$top/out"
cp -r "$build/Documentation/output/$manual" "$top/out/docs"
echo "$top/out/docs/index.html"
