// SPDX-License-Identifier: GPL-2.0

//! `test,host1x-display`: the rig's display, put together on the host1x bus as `tegra-drm` is.
//!
//! The node is a child of host1x's, and registers as its client. The bus then makes a logical
//! device, which is the parent of the DRM device. The bus frees that logical device, and can make
//! the next one, only when the last reference to it has gone.
//!
//! The node has `port@0` and `video-gpios`, like `test,rig-display`.

use crate::{
    bindings::{
        self,
        host1x_device,
        host1x_driver, //
    },
    kapi::of::device_id,
    kms::Pipeline,
    support::{
        self,
        table,
        Shared, //
    },
    video::Video, //
};
use kernel::{
    container_of,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    of::DeviceId,
    prelude::*,
    sync::Arc,
    types::Opaque, //
};

/// The clients to wait for. An empty compatible ends the list.
const CLIENTS: &[DeviceId] = &[device_id(c"test,host1x-display"), device_id(c"")];

fn add_card(dev: &Device<Bound>) -> Result {
    let video = Arc::new(Video::new(dev)?, GFP_KERNEL)?;
    support::keep(dev, video.clone())?;
    // SAFETY: The video is a managed resource, earlier than the action that unplugs.
    let pipeline = unsafe { Pipeline::new(dev, Arc::as_ptr(&video)) }?;
    pipeline.register(dev)
}

/// # Safety
///
/// Only for the host1x bus, once the client has registered.
unsafe extern "C" fn probe_logical_device(logical: *mut host1x_device) -> c_int {
    // SAFETY: The device is being probed, and its list of clients holds our one client.
    from_result(|| unsafe {
        let first = (*logical).clients.next;
        let client = container_of!(first, bindings::host1x_client, list);
        let dev = &raw mut (*logical).dev;
        // The rig's display looks for its panel and its pin in the node of the DRM device's parent.
        // The real logical device has no node, so it is only lent one.
        bindings::device_set_node(dev, (*(*client).dev).fwnode);
        let result = add_card(Device::from_raw(dev));
        bindings::device_set_node(dev, core::ptr::null_mut());
        result.map(|()| 0)
    })
}

/// The driver of the logical device.
#[pin_data(PinnedDrop)]
pub(crate) struct LogicalDriver {
    #[pin]
    driver: Opaque<host1x_driver>,
}

// SAFETY: Only the host1x bus uses the driver, under its own locks and from any thread.
unsafe impl Send for LogicalDriver {}
// SAFETY: There are no methods.
unsafe impl Sync for LogicalDriver {}

impl LogicalDriver {
    pub(crate) fn register() -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            driver <- Opaque::try_ffi_init(|slot: *mut host1x_driver| {
                let mut driver = table!(host1x_driver {
                    subdevs: CLIENTS.as_ptr().cast(),
                    probe: Some(probe_logical_device),
                });
                driver.driver.name = support::c_name(c"drm");
                // SAFETY: The slot is pinned, and `drop` unregisters the driver.
                to_result(unsafe {
                    slot.write(driver);
                    bindings::host1x_driver_register_full(slot, support::THIS_MODULE)
                })
            }),
        })
    }
}

#[pinned_drop]
impl PinnedDrop for LogicalDriver {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: `register` registered the driver.
        unsafe { bindings::host1x_driver_unregister(self.driver.get()) };
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    let client = table!(host1x_client {
        dev: support::raw(dev)
    });
    let client = Shared(support::allocate(dev, client)?);
    // SAFETY: The client is a managed resource, earlier than the action that unregisters it.
    to_result(unsafe { bindings::rig_host1x_client_register(client.get()) })?;
    // SAFETY: The client is registered.
    support::on_unbind(dev, move || unsafe {
        bindings::host1x_client_unregister(client.get())
    })
}

crate::platform_driver!(c"test,host1x-display", probe);
