# SPDX-License-Identifier: GPL-2.0

VERSION := $(file <drivers/gpu/drm/panel/auo/VERSION)
KDIR ?= /lib/modules/$(shell uname -r)/build

include scripts/variables.mk

panels := $(sort $(basename $(notdir $(wildcard tools/panel-check/panels/*.toml))))

ifdef CACHE
export PANEL_AUO_CACHE := $(abspath $(CACHE))
endif
export KSRC DEBIAN_LINUX MIRROR MODULE_KEY

define help
With your own board
  make dtb BOARD= [OVERLAY=]   compile, merge, validate and review out/<board>.dtb; also KSRC, PANEL
  make demo DTB=<file>         review a tree and boot its panel's wiring; PANEL fits another panel
  make demo KDIR=<built tree>  boot your kernel; also DTB, PANEL, LLVM, CROSS_COMPILE

With your own kernel
  make KDIR=<built tree>       build panel_auo.ko; ARCH, LLVM, CROSS_COMPILE pass on
  make modules_install KDIR=   install it; INSTALL_MOD_PATH passes on
  make clean [KDIR=]           remove what was built here
  make integrate KSRC=<source> add the driver, binding and its pages to a kernel tree
  make unintegrate KSRC=       take them out again
  make patches KSRC=           write the same as a patch series, in out/patches
  make panel-check ARCH=       build a static out/panel-check-<arch>, for arm or arm64
  make deb ARCH= [RELEASE=]    build packages and an apt repository in out/deb, for arm64 or
                               armhf; MODULE_KEY and APT_KEY sign them
  make dist                    make panel-auo-$(VERSION).tar.gz

On the emulated board; these set up all that they need
  make demo [PANEL=]           light all, or one of $(panels)
  make demo DISPLAY_DRIVER=    the same behind fsl-ldb, exynos-fimd, anx6345, ti-sn65dsi86 or all
  make check                   lint, host tests and one power cycle of each panel
  make test [T=<name part>]    run the tests, or all those whose name has that part
  make test-all                also Linux 6.18 to 7.2, Debian, KASAN, PREEMPT_RT, Weston and more
  make soak                    42,000 power cycles
  make bench                   time the driver beside mainline's, panel-check and the demo
  make fuzz [FUZZ_SECONDS=]    fuzz each of panel-check's readers, for 60 s by default
  make lint                    rustfmt, clippy and shellcheck
  make docs                    build the manual with the kernel's Sphinx set-up

Set-up variables
  CACHE=<dir>                  toolchain and kernels (default ~/.cache/panel-auo)
  DEBIAN_LINUX=6.18|7.1|7.2    Debian's source of that version instead of 7.3
  KSRC=<source>                a clean kernel source tree to use instead of Debian's
  MIRROR=<url>                 a Debian mirror to use instead of the host's
endef

# These build the test kernels, which must not take up a board's settings.
toolchain := env -u ARCH -u LLVM -u CROSS_COMPILE -u MAKEFLAGS -u MAKELEVEL scripts/toolchain.sh
cargo := $(toolchain) cargo --locked
tests := $(toolchain) scripts/test.sh
suites = $(tests) run $(addprefix --test ,$(1)) -- --include-ignored $(addprefix --skip ,$(skipped)) $(T)
# Runs every target, and only then fails if one of them failed.
all_of = $(MAKE) --no-print-directory --keep-going $(1)

.PHONY: modules modules_install clean integrate unintegrate patches dist
.PHONY: panel-check deb
.PHONY: dtb demo check test test-all soak bench fuzz lint docs help
.PHONY: test-every-panel test-more-captures test-more-boots test-more-builds test-debian
.PHONY: test-linux-6.18 test-linux-7.2
.PHONY: bench-driver bench-demo bench-panel-check
.NOTPARALLEL:

# Keeps build paths out of the debug information, also in the objects that Kbuild cannot reach.
path-maps = $(patsubst %,-ffile-prefix-map=%=.,$(realpath $(KDIR)/source $(KDIR)) $(CURDIR))

modules modules_install:
	@test -f "$(KDIR)/include/config/auto.conf" || { \
		echo "panel_auo: $(KDIR) is not a built kernel tree; set KDIR, or try \`make demo\`" >&2; \
		exit 1; }
	@$(MAKE) --no-print-directory -C "$(KDIR)" M="$(CURDIR)" KCFLAGS="$(path-maps) $(KCFLAGS)" $@

clean:
	@test ! -f "$(KDIR)/Makefile" || $(MAKE) --no-print-directory -C "$(KDIR)" M="$(CURDIR)" clean
	rm -rf out panel-auo-$(VERSION).tar.gz

integrate unintegrate:
	@scripts/integrate.sh $@ "$(KSRC)"

patches:
	@scripts/patches.sh "$(KSRC)"

dist:
	@scripts/dist.sh $(VERSION)

panel-check:
	@program=$$($(toolchain) scripts/panel-check.sh "$(ARCH)") && \
		install -D "$$program" out/panel-check-$(ARCH) && echo out/panel-check-$(ARCH)

deb:
	@scripts/deb.sh $(VERSION) "$(ARCH)" "$(RELEASE)"

dtb:
	@env -u ARCH -u LLVM -u CROSS_COMPILE -u MAKEFLAGS -u MAKELEVEL scripts/dtb.sh

demo:
	@scripts/demo.sh

check:
	@$(tests) check

test:
ifdef T
	@$(tests) match -- --include-ignored $(T)
	@$(call suites)
else
	@$(tests) run
endif

# The parts that compile extra kernels run last, so that the first results come early.
test-all:
	@$(tests) match --tests --test '*' -- --include-ignored $(T)
	@$(call all_of,test-every-panel test-more-captures test-debian test-more-boots test-more-builds test-linux-6.18 test-linux-7.2)

test-every-panel:
	@$(call suites)

test-more-captures:
	@CASES=10000 $(tests) run --test check -- $(or $(T),disturbances)

test-more-boots:
	@$(call suites,arm64 intree realtime desktop logs newest_rustc kernel_boards)

test-more-builds:
	@$(call suites,mutants architectures cargo_install corners kernels new_panel versions)

# The packages are built in a root of their own, which cannot be made inside the toolchain's.
test-debian:
	@if [ -z "$(T)" ] || $(tests) match --test debian --test debian_updates -- $(T) 2>/dev/null; then \
		tests/debian/packages.sh $(VERSION) && $(call suites,debian_updates debian); fi

# Fetching the source comes first, so that one message says if it is not available.
test-linux-6.18 test-linux-7.2: override KSRC =
test-linux-6.18 test-linux-7.2: override DEBIAN_LINUX = $(@:test-linux-%=%)
test-linux-6.18: boot-suites = boot arm64 intree
# This version cannot share a GPIO between devices, and ignores errors from a regulator's GPIO.
test-linux-6.18: skipped = shared_enable_gpio supply_will_not vled_will_not a_parent_that_fails
test-linux-7.2: boot-suites = arm64 intree
test-linux-6.18 test-linux-7.2:
	@$(toolchain) scripts/kernel.sh source >/dev/null
	@$(if $(skipped),echo "Linux $(DEBIAN_LINUX) cannot run the tests named: $(skipped)")
	@$(call suites,$(boot-suites) binding integrate out_of_tree patches)

soak:
	@$(tests) match --test soak -- $(T)
	@$(cargo) test --workspace --test soak -- --nocapture $(T)

bench:
	@$(call all_of,bench-driver bench-demo bench-panel-check)

bench-driver:
	@$(cargo) run -p boot-tests --bin bench

bench-demo:
	@$(cargo) run -p boot-tests --bin bench-demo

bench-panel-check:
	@$(cargo) bench -p panel-check --bench csv

fuzz:
	@$(toolchain) scripts/fuzz.sh $(or $(FUZZ_SECONDS),60) $(T)

lint:
	@$(toolchain) scripts/lint.sh

docs:
	@$(toolchain) scripts/docs.sh

help:
	@:$(info $(help))
