#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: schema.sh
#
# Runs `make dt_binding_check` for the binding in an integrated kernel, unless
# the cache has the result for these very files. Prints a directory that holds
# the output, in "messages", and the kernel's whole processed-schema.json.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
enter_toolchain "$@"

bindings=Documentation/devicetree/bindings
source=$("$top/scripts/integrated.sh")
key=$(cat "$0" "$source/$bindings"/display/panel/*.yaml - <<<"${source##*/}" | digest)
result=$cache/schema-$key

check() {
	local partial=$result.partial
	rm -rf "$partial"
	mkdir -p "$partial/result"
	cp -al "$source" "$partial/source"
	# A user's tree may have been built in place, and kbuild then refuses another output folder.
	rm -rf "$partial"/source/{.config,include/config,arch/*/include/generated}
	rm -f "$partial/source/$bindings/processed-schema.json"
	# It and ti,pruss-intc.yaml give one property two types. dt-schema 2025.08 crashes
	# while warning of that, with or without this project's binding.
	rm -f "$partial/source/$bindings/interrupt-controller/ti,irq-crossbar.yaml"

	make -C "$partial/source" O="$partial/build" --no-print-directory \
		DT_SCHEMA_FILES=auo,b101ew05.yaml:panel-lvds.yaml dt_binding_check 2>&1 |
		tee "$partial/result/messages"
	mv "$partial/build/$bindings/processed-schema.json" "$partial/result"
	mv "$partial/result" "$result"
	rm -r "$partial"
}

lock schema
[[ -d $result ]] || step schema "Checking the binding (about a minute)" check
echo "$result"
