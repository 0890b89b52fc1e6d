// SPDX-License-Identifier: GPL-2.0

//! `test,host1x-display`, in a module that a test can unload while the rig's pins stay in use.

// The files that it shares with the rig hold more than it needs.
#![allow(dead_code)]

mod bindings;
mod host1x;
mod kapi;
mod kms;
mod platform;
mod support;
mod video;

use kernel::prelude::*;
use platform::{
    platform_driver,
    Registration, //
};

module! {
    type: Host1x,
    name: "panel_host1x",
    description: "A test-only display controller on Tegra's host1x bus",
    license: "GPL",
}

/// The drivers come and go in the same order as those of `tegra-drm`.
struct Host1x {
    _client: Registration,
    _logical: Pin<KBox<host1x::LogicalDriver>>,
}

impl kernel::Module for Host1x {
    fn init(_: &'static ThisModule) -> Result<Self> {
        let _logical = KBox::pin_init(host1x::LogicalDriver::register(), GFP_KERNEL)?;
        let _client = Registration::new::<host1x::Driver>(c"host1x-display")?;
        Ok(Self { _client, _logical })
    }
}
