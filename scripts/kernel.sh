#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: kernel.sh FLAVOUR
#
# Builds one of the kernels in flavours.sh unless the cache has it, and prints
# its build directory. The flavour "source" prints the source directory: KSRC,
# or Debian's of version DEBIAN_LINUX, or else the toolchain's.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
# shellcheck source=scripts/flavours.sh
. "$top/scripts/flavours.sh"

flavour=${1:?usage: kernel.sh FLAVOUR}
version=${DEBIAN_LINUX:-}
[[ $version =~ ^([0-9]+\.[0-9]+)?$ ]] || die "DEBIAN_LINUX=$version is not a version such as 7.2"
[[ -z $version || -z ${KSRC:-} ]] || die "DEBIAN_LINUX and KSRC each name a kernel; set only one"
[[ ! -f /usr/src/linux-source-$version.tar.xz ]] || version=
source=${KSRC:-$cache/linux-${version:+$version-}$PANEL_AUO_TOOLCHAIN}

# Downloads the newest tarball of that version that Debian's backports list. Debian keeps a source
# package for longer than the linux-source package that is built from it.
download_source() {
	local release
	local apt=(-o APT::Sandbox::User=root -o Debug::NoLocking=true -o "Dir::State=$1"
		-o Dir::State::status=/dev/null -o "Dir::Cache=$1" -o "Dir::Etc::SourceList=$1/sources.list"
		-o Dir::Etc::SourceParts=/dev/null)
	mkdir -p "$1"/{lists,archives}/partial
	sed 's/^deb /deb-src /' /etc/apt/sources.list.d/backports.list >"$1/sources.list"
	apt-get "${apt[@]}" update || return
	release=$(apt-cache "${apt[@]}" showsrc --only-source linux |
		sed -n "s/^Version: \(${version/./\\.}[.-]\)/\1/p" | sort -V | tail -n 1)
	[[ $release ]] &&
		env -C "$1" apt-get "${apt[@]}" source --only-source --download-only --tar-only "linux=$release"
}

# unpack_source TARBALL
unpack_source() {
	rm -rf "$source.partial"
	mkdir "$source.partial"
	tar -xf "$1" -C "$source.partial" --strip-components=1 --no-same-owner
	mv "$source.partial" "$source"
}

fetch_source() {
	local download=$source.download log=$cache/logs/download-$version.log
	local tarball=(/usr/src/linux-source-*.tar.xz)
	if [[ $version ]]; then
		echo "  Fetching the source of Linux $version" >&2
		rm -rf "$download"
		# Only the upstream tarball is needed, and Debian may have deleted its own beside it.
		download_source "$download" >"$log" 2>&1 || true
		tarball=("$download"/linux_*.orig.tar.xz)
		xz --list "${tarball[0]}" >/dev/null 2>&1 ||
			die "cannot get the source of Linux $version from Debian (see $log);" \
				"unpack that source yourself and set KSRC=<source> in place of DEBIAN_LINUX"
	fi
	step "source$version" "Unpacking the kernel source" unpack_source "${tarball[0]}"
	rm -rf "$download"
}

if [[ ! -d $source ]]; then
	(
		lock "source$version"
		[[ -d $source ]] || fetch_source
	)
fi
if [[ $flavour == source ]]; then
	echo "$source"
	exit
fi

select_flavour "$flavour"
[[ -z $integrated ]] || source=$("$top/scripts/integrated.sh")

build=$cache/kernel-$flavour-$(digest <<<"$PANEL_AUO_TOOLCHAIN $source")
driver=drivers/gpu/drm/panel/auo

inputs() {
	flavour_config
	[[ -z $integrated ]] || find "$source/$driver" -type f -exec sha256sum {} + | sort
}

is_current() {
	[[ -f $build/complete && $(<"$build/complete") == "$(inputs | digest)" ]] &&
		! ksrc_is_newer_than "$build/complete"
}

start_from_sibling() {
	local from_source
	[[ $from && ! -d $build ]] || return 0
	from_source=$(readlink "$from/source")
	rm -rf "$build.partial"
	cp -a "$from" "$build.partial"
	# Command lines name these directories, and would all count as changed.
	find "$build.partial" -name '.*.cmd' \
		-exec sed -i "s|$from|$build|g; s|$from_source|$source|g" {} +
	find "$build.partial" \( -name complete -o -name '*.ko' \) -delete
	mv "$build.partial" "$build"
}

build_kernel() {
	local wanted
	wanted=$(inputs | digest)
	start_from_sibling
	# Without the driver's objects, so that make repeats any warning about them.
	rm -rf "$build/complete" "${build:?}/$driver"
	configure_kernel "$source" "$build"
	{ make -C "$build" "${make_flags[@]}" -j"$(nproc)" "${targets[@]}" 2>&1 >&3 |
		tee "$build/warnings"; } 3>&1
	if [[ $integrated ]] && grep -qE 'panel[/_]auo' "$build/warnings"; then
		cat "$build/warnings"
		die "the driver does not build without a warning"
	fi
	echo "$wanted" >"$build/complete"
}

if ! is_current; then
	from=
	[[ -z $sibling || -d $build ]] || from=$("$top/scripts/kernel.sh" "$sibling")
	# One build at a time for each source, since a flavour may start from another's objects.
	lock "kernel${version:+-$version}"
	title="Building the $flavour kernel (once, about ten minutes)"
	[[ ! -d $build ]] || title="Updating the $flavour kernel"
	is_current || step "kernel-$flavour${version:+-$version}" "$title" build_kernel
fi
echo "$build"
