# SPDX-License-Identifier: GPL-2.0
#
# Adds the driver to a kernel recipe. conf/panel-auo.conf enables this class.

# "rust" in KERNEL_FEATURES would bring in this class too, but that feature is
# fatal for a recipe without yocto-kernel-cache.
inherit kernel-yocto-rust

# Without this fragment, Kconfig would drop a CONFIG_DRM_PANEL_AUO=y in the user's.
FILESEXTRAPATHS:prepend = "${PANEL_AUO_CHECKOUT}/packaging/yocto/files:"
SRC_URI:append = " file://panel-auo-rust.cfg"

do_integrate_panel_auo() {
	"${PANEL_AUO_CHECKOUT}/scripts/integrate.sh" integrate "${S}"
}
do_integrate_panel_auo[file-checksums] = "\
    ${PANEL_AUO_CHECKOUT}/drivers:True \
    ${PANEL_AUO_CHECKOUT}/Documentation/devicetree:True \
    ${PANEL_AUO_CHECKOUT}/scripts/integrate.sh:True \
"
addtask integrate_panel_auo after do_patch do_symlink_kernsrc before do_kernel_configme do_configure

# panel_auo_enable OPTION y|m: keeps the value that a fragment or defconfig gave.
panel_auo_enable() {
	grep -q "^CONFIG_$1=[ym]" "${B}/.config" ||
		"${S}/scripts/config" --file "${B}/.config" --set-val "$1" "$2"
}

panel_auo_check_config() {
	causes=$("${PANEL_AUO_CHECKOUT}/scripts/check-config.sh" "${S}" "${B}/.config" 2>&1) ||
		bbfatal "$causes"
	[ -z "$causes" ] || bbwarn "$causes"
}

do_configure:append() {
	panel_auo_enable RUST y
	panel_auo_enable BACKLIGHT_CLASS_DEVICE y
	panel_auo_enable DRM_PANEL_AUO m
	${KERNEL_CONFIG_COMMAND}
}

# Kbuild runs Kconfig again if a compiler has changed, so check after the build too.
do_configure[postfuncs] += "panel_auo_check_config"
do_compile[postfuncs] += "panel_auo_check_config"
