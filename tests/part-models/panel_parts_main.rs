// SPDX-License-Identifier: GPL-2.0

//! Test-only hardware for mainline's backlight, PWM and bus drivers to run on, unmodified.
//!
//! | Compatible | Hardware | Mainline's driver |
//! |---|---|---|
//! | `test,register-block` | Memory-mapped registers and their clock | Most PWMs |
//! | `test,imx27-pwm-block` | The same, with a reset bit and a FIFO | `pwm-imx27` |
//! | `test,register-chip-bus` | An I2C bus with 8-bit registers | `lp855x`, `pwm-sl28cpld` |
//! | `test,cros-ec-bus` | An I2C bus with a ChromeOS EC | `pwm-cros-ec` |
//! | `test,rave-sp-port` | A serial port with a RAVE supervisor | `rave-sp-backlight` |
//! | `test,pmic` | One regulator of a PMIC | None |
//! | `test,host1x-display` | A display controller on Tegra's bus | `host1x`, as its parent |
//!
//! Each model's source file describes its properties. A backlight chip shows its output on one of
//! the rig's pins. A PWM writes its registers to the trace, and the test works out the pin from
//! them. No model learns what the panel's driver asked for.
//!
//! The module can be removed only if `test,host1x-display` is the only model in use.

#[path = "../stand-in-hardware/bindings.rs"]
mod bindings;
#[path = "../../drivers/gpu/drm/panel/auo/kapi/cstr.rs"]
#[allow(dead_code)]
mod cstr;
#[path = "../stand-in-hardware/kms.rs"]
#[allow(dead_code)]
mod kms;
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
#[path = "../stand-in-hardware/video.rs"]
#[allow(dead_code)]
mod video;

mod cros_ec;
mod host1x;
mod i2c_bus;
mod imx27;
mod output;
mod pmic;
mod rave_sp;
mod register_block;
mod register_chip;

// The driver's macros look for their module under this name.
use crate as kapi;
use kernel::prelude::*;
use platform::{
    platform_driver,
    Registration, //
};

module! {
    type: Parts,
    name: "panel_parts",
    description: "Test-only hardware for mainline's backlight, PWM and bus drivers",
    license: "GPL",
}

/// Makes a model that is never freed, and keeps the module loaded for the model's callbacks.
fn make_permanent<T, E>(model: impl PinInit<T, E>) -> Result<&'static T>
where
    Error: From<E>,
{
    let model = KBox::pin_init(model, GFP_KERNEL)?;
    // SAFETY: The module is loaded, since its code is running.
    unsafe { bindings::parts_module_get(module::THIS_MODULE) };
    // SAFETY: Only a shared reference leaves this function, so the model never moves.
    Ok(KBox::leak(unsafe { Pin::into_inner_unchecked(model) }))
}

/// The drivers come and go in the same order as those of `tegra-drm`.
struct Parts {
    _models: [Registration; 7],
    _host1x: Pin<KBox<host1x::LogicalDriver>>,
}

impl kernel::Module for Parts {
    fn init(_: &'static ThisModule) -> Result<Self> {
        let _host1x = KBox::pin_init(host1x::LogicalDriver::register(), GFP_KERNEL)?;
        let _models = [
            Registration::new::<register_block::Driver>(c"register-block")?,
            Registration::new::<imx27::Driver>(c"imx27-pwm-block")?,
            Registration::new::<register_chip::Driver>(c"register-chip-bus")?,
            Registration::new::<cros_ec::Driver>(c"cros-ec-bus")?,
            Registration::new::<rave_sp::Driver>(c"rave-sp-port")?,
            Registration::new::<pmic::Driver>(c"pmic-model")?,
            Registration::new::<host1x::Driver>(c"host1x-display")?,
        ];
        Ok(Self { _models, _host1x })
    }
}
