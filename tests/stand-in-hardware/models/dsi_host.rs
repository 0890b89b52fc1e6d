// SPDX-License-Identifier: GPL-2.0

//! `test,dsi-host`: a DSI host that only passes the picture on, since the i.MX6UL has none.
//!
//! Like `dw-mipi-dsi`, it offers its bridge to the display once its peripheral has attached.

use crate::{
    bindings::{
        self,
        drm_bridge,
        mipi_dsi_device,
        mipi_dsi_host, //
    },
    bridge,
    support::{
        self,
        table,
        Shared, //
    }, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        from_result,
        to_result, //
    },
    prelude::*, //
};

const OUTPUT_PORT: u32 = 1;

const HOST_OPS: &bindings::mipi_dsi_host_ops = &table!(mipi_dsi_host_ops {
    attach: Some(add_bridge),
    detach: Some(remove_bridge),
});

const BRIDGE_FUNCS: &bindings::drm_bridge_funcs = &bindings::drm_bridge_funcs {
    attach: Some(attach_next),
    ..bridge::RGB888_INPUT
};

#[repr(C)]
struct Host {
    dsi: mipi_dsi_host,
    bridge: *mut drm_bridge,
}

/// # Safety
///
/// Only for the DSI core, on a [`Host`] with one peripheral.
unsafe extern "C" fn add_bridge(host: *mut mipi_dsi_host, _: *mut mipi_dsi_device) -> c_int {
    // SAFETY: A host starts with its DSI part, and its bridge outlives it.
    unsafe { bindings::drm_bridge_add((*host.cast::<Host>()).bridge) };
    0
}

/// # Safety
///
/// As for [`add_bridge`], and after it.
unsafe extern "C" fn remove_bridge(host: *mut mipi_dsi_host, _: *mut mipi_dsi_device) -> c_int {
    // SAFETY: As above.
    unsafe { bindings::drm_bridge_remove((*host.cast::<Host>()).bridge) };
    0
}

/// # Safety
///
/// Only for the DRM core, on the bridge of a [`Host`].
unsafe extern "C" fn attach_next(
    bridge: *mut drm_bridge,
    encoder: *mut bindings::drm_encoder,
    flags: bindings::drm_bridge_attach_flags,
) -> c_int {
    // SAFETY: The DRM core passes a valid bridge and encoder, and `probe` stored our device.
    from_result(|| unsafe {
        let (dev, node) = ((*bridge).driver_private.cast(), (*bridge).of_node);
        let next = from_err_ptr(bindings::devm_drm_of_get_bridge(dev, node, OUTPUT_PORT, 0))?;
        Ok(bindings::drm_bridge_attach(encoder, next, bridge, flags))
    })
}

fn probe(dev: &Device<Bound>) -> Result {
    let raw = support::raw(dev);
    // SAFETY: `dev` is bound, the container is just a bridge, and the table is static. Nothing
    // else knows of the new bridge yet.
    let bridge = unsafe {
        let size = size_of::<drm_bridge>();
        let bridge = bindings::__devm_drm_bridge_alloc(raw, size, 0, BRIDGE_FUNCS);
        let bridge = from_err_ptr(bridge)?.cast::<drm_bridge>();
        (*bridge).of_node = support::of_node(dev);
        (*bridge).driver_private = raw.cast();
        bridge
    };
    let dsi = table!(mipi_dsi_host {
        dev: raw,
        ops: HOST_OPS,
    });
    let host = Shared(support::allocate(dev, Host { dsi, bridge })?.cast::<mipi_dsi_host>());

    // SAFETY: The host is a managed resource, and is unregistered by a later one.
    to_result(unsafe { bindings::mipi_dsi_host_register(host.get()) })?;
    // SAFETY: It was registered above, and is not yet freed.
    support::on_unbind(dev, move || unsafe {
        bindings::mipi_dsi_host_unregister(host.get())
    })
}

crate::platform_driver!(c"test,dsi-host", probe);
