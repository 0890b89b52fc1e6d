# SPDX-License-Identifier: GPL-2.0
#
# Stops a target from ignoring a variable of the command line in silence.

cache-variables := CACHE MIRROR
kernel-variables := $(cache-variables) KSRC DEBIAN_LINUX
compiler-variables := ARCH LLVM CROSS_COMPILE

variables.modules := KDIR $(compiler-variables)
variables.modules_install := $(variables.modules)
variables.clean := $(variables.modules)
variables.integrate := KSRC
variables.unintegrate := KSRC
variables.patches := KSRC
variables.panel-check := $(cache-variables) ARCH
variables.deb := $(cache-variables) ARCH RELEASE MODULE_KEY APT_KEY
variables.dtb := $(kernel-variables) BOARD OVERLAY PANEL
variables.demo := $(kernel-variables) $(variables.modules) PANEL DISPLAY_DRIVER DTB
variables.fuzz := $(cache-variables) FUZZ_SECONDS T
variables.test-linux-6.18 := $(cache-variables) T
variables.test-linux-7.2 := $(cache-variables) T
$(foreach goal,check lint docs bench bench-driver bench-demo bench-panel-check, \
	$(eval variables.$(goal) := $(kernel-variables)))
$(foreach goal,test test-all test-every-panel test-more-captures test-more-boots test-more-builds \
	test-debian soak, \
	$(eval variables.$(goal) := $(kernel-variables) T))

goals := $(or $(MAKECMDGOALS),modules)
known := $(sort $(foreach list,$(filter variables.%,$(.VARIABLES)),$($(list))))
given := $(foreach name,$(known),$(if $(and $($(name)),$(filter command,$(origin $(name)))),$(name)))
ignored := $(filter-out $(foreach goal,$(goals),$(variables.$(goal))),$(given))
complaint = panel-auo: `make $(goals)` does not use $(ignored); `make help` lists what each target uses

# Scripts pass a board's compiler to every target, and an outer make passes on all of its variables.
ifneq ($(and $(filter 0,$(MAKELEVEL)),$(filter-out $(compiler-variables) $(cache-variables),$(ignored))),)
$(error $(complaint))
else ifneq ($(ignored),)
$(warning $(complaint))
endif
