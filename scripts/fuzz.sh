#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: fuzz.sh SECONDS [csv|vcd|log|limits|dtb]...
#
# Fuzzes panel-check's readers with libFuzzer, each for SECONDS. The inputs that
# it has found stay in the cache for the next run. One that fails goes to
# out/fuzz.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
cd "$top"

[[ ${1:-} =~ ^[1-9][0-9]*$ ]] || die "usage: fuzz.sh SECONDS [csv|vcd|log|limits|dtb]..."
seconds=$1 readers=("${@:2}")
((${#readers[@]})) || readers=(csv vcd log limits dtb)
crate=tools/panel-check directory=$work/fuzz
for reader in "${readers[@]}"; do
	[[ $reader == dtb || -f $crate/fuzz/seeds/$reader.txt ]] ||
		die "no reader $reader; try csv, vcd, log, limits or dtb"
done

runtime=$(scripts/debian.sh host libclang-rt-dev)
runtime=$(find "$runtime" -name "libclang_rt.fuzzer-$(uname -m).a" -print -quit)
mkdir -p "$directory" out/fuzz

build() {
	RUSTC_WORKSPACE_WRAPPER=$top/$crate/fuzz/rustc.sh \
		cargo rustc --locked -p panel-check --example fuzz --crate-type staticlib
	clang++ -fuse-ld=lld -o "$directory/fuzzer" "$runtime" \
		"$CARGO_TARGET_DIR/debug/examples/libfuzz.a"
}

# seed READER: splits its seeds, each of which starts with a line of options.
seed() {
	local corpus=$directory/$1 panel
	mkdir -p "$corpus"
	if [[ $1 == dtb ]]; then
		for panel in b101ew05 b140htt01 m240hvn02; do
			{ echo "--dtb x --panel $panel" && dtc -q -O dtb "$crate/tests/review/board.dts"; } >"$corpus/$panel"
		done
		return
	fi
	csplit --quiet --elide-empty-files --prefix "$corpus/seed-" "$crate/fuzz/seeds/$1.txt" '%^--%' '/^--/' '{*}'
	[[ $1 == limits ]] || return 0
	for panel in "$crate"/panels/*.toml; do
		echo "--vdd a --video c --backlight e" | cat - "$panel" >"$corpus/${panel##*/}"
	done
}

step fuzzer "Building the fuzzer" build

# The short strings in the readers' source are the words worth trying.
LC_ALL=C grep -rohE '"[] !#-[^-~]{2,32}"' "$crate"/src/{input,limits,devicetree,review} | sort -u >"$directory/words"

for reader in "${readers[@]}"; do
	seed "$reader"
	FUZZ_SCRATCH=$directory step "fuzz-$reader" "Fuzzing the $reader reader for $seconds s" \
		"$directory/fuzzer" "$directory/$reader" -dict="$directory/words" -max_len=4096 \
		-max_total_time="$seconds" -timeout=10 -rss_limit_mb=512 \
		-artifact_prefix="out/fuzz/$reader-"
	tail -n 1 "$cache/logs/fuzz-$reader.log"
done
