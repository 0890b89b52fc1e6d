// SPDX-License-Identifier: GPL-2.0

//! Hardware for mainline's drivers to run on, unmodified. The rig cannot be removed once it has
//! such a device.
//!
//! # For display drivers
//!
//! Each model knows only the registers that its driver uses. It holds its `video-gpios` high
//! while those registers make it send a picture, and never learns what the panel was told.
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
//!
//! # For backlight, PWM and regulator drivers
//!
//! | Compatible | Hardware | Mainline's driver |
//! |---|---|---|
//! | `test,register-block` | Memory-mapped registers and their clock | Most PWMs |
//! | `test,imx27-pwm-block` | The same, with a reset bit and a FIFO | `pwm-imx27` |
//! | `test,register-chip-bus` | An I2C bus with 8-bit registers | `lp855x`, `pwm-sl28cpld` |
//! | `test,cros-ec-bus` | An I2C bus with a ChromeOS EC | `pwm-cros-ec` |
//! | `test,rave-sp-port` | A serial port with a RAVE supervisor | `rave-sp-backlight` |
//! | `test,pmic` | One regulator of a PMIC | None |
//!
//! Each model's source file describes its properties. A backlight chip shows its output on one of
//! the rig's pins. A PWM writes its registers to the trace, and the test works out the pin from
//! them. No model learns what the panel's driver asked for.

mod anx6345;
mod chip_bus;
mod cros_ec;
mod dsi_host;
mod fimd;
mod i2c_bus;
mod imx27;
mod ldb;
mod line;
mod output;
mod pmic;
mod rave_sp;
mod register_block;
mod register_chip;
mod sink;
mod sn65dsi86;
mod syscon;

use crate::{
    bindings,
    platform::Registration,
    support, //
};
use kernel::prelude::*;

/// Makes a model that is never freed, and keeps the module loaded for the model's callbacks. A
/// syscon, for example, cannot be unregistered.
fn make_permanent<T, E>(model: impl PinInit<T, E>) -> Result<&'static T>
where
    Error: From<E>,
{
    let model = KBox::pin_init(model, GFP_KERNEL)?;
    // SAFETY: The module is loaded, since its code is running.
    unsafe { bindings::rig_module_get(support::THIS_MODULE) };
    // SAFETY: Only a shared reference leaves this function, so the model never moves.
    Ok(KBox::leak(unsafe { Pin::into_inner_unchecked(model) }))
}

pub(crate) fn register() -> Result<[Registration; 11]> {
    Ok([
        Registration::new::<ldb::Driver>(c"imx8mp-blk-ctrl-model")?,
        Registration::new::<fimd::Driver>(c"fimd-scanout")?,
        Registration::new::<anx6345::Driver>(c"anx6345-bus")?,
        Registration::new::<sn65dsi86::Driver>(c"sn65dsi86-bus")?,
        Registration::new::<dsi_host::Driver>(c"dsi-host")?,
        Registration::new::<register_block::Driver>(c"register-block")?,
        Registration::new::<imx27::Driver>(c"imx27-pwm-block")?,
        Registration::new::<register_chip::Driver>(c"register-chip-bus")?,
        Registration::new::<cros_ec::Driver>(c"cros-ec-bus")?,
        Registration::new::<rave_sp::Driver>(c"rave-sp-port")?,
        Registration::new::<pmic::Driver>(c"pmic-model")?,
    ])
}
