#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Cargo's wrapper for rustc in scripts/fuzz.sh. It makes panel-check report its
# coverage to libFuzzer. The other crates are built as for the tests.

[[ ${CARGO_CRATE_NAME:-} == panel_check ]] || exec "$@"
exec "$@" -Cpasses=sancov-module \
	-Cllvm-args=-sanitizer-coverage-{level=3,inline-8bit-counters,pc-table,trace-compares}
