# SPDX-License-Identifier: GPL-2.0

PANEL_AUO_CHECKOUT = $(abspath $(BR2_EXTERNAL_PANEL_AUO_PATH)/../..)
PANEL_AUO_VERSION := $(shell cat $(PANEL_AUO_CHECKOUT)/drivers/gpu/drm/panel/auo/VERSION)

include $(sort $(wildcard $(BR2_EXTERNAL_PANEL_AUO_PATH)/package/*/*.mk))
