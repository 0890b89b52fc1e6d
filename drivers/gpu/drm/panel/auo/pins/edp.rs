// SPDX-License-Identifier: GPL-2.0

//! What an eDP panel adds to the power sequence: hot-plug detect and the AUX channel.

use super::clock;
use crate::{
    datasheet::units::Millis,
    kapi::{
        drm::dp_aux::Channel,
        gpio::Gpio,
        time::sleep_us, //
    },
    sequence::moment::Moment,
};
use kernel::prelude::*;

/// How long past its maximum HPD is waited for, since boards filter and debounce it.
const HPD_GRACE: Millis = Millis(50);

/// Short enough to add less than half a percent to the time from power-on to backlight-on.
const POLL_US: u32 = 200;

/// For a pin behind a bus. One read takes 0.4 ms of I2C at 100 kHz.
const BUS_POLL_US: u32 = 4000;

/// Where the panel's HPD pin goes.
pub(crate) enum Hpd {
    Gpio(Gpio),
    /// To the eDP controller, which may be able to wait for HPD.
    Controller {
        has_seen_it_low: bool,
    },
    Unwired,
}

pub(crate) struct Edp {
    pub(crate) hpd: Hpd,
    pub(crate) aux: Option<Channel>,
    /// How long HPD is ignored after VDD is switched on.
    pub(crate) hpd_reliable_delay: Millis,
    /// The maximum time from switching VDD on until HPD is high.
    pub(crate) hpd_max_delay: Millis,
}

impl Edp {
    /// Reads HPD through the eDP controller while the panel is off.
    ///
    /// Some controllers always report HPD high. If HPD reads high now, [`Self::wait_for_hpd`]
    /// waits for the worst-case time instead.
    pub(crate) fn check_hpd_while_unpowered(&mut self) {
        let Some(aux) = &self.aux else {
            return;
        };
        if let Hpd::Controller { has_seen_it_low } = &mut self.hpd {
            *has_seen_it_low = *has_seen_it_low || aux.wait_for_hpd(0) == Err(ETIMEDOUT);
        }
    }

    /// Waits until the panel is ready. Fails with `ETIMEDOUT` if HPD stays low.
    pub(crate) fn wait_for_hpd(&self, vdd_on_at: Moment) -> Result {
        let latest = vdd_on_at + self.hpd_max_delay;
        let is_hpd_visible = match self.hpd {
            Hpd::Gpio(_) => true,
            Hpd::Controller { has_seen_it_low } => has_seen_it_low,
            Hpd::Unwired => false,
        };
        clock::sleep_until(vdd_on_at + self.hpd_reliable_delay);
        if !is_hpd_visible {
            clock::sleep_until(latest);
        }

        match (&self.hpd, &self.aux) {
            (Hpd::Gpio(gpio), _) => poll(gpio, latest.max(clock::now()) + HPD_GRACE),
            // The controller is called even if its HPD is not trusted, because some read the DPCD
            // in this call. Some sleep for the whole time-out, so the first call gets only the time
            // that is left. Others wake their own chip first, so a second call gets the full time.
            (Hpd::Controller { .. }, Some(aux)) => {
                match aux.wait_for_hpd(clock::micros_until(latest)) {
                    Err(ETIMEDOUT) => aux.wait_for_hpd(self.hpd_max_delay.as_micros()),
                    result => result,
                }
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn set_powered(&self, powered: bool) {
        if let Some(aux) = &self.aux {
            aux.set_powered(powered);
        }
    }
}

fn poll(hpd: &Gpio, deadline: Moment) -> Result {
    let pause_us = if hpd.can_sleep() {
        BUS_POLL_US
    } else {
        POLL_US
    };
    loop {
        // The time is read first, so that preemption cannot turn a high HPD into a time-out.
        let is_last_try = deadline <= clock::now();
        if hpd.value()? {
            return Ok(());
        }
        if is_last_try {
            return Err(ETIMEDOUT);
        }
        sleep_us(pause_us);
    }
}
