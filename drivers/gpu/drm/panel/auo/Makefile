# SPDX-License-Identifier: GPL-2.0

# panel-auo-dir is the path to this directory in an external build, and otherwise empty.
crate-root := $(panel-auo-dir)panel_auo_main.o
bindings-dir := $(panel-auo-dir)kapi/
bindings-prefix := panel_auo
optional-bindings := get_orientation get_timings

obj-$(CONFIG_DRM_PANEL_AUO) += panel_auo.o
panel_auo-y := $(crate-root) $(bindings-dir)helpers_generated.o

# Optimise for size, since the driver spends its time asleep.
RUSTFLAGS_$(crate-root) += -Copt-level=z

# A built-in driver probes before any module can be loaded.
ifeq ($(CONFIG_DRM_PANEL_LVDS)$(CONFIG_DRM_PANEL_AUO),ym)
$(warning panel_auo: panel-lvds is built in and takes any panel whose node has the fallback \
	"panel-lvds"; remove the fallback, or set CONFIG_DRM_PANEL_LVDS=m or CONFIG_DRM_PANEL_AUO=y)
endif

include $(src)/$(bindings-dir)Makefile.bindgen
include $(src)/$(bindings-dir)Makefile.features
