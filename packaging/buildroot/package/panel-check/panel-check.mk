# SPDX-License-Identifier: GPL-2.0

PANEL_CHECK_VERSION = $(PANEL_AUO_VERSION)
PANEL_CHECK_SITE = $(PANEL_AUO_CHECKOUT)
PANEL_CHECK_SITE_METHOD = local
PANEL_CHECK_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /out --exclude /target
PANEL_CHECK_SUBDIR = tools/panel-check
PANEL_CHECK_LICENSE = GPL-2.0
PANEL_CHECK_LICENSE_FILES = LICENSE

# Buildroot builds offline, and vendors the crates only of sources that it downloads.
define PANEL_CHECK_FETCH_CRATES
	cd $(@D) && $(HOST_MAKE_ENV) CARGO_HOME=$(BR_CARGO_HOME) cargo fetch --locked
endef
PANEL_CHECK_PRE_BUILD_HOOKS += PANEL_CHECK_FETCH_CRATES

$(eval $(cargo-package))
