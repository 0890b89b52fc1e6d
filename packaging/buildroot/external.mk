# SPDX-License-Identifier: GPL-2.0

PANEL_AUO_CHECKOUT = $(abspath $(BR2_EXTERNAL_PANEL_AUO_PATH)/../..)

include $(sort $(wildcard $(BR2_EXTERNAL_PANEL_AUO_PATH)/package/*/*.mk))
