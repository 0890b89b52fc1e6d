# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # Variables are shared with the callers.
#
# The kernels that the project builds, each from fragments in tests/kernel/.

# select_flavour NAME: sets fragments, make_flags and image; integrated, if the
# source is to hold the driver; and sibling, if that flavour's objects mostly fit.
select_flavour() {
	make_flags=(ARCH=arm LLVM=1)
	image=Image
	integrated=
	sibling=
	case $1 in
	hz100) fragments=(driver guest imx6ul displays hz100) ;;
	hz250) fragments=(driver guest imx6ul hz250) ;;
	debug) fragments=(driver guest imx6ul hz250 debug kfence) ;;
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
		image=vmlinux
		;;
	x86-64)
		fragments=(driver x86-64)
		make_flags=(ARCH=x86_64 CROSS_COMPILE=x86_64-linux-gnu-)
		image=vmlinux
		;;
	intree-m) fragments=(driver guest imx6ul hz100 intree-m) integrated=y ;;
	intree-y) fragments=(driver guest imx6ul hz100 intree-y) integrated=y sibling=intree-m ;;
	minimal) fragments=(tiny minimal) integrated=y image=vmlinux ;;
	modular) fragments=(tiny modular aux-bus-m intree-m) integrated=y image=vmlinux ;;
	no-helpers) fragments=(tiny modular) integrated=y image=vmlinux sibling=modular ;;
	*) die "no kernel flavour '$1'; scripts/flavours.sh lists them" ;;
	esac
}

# A later fragment overrides an earlier one.
flavour_config() {
	local fragment
	for fragment in "${fragments[@]}"; do
		grep '^CONFIG_' "$top/tests/kernel/$fragment.config"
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
	make -C "$1" O="$2" "${make_flags[@]}" KCONFIG_ALLCONFIG="$2/wanted.config" allnoconfig
	dropped=$(grep -v '=n$' "$2/wanted.config" | grep -vxFf "$2/.config" | xargs || true)
	[[ -z $dropped ]] || die "this kernel does not accept $dropped"
}
