# SPDX-License-Identifier: GPL-2.0
#
# Builds panel_auo.ko outside a kernel tree, where Kconfig cannot check the
# driver's dependencies.

# Inside a tree, as a subdirectory of it, the kernel's configuration decides.
ifdef KBUILD_EXTMOD

# Only when building: `make clean` does not read the kernel's configuration.
ifneq ($(filter %/Makefile.build,$(MAKEFILE_LIST)),)
refuse = $(error panel_auo: $(1))

ifeq ($(shell [ $(VERSION) -gt 6 ] || [ $(VERSION) -eq 6 -a $(PATCHLEVEL) -ge 18 ] && echo y),)
$(call refuse,Linux $(VERSION).$(PATCHLEVEL) is too old; build against Linux 6.18 or later)
else ifndef CONFIG_RUST
$(call refuse,this kernel has no CONFIG_RUST; enable it (see `make rustavailable`) and rebuild the kernel)
else ifeq ($(shell [ $(CONFIG_RUSTC_VERSION) -ge 108500 ] && echo y),)
$(call refuse,this kernel was built with too old a rustc; rebuild the kernel with rustc 1.85 or later)
else ifndef CONFIG_DRM_PANEL
$(call refuse,this kernel has no CONFIG_DRM_PANEL; enable DRM and your display controller's driver and rebuild the kernel)
else ifndef CONFIG_OF
$(call refuse,this kernel has no CONFIG_OF; enable device tree support and rebuild the kernel)
else ifndef CONFIG_BACKLIGHT_CLASS_DEVICE
$(call refuse,this kernel has no CONFIG_BACKLIGHT_CLASS_DEVICE; enable it and rebuild the kernel)
else ifeq ($(wildcard $(objtree)/rust/libkernel.rmeta),)
$(call refuse,this kernel has no Rust metadata (rust/libkernel.rmeta); use the tree it was built in and not a headers package)
endif
endif

CONFIG_DRM_PANEL_AUO := m
rustflags-$(CONFIG_DRM_PANEL_AUO_KUNIT_TEST) += --cfg CONFIG_DRM_PANEL_AUO_KUNIT_TEST

# Keep the paths of this build out of panic messages and debug information. The
# kernel may limit remapping to the former.
rustflags-y += $(foreach dir,$(objtree) $(srctree) $(srcroot),--remap-path-prefix=$(abspath $(dir))=.)
RUSTFLAGS_REMOVE_drivers/gpu/drm/panel/auo/panel_auo_main.o += --remap-path-scope=macro

endif

panel-auo-dir := drivers/gpu/drm/panel/auo/
include $(src)/$(panel-auo-dir)Makefile
