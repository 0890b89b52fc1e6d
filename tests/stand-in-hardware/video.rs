// SPDX-License-Identifier: GPL-2.0

//! The line that marks video on and off in the trace.

use crate::{
    bindings,
    support::{
        self,
        Shared, //
    }, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_err_ptr,
        to_result, //
    },
    new_mutex,
    prelude::*,
    sync::{
        Arc,
        Mutex, //
    }, //
};

struct State {
    /// Null without `video-gpios`, and once the device is unbound.
    line: Shared<bindings::gpio_desc>,
    on: bool,
}

impl State {
    fn drive(&self, high: bool) {
        // SAFETY: The line is null, which is allowed, or still requested.
        unsafe { bindings::gpiod_set_value_cansleep(self.line.get(), high.into()) };
    }
}

/// A device's optional `video-gpios`. It may outlive the binding, and then does nothing.
pub(crate) struct Video(Arc<Mutex<State>>);

impl Video {
    /// Video that the bootloader left running goes on running.
    pub(crate) fn new(dev: &Device<Bound>) -> Result<Self> {
        // SAFETY: `dev` is bound, and the other calls accept the null of an absent line.
        let state = unsafe {
            let line = from_err_ptr(bindings::devm_gpiod_get_optional(
                support::raw(dev),
                c_str!("video").as_char_ptr(),
                bindings::gpiod_flags_GPIOD_ASIS,
            ))?;
            let on = !line.is_null()
                && bindings::gpiod_get_direction(line)
                    == bindings::GPIO_LINE_DIRECTION_OUT as c_int
                && bindings::gpiod_get_value_cansleep(line) == 1;
            to_result(bindings::gpiod_direction_output(line, on.into()))?;
            State {
                line: Shared(line),
                on,
            }
        };
        let state = Arc::pin_init(new_mutex!(state), GFP_KERNEL)?;
        let video = Self(state.clone());
        support::on_unbind(dev, move || {
            state.lock().line = Shared(core::ptr::null_mut());
        })?;
        Ok(video)
    }

    pub(crate) fn set(&self, on: bool) {
        let mut state = self.0.lock();
        state.on = on;
        state.drive(on);
    }

    /// Drops the line, but remembers its level for [`Self::resume`].
    pub(crate) fn pause(&self) {
        self.0.lock().drive(false);
    }

    pub(crate) fn resume(&self) {
        let state = self.0.lock();
        state.drive(state.on);
    }
}
