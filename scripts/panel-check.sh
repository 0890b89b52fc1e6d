#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: panel-check.sh arm|arm64
#
# Builds a static panel-check for a board, and prints its path.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"

case ${1:-} in
arm) triplet=arm-linux-gnueabihf target=armv7-unknown-linux-gnueabihf ;;
arm64) triplet=aarch64-linux-gnu target=aarch64-unknown-linux-gnu ;;
*) die "usage: panel-check.sh arm|arm64" ;;
esac

# The flags are the guest agent's, so that the two share their compiled crates.
build() {
	cd "$top"
	RUSTFLAGS="-Clinker=clang -Clink-arg=--target=$triplet -Clink-arg=-fuse-ld=lld" \
		cargo rustc --locked --release --target "$target" -p panel-check --bin panel-check \
		-- -Ctarget-feature=+crt-static
}

step "panel-check-$1" "Building panel-check for $1" build
echo "$CARGO_TARGET_DIR/$target/release/panel-check"
