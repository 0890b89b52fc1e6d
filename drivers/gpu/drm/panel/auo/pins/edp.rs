// SPDX-License-Identifier: GPL-2.0

//! What an eDP panel adds to the power sequence: hot-plug detect and the AUX channel.

use crate::kapi::{
    dp_aux::Channel,
    gpio::Gpio,
    time::{
        sleep_until,
        Moment, //
    }, //
};
use kernel::{
    prelude::*,
    time::Delta, //
};

/// How long past the datasheet's maximum HPD is waited for, since boards filter and debounce it.
const HPD_GRACE_MS: u16 = 50;

/// Short enough to add less than half a percent to the time to light.
const HPD_POLL: Delta = Delta::from_micros(200);

/// Where the panel's HPD pin goes.
pub(crate) enum Hpd {
    Gpio(Gpio),
    /// To the source, which may be able to wait for it.
    Source,
    Unwired,
}

pub(crate) struct Edp {
    pub(crate) hpd: Hpd,
    pub(crate) aux: Option<Channel>,
    /// The datasheet's maximum from VDD being valid, in milliseconds.
    pub(crate) vdd_to_hpd: u16,
}

impl Edp {
    /// Waits until the panel is ready. Fails with `ETIMEDOUT` if HPD stays low.
    pub(crate) fn wait_for_hpd(&self, vdd_valid: Moment) -> Result {
        let latest = vdd_valid.plus_ms(self.vdd_to_hpd);
        let deadline = latest.plus_ms(HPD_GRACE_MS);

        match (&self.hpd, &self.aux) {
            (Hpd::Gpio(gpio), _) => return poll(gpio, deadline),
            (Hpd::Source, Some(aux)) => match aux.wait_for_hpd(deadline) {
                Err(EOPNOTSUPP) => {}
                result => return result,
            },
            _ => {}
        }
        sleep_until(latest);
        Ok(())
    }

    pub(crate) fn set_powered(&self, powered: bool) {
        if let Some(aux) = &self.aux {
            aux.set_powered(powered);
        }
    }
}

fn poll(hpd: &Gpio, deadline: Moment) -> Result {
    loop {
        // Taken first, so that being preempted cannot turn a high HPD into a time-out.
        let is_last_try = deadline.has_passed();
        if hpd.value()? {
            return Ok(());
        }
        if is_last_try {
            return Err(ETIMEDOUT);
        }
        sleep_until(Moment::now().plus(HPD_POLL));
    }
}
