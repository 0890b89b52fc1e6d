// SPDX-License-Identifier: GPL-2.0

//! The checks between VDD, HPD and video on an eDP panel.

use super::{check, Plan};
use crate::limits::ids::{HPD_TO_VIDEO, VDD_TO_HPD, VDD_TO_VIDEO};
use crate::limits::interval::Definition;
use crate::limits::limit::Limit;
use crate::model::check::{Check, Unit};
use crate::model::remark::{Remark, Topic};
use crate::model::time::{millis, nanos};
use crate::model::wiring::Role;

impl Plan<'_> {
    /// On eDP, video waits for HPD. If HPD is not captured, video waits for the latest legal HPD.
    pub(super) fn add_edp_start(&mut self) {
        let power = &self.setup.sheet.power;
        let latest_hpd = power.vdd_to_hpd.as_ref().and_then(|limit| limit.max);
        let from_vdd = power.vdd_to_video.clone().unwrap_or_else(Limit::in_order);
        let has_hpd = self.setup.wiring.has(Role::Hpd);

        // A minimum that includes the latest HPD is a sum, and the rest of it counts from HPD.
        let rest = latest_hpd
            .map(|latest| millis(nanos(from_vdd.min - latest)))
            .filter(|&rest| rest >= 0.0);
        let mut from_hpd = power.hpd_to_video.clone();
        if let Some(rest) = rest.filter(|&rest| rest > 0.0 && has_hpd) {
            let limit = from_hpd.get_or_insert_with(|| Limit {
                symbol: from_vdd.symbol.clone(),
                ..Limit::in_order()
            });
            limit.min = limit.min.max(rest);
        }
        let after_hpd = from_hpd.as_ref().map_or(0.0, |limit| limit.min);

        if let Some(limit) = &power.vdd_to_hpd {
            self.push(
                check(VDD_TO_HPD, limit, Unit::Milliseconds),
                Definition::VDD_TO_HPD,
            );
        }
        self.add(HPD_TO_VIDEO, Definition::HPD_TO_VIDEO, from_hpd.as_ref());

        let min = if has_hpd {
            Some(from_vdd.min).filter(|&min| min > 0.0 && rest.is_none())
        } else if self.info.hides_hpd {
            Some(rest.unwrap_or(from_vdd.min).max(after_hpd)).filter(|&min| min > 0.0)
        } else {
            Some(from_vdd.min.max(latest_hpd.unwrap_or(0.0) + after_hpd))
        };
        let rise = self.allowance(Definition::VDD_TO_VIDEO.from);
        let check = Check {
            min: min.map(|min| millis(nanos(min) + rise)),
            // The panel may be powered for AUX alone, so the maximum includes the rise too.
            max: from_vdd.max.map(|max| max + millis(rise)),
            ramp: min.map_or(0.0, |_| millis(rise)),
            ..check(VDD_TO_VIDEO, &from_vdd, Unit::Milliseconds)
        };
        self.push(check, Definition::VDD_TO_VIDEO);

        let has_max = from_hpd.is_some_and(|limit| limit.max.is_some());
        let is_open = !has_hpd && !self.info.hides_hpd && (latest_hpd.is_none() || has_max);
        if is_open && self.setup.wiring.has(Role::Video) {
            let message = "the time from HPD to video was not judged; give --hpd";
            self.remarks
                .push(Remark::new(Topic::MissingSignal, message));
        }
    }
}
