# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Makes Debian 13 roots, to build and to test the packages in.

command -v mmdebstrap >/dev/null || die "mmdebstrap is missing; install it and run again"

# new_root TARGET MMDEBSTRAP-OPTION...: the root has backports, and the host's names.
new_root() {
	local mirror settings namespace=()
	# As for the toolchain, the host's mirror, proxy and clock settings apply inside.
	# shellcheck disable=SC2016 # These are apt's variables.
	mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 2>/dev/null |
		sed -n 1p || true)}
	mapfile -t settings < <(apt-config dump | sed -En 's/^Acquire::(Check-|https?::Proxy)/--aptopt=&/p')
	((EUID)) || namespace=(unshare --mount)

	# shellcheck disable=SC2016 # The hooks' shell expands them.
	"${namespace[@]}" mmdebstrap --verbose --variant=apt --dpkgopt=force-unsafe-io "${settings[@]}" \
		--customize-hook='upload /etc/hosts /etc/hosts' \
		--customize-hook='sed -n "/ trixie main/{s/ trixie / trixie-backports /p;q}" \
			"$1/etc/apt/sources.list" >"$1/etc/apt/sources.list.d/backports.list"' \
		"${@:2}" trixie "$1" ${mirror:+"$mirror"}
}
