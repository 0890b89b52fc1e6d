// SPDX-License-Identifier: GPL-2.0

//! Test-only hardware for the boot tests: what QEMU cannot emulate around a panel.
//!
//! Each device's controls are files in `/sys/kernel/debug/rig-<device name>/`. Numbers are
//! decimal unless stated, and bit *n* of a mask is line *n*. Binding resets every control.
//! `models.rs` describes the chips that a kernel with mainline's drivers for them also gets.
//!
//! # `test,rig-pins`
//!
//! A GPIO controller (`#gpio-cells = <2>`, 32 lines numbered from 900, never sleeps) and a PWM
//! controller (`#pwm-cells = <3>`, 2 channels). There can be only one. Lines keep their level and
//! direction when freed. The GPIO core logs one warning about the fixed numbers at each bind.
//!
//! | Property | Meaning |
//! |---|---|
//! | `test,initial-high = <mask>` | These lines start as outputs, high; others as inputs, low. |
//! | `test,pulled-up = <mask>` | These lines are high while they are inputs. |
//! | `test,no-direction` | It cannot tell a line's direction, as `gpio-pcf857x` cannot. |
//! | `test,initial-pwm = <period duty inverted>` | Channel 0 starts enabled, in nanoseconds. |
//! | `test,pwm-latches` | Settings wait a period, but a stop is at once, as on `pwm-omap-dmtimer`. |
//! | `test,aborts-suspend` | Its suspend fails, after the panel has been suspended. |
//! | `test,vdd-line = <n>` | HPD rises after this line, falls with it, and starts as it does. |
//! | `test,vdd-active-low` | VDD is on while that line is low. |
//! | `test,hpd-line = <n>` | An input that shows HPD, for `hpd-gpios`. |
//! | `test,hpd-marker-line = <n>` | The rig drives it with HPD, so `gpio_value` traces the edges. |
//!
//! | File | Meaning |
//! |---|---|
//! | `levels` | Read: the mask of high lines. |
//! | `pwm` | Read: `enabled period duty inverted` of channel 0. |
//! | `pwm_is_active` | Read: 1 if the pin of channel 0 pulses, or was stopped while high. |
//! | `fail_high`, `fail_low` | Masks: driving such a line to that level fails. |
//! | `fail_get`, `fail_request` | Masks: reading or requesting such a line fails. |
//! | `fail_pwm` | 1: applies that are enabled with non-zero duty fail; 2: all others; 3: both. |
//! | `hpd_delay_us` | From VDD to HPD; 80000 by default. |
//! | `hpd_withhold` | This many more power-ups get no HPD; counts down. |
//!
//! A failure is `-EIO` and changes nothing, but the GPIO core still traces a `gpio_value` for it.
//!
//! # `test,rig-i2c`
//!
//! A 100 kHz I2C adapter whose child nodes become clients. At 0x50 is a read-only EEPROM, with
//! the E-DDC segment pointer at 0x30. At 0x10 is a touch controller for `hid-over-i2c` with
//! `hid-descr-addr = <1>`; give that node any interrupt that never fires. A NAK is `-ENXIO`.
//! Unbinding waits until every panel that holds the adapter has been unbound.
//!
//! | Property | Meaning |
//! |---|---|
//! | `test,edid = [..]` | The EEPROM's first bytes, up to 512; the rest are 0xff. Absent: NAK. |
//! | `test,powered-by = <n>` | The EEPROM answers only while this line is high. |
//! | `test,touch-powered-by = <n>` | The same for the touch controller. |
//!
//! | File | Meaning |
//! |---|---|
//! | `fail` | 1: transfers fail with `-EIO`; 2: with `-ETIMEDOUT`, after one second. |
//! | `reads` | Counts successful EEPROM read messages. |
//!
//! # `test,rig-edp-source`
//!
//! An eDP source bridge: `port@0` in (RGB888), `port@1` out, and the panel under `aux-bus`. AUX
//! transfers take no time, and fail with `-ETIMEDOUT` while the HPD of `test,rig-pins` is low.
//! The panel is held for as long as the display that attached the bridge stays bound, so bind
//! the display again after the panel or the source. Unbind the display before removing the rig.
//!
//! | Property | Meaning |
//! |---|---|
//! | `test,edid = [..]` | The EEPROM behind I2C-over-AUX, as above. |
//! | `video-gpios` | Optional. High from before the panel's enable until after its disable. |
//! | `test,no-hpd-wait` | The source has no `wait_hpd_asserted`. |
//! | `test,force-hpd` | It returns 0 at once, as `analogix_dp`'s does with `force-hpd`. |
//! | `test,like-mtk-dp` | It reads the DPCD once. AUX works only in the first probe and with video. |
//! | `test,fail = <1>` | The first value of `fail`. |
//!
//! | File | Meaning |
//! |---|---|
//! | `fail` | 1: AUX transfers fail with `-EIO`. |
//! | `reads` | Counts AUX transfers that read the EEPROM; a 128-byte block takes eight. |
//! | `dpcd_revision` | Read: what the AUX core reads there, or 0 if that fails. |
//! | `powered` | Read: 1 unless the AUX core has been told that the sink is off. |
//! | `unpowered_transfers` | Counts AUX transfers that arrived while HPD was low. |
//!
//! # `test,rig-display`
//!
//! An atomic DRM device named `rig-display`, with dumb XRGB8888 buffers, one CRTC and no vblank,
//! for the bridge or panel at `port@0`. It turns the display off at suspend, shutdown and unbind,
//! and restores it at resume. `test,rig-plain-display` has no sleep or shutdown callbacks.
//!
//! | Property | Meaning |
//! |---|---|
//! | `video-gpios` | Optional, as above. On both devices, a line that starts high stays high. |
//! | `test,forgetful` | Suspend and shutdown only drop `video-gpios`, and resume restores it. |
//! | `test,probes-at-resume` | Resume probes the connector, and sets `links_added_at_resume`. |
//! | `test,drmm-bridge` | The panel's bridge lasts as long as the DRM device, as on `vc4`. |
//!
//! Writing `prepare`, `enable`, `disable` or `unprepare` to `call` calls that panel operation.
//! `video-on` and `video-off` switch `video-gpios`.
//!
//! Any write to `leak` leaks 200 bytes.
//!
//! Any write to `blank_console` tells all backlights that a framebuffer went on and off again.
//!
//! The file `info` has `key: value` lines, valid once user space has probed the connector:
//!
//! | Key | Value |
//! |---|---|
//! | `bpc`, `width_mm`, `height_mm` | From the connector. |
//! | `bus_formats`, `bus_flags` | Hexadecimal, with `0x`. |
//! | `subpixel_order`, `panel_orientation` | The values of the kernel's enums. |
//! | `timing` | One for each of the panel's timings; see below. |
//! | `pixel_order` | Only with a `port@1`: `even-odd`, `odd-even` or a negative errno. |
//!
//! A timing is the clock in Hz, hactive, hfront, hsync, hback, vactive, vfront, vsync and vback,
//! each as `min/typ/max`, then the flags in hexadecimal.

mod aux_channel;
mod bindings;
mod bridge;
mod calls;
mod display;
mod display_info;
mod edp_source;
mod eeprom;
mod gpio;
mod hpd;
mod i2c;
mod i2c_adapter;
mod kapi;
mod kms;
#[cfg(has_models)]
mod models;
mod pins;
mod plain_display;
mod platform;
mod pwm;
mod pwm_pin;
mod support;
mod touch;
mod video;

use kernel::prelude::*;
use platform::{
    platform_driver,
    Registration, //
};

module! {
    type: Rig,
    name: "panel_rig",
    description: "Test-only hardware around a display panel",
    license: "GPL",
}

/// The models go first, since they use the pins.
struct Rig {
    #[cfg(has_models)]
    _models: [Registration; 11],
    _drivers: [Registration; 5],
}

impl kernel::Module for Rig {
    fn init(_: &'static ThisModule) -> Result<Self> {
        // SAFETY: This runs once, before any driver is registered.
        unsafe {
            hpd::init();
            pwm::init();
        }
        let _drivers = [
            Registration::new::<pins::Driver>(c"rig-pins")?,
            Registration::new::<i2c::Driver>(c"rig-i2c")?,
            Registration::new::<edp_source::Driver>(c"rig-edp-source")?,
            Registration::new::<display::Display>(c"rig-display")?,
            Registration::new::<plain_display::Driver>(c"rig-plain-display")?,
        ];
        Ok(Self {
            #[cfg(has_models)]
            _models: models::register()?,
            _drivers,
        })
    }
}
