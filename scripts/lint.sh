#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: lint.sh
#
# Checks all code with the kernel's settings. Any warning is a failure.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
cd "$top"

source=$(scripts/kernel.sh source)

format() {
	rustfmt --check --config-path "$source/.rustfmt.toml" \
		drivers/gpu/drm/panel/auo/panel_auo_main.rs tests/stand-in-hardware/*_main.rs
	cargo fmt --all --check -- --config-path "$source/.rustfmt.toml"
}

step rustfmt "rustfmt" format
step shellcheck "shellcheck" shellcheck -x .ci/run scripts/*.sh tests/*/*.sh tools/*/fuzz/*.sh \
	packaging/armbian/*.sh packaging/debian/{*.post*,*-hook,kernel/*,apt/[a-z]*-*,builder/panel-auo-build}

# The debug kernel has KUnit, so the driver's own tests are checked too.
echo "  clippy on the kernel modules" >&2
scripts/module.sh debug driver CLIPPY=1 >/dev/null
scripts/module.sh hz100 rig CLIPPY=1 >/dev/null
scripts/module.sh hz100 host1x CLIPPY=1 >/dev/null

step clippy "clippy on the tools and tests" \
	cargo clippy --locked --workspace --all-targets --test '*' --bins -- -D warnings
echo "No findings."
