#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: [KSRC=] BOARD= [OVERLAY=] [PANEL=] dtb.sh
#
# Compiles a board's tree and an overlay, merges them into out/<board>.dtb,
# validates the result against the bindings, and reviews it. What dtc and the
# bindings say about the board's own tree is left out, unless it is about the panel.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

[[ ${BOARD:-} ]] || die "no board is named; set BOARD=<vendor>/<name>, as under arch/*/boot/dts"
[[ -z ${OVERLAY:-} || -f $OVERLAY ]] || die "OVERLAY=$OVERLAY is not a file"
if [[ -z ${PANEL_AUO_TOOLCHAIN:-} ]]; then
	# A file may include its neighbours.
	for name in BOARD OVERLAY; do
		[[ -f ${!name:-} ]] || continue
		export "$name=$(realpath "${!name}")"
		share "$(dirname "${!name}")"
	done
fi
enter_toolchain "$@"

source=$("$top/scripts/kernel.sh" source)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

find_board() {
	local name=${BOARD%.dt[sb]}.dts found
	[[ ! -f $BOARD ]] || { echo "$BOARD" && return; }
	mapfile -t found < <(find "$source"/arch/*/boot/dts -path "*/${name#./}")
	((${#found[@]})) || die "no $name is under arch/*/boot/dts in $source; correct BOARD, or set KSRC"
	((${#found[@]} == 1)) || die "BOARD=$BOARD fits several files; give one of ${found[*]#"$source/"}"
	echo "${found[0]}"
}

# compile SOURCE OUTPUT: a file that is compiled already is only copied.
compile() {
	local folders=("$(dirname "$1")" "$(dirname "$board")" "$source/scripts/dtc/include-prefixes")
	[[ $1 != *.dtb && $1 != *.dtbo ]] || { cp "$1" "$2" && return; }
	cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp "${folders[@]/#/-I}" "$1" -o "$2.dts" ||
		die "$1 does not compile"
	# An overlay alone draws warnings that the merged tree does not deserve.
	dtc -q -@ -I dts -O dtb "${folders[@]/#/-i}" -o "$2" "$2.dts" || die "$1 does not compile"
}

# complaints NAME: what dtc and the bindings say about NAME.dtb, one complaint a line.
complaints() {
	dtc -I dtb -O dtb -o /dev/null "$scratch/$1.dtb" 2>&1 | sed -n '/(graph_/s/^[^ ]* //p'
	sed -z 's/\n\t/ /g' "$scratch/validation" | sed -n "s|^$scratch/$1.dtb: ||p"
}

board=$(find_board)
result=out/$(basename "${board%.*}").dtb
[[ ! $top/$result -ef $board ]] || die "$result would be overwritten; move it, and name it in BOARD"
compile "$board" "$scratch/board.dtb"
if [[ ${OVERLAY:-} ]]; then
	compile "$OVERLAY" "$scratch/overlay.dtb"
	if ! fdtoverlay -i "$scratch/board.dtb" -o "$scratch/merged.dtb" "$scratch/overlay.dtb"; then
		unknown=$(comm -23 <(fdtget -p "$scratch/overlay.dtb" /__fixups__ 2>/dev/null | sort) \
			<(fdtget -p "$scratch/board.dtb" /__symbols__ 2>/dev/null | sort) | xargs)
		[[ -z $unknown ]] || die "$OVERLAY uses labels that the board's tree lacks: $unknown"
		die "$OVERLAY does not fit the board; it must start with /plugin/; and name paths that exist"
	fi
else
	cp "$scratch/board.dtb" "$scratch/merged.dtb"
fi
install -D -m 644 "$scratch/merged.dtb" "$top/$result"

schema=$("$top/scripts/schema.sh")
echo "  Validating against the bindings" >&2
dt-validate -m -s "$schema/processed-schema.json" "$scratch"/{board,merged}.dtb \
	2>"$scratch/validation" || die "dt-validate failed: $(tail -n 1 "$scratch/validation")"
faults=$(grep -vxFf <(complaints board | grep -v auo,) <(complaints merged) || true)

status=0
env -C "$top" cargo build --quiet --locked --workspace --bin panel-check
"$CARGO_TARGET_DIR/debug/panel-check" --dtb "$top/$result" ${PANEL:+--panel "$PANEL"} || status=$?
if [[ $faults ]]; then
	printf '\ndtc and the bindings find these errors:\n'
	tr -d '\000-\011\013-\037\177' <<<"$faults" | sed 's/^/  /'
	status=1
else
	echo "dtc and the bindings find nothing wrong with the panel or the overlay."
fi
echo "The merged tree is $result."
exit "$status"
