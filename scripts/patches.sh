#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0
#
# Usage: patches.sh KSRC
#
# Writes to out/patches what integrate.sh would do to a kernel source tree, as
# the series in patches.series, with the cover letter in patches.cover. It only
# reads that tree: the commits are made in a scratch repository that holds the
# few files to be changed.

# shellcheck source=scripts/integrate.sh
. "$(dirname "$0")/integrate.sh"

output=$top/out/patches
# Not *.patch: `git am *.patch` would stop at a mail that has no changes.
cover_letter=0000-cover-letter.eml

# The author that git would give a commit in this tree, but never a guessed one.
read_identity() {
	local pattern='^(.+) <(.+)> (.+)$'
	command -v git >/dev/null || die "the patches are made with git; install it"
	[[ $(git -c user.useConfigOnly=true var GIT_AUTHOR_IDENT 2>/dev/null) =~ $pattern ]] ||
		die "git has no identity for $kernel; set user.name and user.email with git config --global"
	name=${BASH_REMATCH[1]} address=${BASH_REMATCH[2]} date=${BASH_REMATCH[3]}
}

# Prints the Assisted-by tag in the form that this tree's documentation asks for, if it does.
assisted_by() {
	case $(grep -shm 1 '^ *Assisted-by:' Documentation/process/coding-assistants.rst) in
	'') ;;
	# Before Linux 7.3 the tag names the model, which the project has not recorded.
	*AGENT_NAME:MODEL_VERSION*) echo "Assisted-by: LLM:unspecified" ;;
	*) echo "Assisted-by: LLM" ;;
	esac
}

# The user's settings could reshape the patches, and GIT_DIR could lead back to the tree.
scratch_git() {
	env -i PATH="$PATH" GIT_CONFIG_NOSYSTEM=1 GIT_ATTR_NOSYSTEM=1 GIT_AUTHOR_DATE="@$date" \
		git -c maintenance.auto=false -c user.name="$name" -c user.email="$address" "$@"
}

# commit_step FILE: commits what is left of the paths on its first line, with the rest as message.
commit_step() {
	local paths
	read -ra paths < <(sed -n "1{s/^== //;s|\\bauo/|$panels/auo/|g;p}" "$1")
	scratch_git ls-files -z --others --modified -- "${paths[@]}" |
		scratch_git update-index -z --add --stdin
	scratch_git diff --cached --quiet ||
		printf '%s\n\n%s\n' "$(sed 1d "$1")" "$tag" | scratch_git commit -q --signoff -F -
}

[[ $# == 1 ]] || die "usage: patches.sh KSRC"
kernel=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

enter_tree
[[ -z $(our_paths) ]] ||
	die "$kernel already has the driver; make the patches for a tree without it, or update it with \`make integrate\`"
read_identity
tag=$(assisted_by)
version=$(sed -n 's/^\(VERSION\|PATCHLEVEL\) = //p' Makefile | paste -sd.)

mkdir "$scratch/tree"
# The tree may be read-only, or made of links.
tar -ch --mode=u+w Makefile "${hooked[@]}" | tar -x --no-same-owner -C "$scratch/tree"
cd "$scratch/tree"
scratch_git init -q --template= --initial-branch=series
scratch_git add -A
scratch_git commit -qm base
base=$(scratch_git rev-parse HEAD)
integrate >/dev/null

csplit -s -f "$scratch/step-" "$top/scripts/patches.series" '%^== %' '/^== /' '{*}'
for step in "$scratch"/step-*; do
	commit_step "$step"
done
left=$(scratch_git status --porcelain)
[[ -z $left ]] || die "no step in scripts/patches.series takes ${left:3}"

scratch_git config branch.series.description \
	"$(sed "s/@VERSION@/$version/" "$top/scripts/patches.cover")"
scratch_git format-patch -q --zero-commit --no-signature --filename-max-length=80 \
	--cover-letter --cover-from-description=subject -o "$scratch/patches" "$base"
mv "$scratch/patches/0000-cover-letter.patch" "$scratch/patches/$cover_letter"
# An older series may have had other names.
{ mkdir -p "$output" && rm -f "$output"/*.patch && cp "$scratch"/patches/* "$output"; } 2>/dev/null ||
	die "cannot write to $output"
printf '%s\n' "$output/$cover_letter" "$output"/*.patch
echo "panel-auo: these are from, and signed off by, $name <$address>"
