# SPDX-License-Identifier: GPL-2.0
#
# The driver becomes part of the kernel, so this package builds nothing itself.
# It names its source all the same, or `make legal-info` would leave the driver out.

PANEL_AUO_SITE = $(PANEL_AUO_CHECKOUT)
PANEL_AUO_SITE_METHOD = local
PANEL_AUO_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /out --exclude /target
PANEL_AUO_LICENSE = GPL-2.0
PANEL_AUO_LICENSE_FILES = LICENSE

define PANEL_AUO_INTEGRATE
	$(PANEL_AUO_CHECKOUT)/scripts/integrate.sh integrate $(LINUX_DIR)
endef

define PANEL_AUO_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_RUST)
	$(call KCONFIG_ENABLE_OPT,CONFIG_BACKLIGHT_CLASS_DEVICE)
	$(call KCONFIG_ENABLE_OPT,CONFIG_DRM_PANEL_AUO)
endef

define PANEL_AUO_CHECK_CONFIG
	$(PANEL_AUO_CHECKOUT)/scripts/check-config.sh $(LINUX_DIR) $(LINUX_DIR)/.config
endef

ifeq ($(BR2_PACKAGE_PANEL_AUO),y)
# A kernel from LINUX_OVERRIDE_SRCDIR is copied, and never patched.
LINUX_POST_PATCH_HOOKS += PANEL_AUO_INTEGRATE
LINUX_POST_RSYNC_HOOKS += PANEL_AUO_INTEGRATE

# Kbuild runs Kconfig again if a compiler has changed, so check afterwards too.
LINUX_PRE_BUILD_HOOKS += PANEL_AUO_CHECK_CONFIG
LINUX_POST_BUILD_HOOKS += PANEL_AUO_CHECK_CONFIG

# Buildroot puts flags into HOSTCC, but rustc takes HOSTCC as its linker's path.
LINUX_MAKE_FLAGS += \
	HOSTCC="$(HOSTCC_NOCCACHE)" \
	HOSTCFLAGS="$(patsubst -I/%,-isystem /%,$(HOST_CFLAGS))" \
	HOSTLDFLAGS="$(HOST_LDFLAGS)"

# Buildroot's own rustc would come first in PATH, and it has no rust-src.
PANEL_AUO_RUSTC := $(or $(PANEL_AUO_RUSTC),$(shell command -v rustc),rustc)
LINUX_MAKE_FLAGS += RUSTC="$(PANEL_AUO_RUSTC)"
endif

$(eval $(generic-package))
