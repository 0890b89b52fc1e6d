#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: test.sh run|check|match [--test SUITE]... [-- TEST ARGUMENT...]
#
# run    Runs the tests of the named suites, or else those of `make test`.
# check  Runs the lint and the quick tests of `make check`.
# match  Runs nothing, and fails if a filter among the arguments matches no test.
#
# A test builds the kernel that it needs when it first asks for that kernel.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"
cd "$top"

# These boot tests take each panel through a power cycle, and check its modes and its pins.
quick_boot_tests=(keeps_each_interval reports_the_datasheet steps_up_and_down_in_order)
boot_suite='/boot-[0-9a-f]+$'

action=${1:-} suites=() job=
shift || true
while (($#)) && [[ $1 != -- ]]; do
	suites+=("$1")
	shift
done
arguments=("${@:2}")

# Always the whole workspace: for one package, Cargo would pick other features and compile again.
cargo_test=(cargo test --locked --workspace)

# Compiles the tests. Sets `programs` to one "PACKAGE-DIRECTORY PROGRAM" for each suite.
compile() {
	local build=("${cargo_test[@]}" "${suites[@]:---tests}")
	# Cargo starts each suite through a runner, in its package's directory. This one only names both.
	# shellcheck disable=SC2016 # The runner expands them.
	local runner='target."cfg(all())".runner = ["sh", "-c", "echo $PWD $0"]'
	# The JSON is not read. Asking for it keeps Cargo from listing every program.
	"${build[@]}" --no-run --message-format=json-render-diagnostics >/dev/null
	mapfile -t programs < <("${build[@]}" --quiet --config "$runner" | sort)
	((${#programs[@]})) || die "Cargo built no tests"
}

# list PROGRAM: prints the names of the tests that the arguments select.
list() {
	"$1" --list "${arguments[@]}" | sed -n 's/: test$//p'
}

# run_suites PATTERN: runs each suite whose entry in `programs` matches, and notes the failures.
run_suites() {
	local entry directory program selected name
	for entry in "${programs[@]}"; do
		read -r directory program <<<"$entry"
		[[ $entry =~ $1 ]] || continue
		selected=$(list "$program") || die "cannot list the tests of $program"
		[[ $selected ]] || continue
		name="${directory#"$top"/} $(basename "${program%-*}")"
		echo "== $name"
		env -C "$directory" "$program" "${arguments[@]}" || echo "$name" >>"$logs/failed"
	done
}

# The boot suite runs beside the others, so that no core is idle while one long test ends.
run() {
	# Without a selection, all three kernels are needed. Their builds leave a core idle at times.
	((${#suites[@]} + ${#arguments[@]})) || start_job stage_guests hz100 debug product
	compile
	[[ ! $job ]] || finish_job
	start_job run_all_but_boot
	run_suites "$boot_suite"
	finish_job
}

stage_guests() {
	local flavour
	for flavour; do
		scripts/stage.sh "$flavour" >/dev/null
	done
}

run_all_but_boot() {
	mapfile -t programs < <(printf '%s\n' "${programs[@]}" | grep -Ev "$boot_suite")
	run_suites .
	((${#suites[@]})) || "${cargo_test[@]}" --quiet --doc -- "${arguments[@]}" ||
		echo "the documentation's examples" >>"$logs/failed"
}

lint() {
	echo "== lint"
	scripts/lint.sh || echo "the lint" >>"$logs/failed"
}

check() {
	start_job lint
	compile
	run_suites "^$top/(tools/|tests/panel-data|tests/model-checker)"
	arguments=("${quick_boot_tests[@]}")
	require_matches
	run_suites "$boot_suite"
	finish_job
}

require_matches() {
	local entry names filter
	names=$(for entry in "${programs[@]}"; do list "${entry#* }"; done)
	for filter in "${arguments[@]}"; do
		case $filter in
		--include-ignored) ;;
		# A word after another option may be that option's value.
		-*) break ;;
		*) [[ $names == *"$filter"* ]] || die "no test's name contains \"$filter\"" ;;
		esac
	done
	[[ $names ]] || die "no test matches \"${arguments[*]}\""
}

# start_job COMMAND: runs COMMAND in the background, in a process group that can be ended as one.
start_job() {
	: >"$logs/job"
	set -m
	"$@" >>"$logs/job" 2>&1 </dev/null &
	job=$!
	set +m
}

# Prints what the job has written, and goes on doing so until the job ends.
finish_job() {
	tail -n +1 -f -s 0.2 --pid="$job" "$logs/job"
	wait "$job"
	job=
}

logs=$(mktemp -d "$cache/logs/test-XXXXXX")
trap '[[ ! $job ]] || kill -- "-$job" 2>/dev/null || true; rm -rf "$logs"' EXIT

case $action in
run) run ;;
check) check ;;
match)
	compile
	require_matches
	exit
	;;
*) die "usage: test.sh run|check|match [--test SUITE]... [-- TEST ARGUMENT...]" ;;
esac

[[ ! -f $logs/failed ]] || die "these failed: $(paste -sd, "$logs/failed" | sed 's/,/, /g')"
echo "All passed in $((SECONDS / 60)) min $((SECONDS % 60)) s."
