// SPDX-License-Identifier: GPL-2.0

//! Test-only hardware for mainline's display drivers to run on, unmodified.
//!
//! Each model knows only the registers that its driver uses. It holds its `video-gpios` high
//! while those registers make it send a picture, and never learns what the panel was told.
//! Its files are in `/sys/kernel/debug/rig-<device name>/`. The module cannot be removed.
//!
//! | Compatible | For | Is |
//! |---|---|---|
//! | `test,imx8mp-blk-ctrl` | `fsl-ldb`, as its child | The LDB's two registers |
//! | `test,fimd-scanout` | `exynos4-fb`, as its `samsung,sysreg` | What QEMU's FIMD lacks |
//! | `test,anx6345-bus` | `anx6345`, as its child at 0x38 | An I2C bus with the chip |
//! | `test,sn65dsi86-bus` | `ti-sn65dsi86`, as its child at 0x2d | The same |
//! | `test,dsi-host` | `ti-sn65dsi86`, as its input | A bridge from `port@0` to `port@1` |
//!
//! A bus is also a GPIO controller whose one line is the chip's reset or enable pin. The eDP
//! panel behind the chip has the EDID in `test,edid`, and works while `hpd-gpios` is high.
//!
//! | File | Meaning |
//! |---|---|
//! | `stream` | Not for FIMD: the format of the picture that is being sent, or `none`. |
//! | `unanswered` | For a bus: counts AUX requests that reached the panel while HPD was low. |

#[path = "../stand-in-hardware/bindings.rs"]
mod bindings;
#[path = "../stand-in-hardware/bridge.rs"]
mod bridge;
#[path = "../../drivers/gpu/drm/panel/auo/kapi/cstr.rs"]
#[allow(dead_code)]
mod cstr;
#[path = "../stand-in-hardware/eeprom.rs"]
#[allow(dead_code)]
mod eeprom;
#[path = "../../drivers/gpu/drm/panel/auo/kapi/module.rs"]
mod module;
#[path = "../../drivers/gpu/drm/panel/auo/kapi/of.rs"]
#[allow(dead_code)]
mod of;
#[path = "../stand-in-hardware/platform.rs"]
mod platform;
#[path = "../stand-in-hardware/support.rs"]
#[allow(dead_code)]
mod support;

mod anx6345;
mod chip_bus;
mod dsi_host;
mod fimd;
mod ldb;
mod line;
mod sink;
mod sn65dsi86;
mod syscon;

// The driver's macros look for their module under this name.
use crate as kapi;
use kernel::prelude::*;
use platform::{
    platform_driver,
    Registration, //
};

module! {
    type: Bridges,
    name: "panel_bridges",
    description: "Test-only hardware for mainline's display drivers",
    license: "GPL",
}

/// Makes a model that is never freed, since a syscon's user may keep its registers for ever.
fn solder<T, E>(model: impl PinInit<T, E>) -> Result<&'static T>
where
    Error: From<E>,
{
    let model = KBox::pin_init(model, GFP_KERNEL)?;
    // SAFETY: Only a shared reference leaves this function, so the model never moves.
    Ok(KBox::leak(unsafe { Pin::into_inner_unchecked(model) }))
}

struct Bridges {
    _drivers: [Registration; 5],
}

impl kernel::Module for Bridges {
    fn init(_: &'static ThisModule) -> Result<Self> {
        // A syscon cannot be unregistered, so its callbacks have to stay.
        // SAFETY: The loader holds a reference to the module while this runs.
        unsafe { bindings::bridges_module_get(module::THIS_MODULE) };
        let _drivers = [
            Registration::new::<ldb::Driver>(c"imx8mp-blk-ctrl-model")?,
            Registration::new::<fimd::Driver>(c"fimd-scanout")?,
            Registration::new::<anx6345::Driver>(c"anx6345-bus")?,
            Registration::new::<sn65dsi86::Driver>(c"sn65dsi86-bus")?,
            Registration::new::<dsi_host::Driver>(c"dsi-host")?,
        ];
        Ok(Self { _drivers })
    }
}
