# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # Variables are shared with the callers.
#
# The kernels that the project builds, each from fragments in tests/kernel-configs/.

# select_flavour NAME: sets fragments, make_flags and targets; integrated, if the
# source is to hold the driver; sibling, if the build is to start from a copy of that
# flavour's objects; and defconfig, if the fragments add to one.
select_flavour() {
	make_flags=(ARCH=arm LLVM=1)
	targets=(Image modules)
	defconfig=
	integrated=
	sibling=
	case $1 in
	hz100) fragments=(driver guest imx6ul displays parts hz100) ;;
	debug) fragments=(driver guest imx6ul hz250 debug kfence) ;;
	newest-rustc)
		fragments=(driver guest imx6ul hz250 debug kfence) sibling=debug
		use_newest_rustc
		;;
	arm64)
		fragments=(driver guest virt hz250 debug kasan)
		make_flags=(ARCH=arm64 LLVM=1)
		;;
	product)
		fragments=(driver guest virt hz250 product)
		make_flags=(ARCH=arm64 LLVM=1)
		;;
	rt) fragments=(driver guest imx6ul hz250 rt desktop) ;;
	riscv64)
		fragments=(driver riscv64)
		make_flags=(ARCH=riscv LLVM=1)
		targets=(vmlinux modules)
		;;
	x86-64)
		fragments=(driver x86-64)
		make_flags=(ARCH=x86_64 CROSS_COMPILE=x86_64-linux-gnu-)
		targets=(vmlinux modules)
		;;
	intree-m) fragments=(driver guest imx6ul displays parts hz100 intree-m) integrated=y sibling=hz100 ;;
	intree-y) fragments=(driver guest imx6ul displays parts hz100 intree-y) integrated=y sibling=intree-m ;;
	minimal) fragments=(tiny minimal) integrated=y targets=(vmlinux modules) ;;
	modular) fragments=(tiny modular aux-bus-m intree-m) integrated=y targets=(vmlinux modules) ;;
	no-helpers) fragments=(tiny modular) integrated=y targets=(vmlinux modules) sibling=modular ;;
	# Only as much of a kernel as the driver's objects need.
	prepared) fragments=(driver tiny) targets=(modules_prepare) ;;
	# Linking these would take longer than all of the others together.
	arm64-defconfig)
		fragments=(rust intree-m) integrated=y defconfig=defconfig
		make_flags=(ARCH=arm64 LLVM=1)
		targets=(drivers/gpu/drm/panel/auo/)
		;;
	multi_v7-defconfig)
		fragments=(rust intree-m) integrated=y defconfig=multi_v7_defconfig
		targets=(drivers/gpu/drm/panel/auo/)
		;;
	*) die "no kernel flavour '$1'; scripts/flavours.sh lists them" ;;
	esac
}

# Whether the selected flavour has the drivers that run on the rig's models.
has_models() {
	[[ " ${fragments[*]} " == *" displays parts "* ]]
}

# That is the one in backports. The toolchain's is the oldest that Linux takes.
use_newest_rustc() {
	local root
	root=$("$top/scripts/debian.sh" host --target-release=trixie-backports rustc rust-src)
	make_flags+=("RUSTC=$root/usr/bin/rustc" "LD_LIBRARY_PATH=$root/usr/lib/$(gcc -print-multiarch)")
}

# A later fragment overrides an earlier one. NAME-<version> adds to NAME for that Linux and older ones.
flavour_config() {
	local fragment file version extra last
	version=$(sed -n 's/^\(VERSION\|PATCHLEVEL\) = //p' "$source/Makefile" | paste -sd.)
	for fragment in "${fragments[@]}"; do
		file=$top/tests/kernel-configs/$fragment
		grep '^CONFIG_' "$file.config"
		for extra in $(compgen -G "$file-[0-9]*.[0-9]*.config" | sort -rV); do
			last=$(basename "${extra##*-}" .config)
			if printf '%s\n' "$version" "$last" | sort -CV; then
				grep '^CONFIG_' "$extra"
			fi
		done
	done | tac | awk -F= '!seen[$1]++' | tac
}

# ksrc_is_newer_than FILE: a tree of the user's own may have been edited since.
ksrc_is_newer_than() {
	[[ ${KSRC:-} && $(find "$KSRC/" -name .git -prune -o -type f -newer "$1" -print -quit) ]]
}

# configure_kernel SOURCE BUILD: fails if Kconfig dropped an option that was asked for.
configure_kernel() {
	local dropped
	mkdir -p "$2"
	flavour_config >"$2/wanted.config"
	if [[ $defconfig ]]; then
		make -C "$1" O="$2" "${make_flags[@]}" "$defconfig"
		cat "$2/wanted.config" >>"$2/.config"
		make -C "$1" O="$2" "${make_flags[@]}" olddefconfig
	else
		make -C "$1" O="$2" "${make_flags[@]}" KCONFIG_ALLCONFIG="$2/wanted.config" allnoconfig
	fi
	dropped=$(grep -v '=n$' "$2/wanted.config" | grep -vxFf "$2/.config" | xargs || true)
	[[ -z $dropped ]] || die "this kernel does not accept $dropped"
}
