# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # Variables are shared with Armbian.
#
# An Armbian extension that adds the driver to the kernel. With PANEL_CHECK=yes,
# it also puts panel-check into the image. Armbian finds this file in a checkout
# under userpatches/extensions/.

enable_extension kernel-rust

function panel_auo_checkout() {
	realpath "${BASH_SOURCE[0]%/*}/../.."
}

function panel_auo_version() {
	cat "$(panel_auo_checkout)/drivers/gpu/drm/panel/auo/VERSION"
}

function artifact_kernel_version_parts__panel_auo() {
	artifact_version_parts["AUO"]=$(panel_auo_version)
	artifact_version_part_order+=(0090-AUO)
}

# Armbian calls this to name the kernel's version, and again in the patched source.
function custom_kernel_config__panel_auo() {
	local checkout digest
	checkout=$(panel_auo_checkout)
	# A changed driver must not be mistaken for a kernel that is already in the cache.
	digest=$(cd "$checkout" && scripts/sources.sh | grep '^drivers/' | xargs sha256sum | sha256sum)
	kernel_config_modifying_hashes+=("panel-auo-${digest%% *}")
	opts_y+=(BACKLIGHT_CLASS_DEVICE)
	opts_m+=(DRM_PANEL_AUO)
	if [[ -f .config ]]; then
		run_host_command_logged "${checkout@Q}/scripts/integrate.sh" integrate "${PWD@Q}"
	fi
}

function panel_auo_check_config() {
	local causes
	causes=$("$(panel_auo_checkout)/scripts/check-config.sh" \
		"$kernel_work_dir" "$kernel_work_dir/.config" 2>&1) || exit_with_error "$causes"
	[[ -z $causes ]] || display_alert "$causes" "" wrn
}

# No hook follows the configuration. This one precedes every run of make, and
# only the runs that compile have build targets. So menuconfig still opens.
function kernel_make_config__panel_auo() {
	if [[ ${build_targets_build[*]:-} ]]; then
		panel_auo_check_config
	fi
}

# Armbian's own kernel has the same package name, and an upgrade to it would remove the
# driver. These files are in the package, so they also protect an existing system.
function pre_package_kernel_image__panel_auo() {
	local apt=$package_directory/etc/apt kernel=$BRANCH-$LINUXFAMILY
	panel_auo_check_config
	mkdir -p "$apt/preferences.d" "$apt/apt.conf.d"
	cat >"$apt/preferences.d/panel-auo-$kernel.pref" <<-END
		Explanation: Armbian's own kernel lacks the panel's driver.
		Package: linux-image-$kernel linux-dtb-$kernel linux-headers-$kernel
		Pin: release o=Armbian
		Pin-Priority: -1
	END
	cat >"$apt/apt.conf.d/52panel-auo-$kernel.conf" <<-END
		APT::Update::Post-Invoke {
			"echo 'N: linux-image-$kernel has panel-auo $(panel_auo_version), so it gets no updates from Armbian. Rebuild it for security fixes.'";
		};
	END
}

function extension_prepare_config__panel_check() {
	[[ ${PANEL_CHECK:-no} == yes ]] || return 0
	case $ARCH in
	arm64) declare -g PANEL_CHECK_TARGET=aarch64-unknown-linux-gnu PANEL_CHECK_GCC=aarch64-linux-gnu ;;
	armhf) declare -g PANEL_CHECK_TARGET=armv7-unknown-linux-gnueabihf PANEL_CHECK_GCC=arm-linux-gnueabihf ;;
	*) exit_with_error "panel-auo: PANEL_CHECK=yes needs an arm64 or armhf board, not $ARCH" ;;
	esac
	RUST_EXTRA_COMPONENTS+=("rust-std-$PANEL_CHECK_TARGET")
}

# Unconditional, because Armbian builds its container before it knows the board.
function add_host_dependencies__panel_check() {
	EXTRA_BUILD_DEPS+=(gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf)
	EXTRA_BUILD_DEPS+=(libc6-dev-arm64-cross libc6-dev-armhf-cross)
}

# The program is static, because the image's C library may be older than the host's.
function post_family_tweaks__panel_check() {
	[[ ${PANEL_CHECK:-no} == yes ]] || return 0
	local cache=$SRC/cache/tools/panel-check
	local command=(env "CARGO_HOME=$cache/cargo" "RUSTC=$RUST_TOOL_RUSTC"
		"RUSTFLAGS=-Clinker=$PANEL_CHECK_GCC-gcc -Ctarget-feature=+crt-static"
		"$RUST_TOOL_SYSROOT/bin/cargo" install --locked --force --no-track
		--path "$(panel_auo_checkout)/tools/panel-check" --target "$PANEL_CHECK_TARGET"
		--target-dir "$cache/target" --root "$SDCARD/usr/local")
	run_host_command_logged "${command[@]@Q}"
}
