// SPDX-License-Identifier: GPL-2.0

//! What an eDP panel adds to the power sequence: hot-plug detect and the AUX channel.

use super::clock;
use crate::{
    kapi::{
        dp_aux::Channel,
        gpio::Gpio,
        time::sleep_us, //
    },
    sequence::moment::Moment,
};
use kernel::prelude::*;

/// How long past its maximum HPD is waited for, since boards filter and debounce it.
const HPD_GRACE_MS: u16 = 50;

/// Short enough to add less than half a percent to the time to light.
const POLL_US: u32 = 200;

/// For a pin behind a bus. One read takes 0.4 ms of I2C at 100 kHz.
const BUS_POLL_US: u32 = 4000;

/// Where the panel's HPD pin goes.
pub(crate) enum Hpd {
    Gpio(Gpio),
    /// To the source, which may be able to wait for it. Some claim to, and report HPD high always.
    Source {
        has_seen_it_low: bool,
    },
    Unwired,
}

pub(crate) struct Edp {
    pub(crate) hpd: Hpd,
    pub(crate) aux: Option<Channel>,
    /// Milliseconds from switching VDD on until HPD can be believed.
    pub(crate) reliable_ms: u16,
    /// Milliseconds from switching VDD on until HPD has to be high.
    pub(crate) latest_ms: u16,
}

impl Edp {
    /// Asks the source for HPD while the panel has no power, to learn whether it can see the pin.
    pub(crate) fn test_source(&mut self) {
        if let (Hpd::Source { has_seen_it_low }, Some(aux)) = (&mut self.hpd, &self.aux) {
            *has_seen_it_low = *has_seen_it_low || aux.wait_for_hpd(0) == Err(ETIMEDOUT);
        }
    }

    /// Waits until the panel is ready. Fails with `ETIMEDOUT` if HPD stays low.
    pub(crate) fn wait_for_hpd(&self, vdd_edge: Moment) -> Result {
        let latest = vdd_edge.plus_ms(self.latest_ms);
        let can_see = match self.hpd {
            Hpd::Gpio(_) => true,
            Hpd::Source { has_seen_it_low } => has_seen_it_low,
            Hpd::Unwired => false,
        };
        clock::sleep_until(vdd_edge.plus_ms(self.reliable_ms));
        if !can_see {
            clock::sleep_until(latest);
        }

        match (&self.hpd, &self.aux) {
            (Hpd::Gpio(gpio), _) => poll(gpio, latest.max(clock::now()).plus_ms(HPD_GRACE_MS)),
            // Even a source that is not believed is asked, since some read the DPCD then. Some
            // sleep for all the time that they are given, so the first call gets no more than the
            // panel needs. Others wake their own chip first, so a second gets all of it again.
            (Hpd::Source { .. }, Some(aux)) => {
                match aux.wait_for_hpd(clock::micros_until(latest)) {
                    Err(ETIMEDOUT) => {
                        aux.wait_for_hpd(u32::from(self.latest_ms).saturating_mul(1000))
                    }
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
        // Taken first, so that being preempted cannot turn a high HPD into a time-out.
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
