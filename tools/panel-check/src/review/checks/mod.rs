// SPDX-License-Identifier: GPL-2.0

//! The table of checks. Each check is a small function that knows nothing of the others.

mod backlight;
mod graph;
mod kernel;
mod link;
mod node;
mod providers;
mod supplies;
mod timing;

use super::finding::Finding;
use super::subject::Subject;
use crate::limits::video::Link;
use crate::model::text::plain;

type Check = fn(&Subject<'_>) -> Vec<Finding>;

#[derive(PartialEq)]
enum Scope {
    AnyPanel,
    /// The check depends on what `panel_auo` does.
    OurDriver,
}

use Scope::{AnyPanel, OurDriver};

const CHECKS: &[(&str, Scope, Check)] = &[
    ("compatible", OurDriver, node::compatible),
    ("fallback", OurDriver, node::fallback),
    ("disabled", AnyPanel, node::disabled),
    ("placement", AnyPanel, node::placement),
    ("unused-property", OurDriver, node::unused_properties),
    ("property-value", OurDriver, node::values),
    ("provider", AnyPanel, providers::usable),
    ("pin-conflict", AnyPanel, providers::conflicts),
    ("regulator", AnyPanel, supplies::regulators),
    ("regulator-polarity", AnyPanel, supplies::polarity),
    ("voltage", AnyPanel, supplies::voltages),
    ("vdd-switch", AnyPanel, supplies::vdd_switch),
    ("vdd-ramp", AnyPanel, supplies::vdd_ramp),
    ("off-on-delay", OurDriver, supplies::off_on_delay),
    ("no-backlight", AnyPanel, backlight::missing),
    ("led-driver", OurDriver, backlight::led_driver),
    ("backlight-levels", AnyPanel, backlight::levels),
    ("pwm-frequency", AnyPanel, backlight::frequency),
    ("pwm-duty", AnyPanel, backlight::duty),
    ("graph", AnyPanel, graph::connected),
    ("disabled-source", AnyPanel, graph::enabled),
    ("link-type", AnyPanel, link::kind),
    ("link-count", AnyPanel, link::count),
    ("pixel-order", AnyPanel, link::pixel_order),
    ("data-mapping", AnyPanel, link::data_mapping),
    ("display-driver", AnyPanel, link::display_driver),
    ("panel-timing", AnyPanel, timing::within_limits),
    ("mode", AnyPanel, timing::possible),
    ("kernel-driver", OurDriver, kernel::panel_driver),
    ("kernel-fallback", OurDriver, kernel::fallback),
    ("kernel-options", AnyPanel, kernel::other_drivers),
];

pub(super) fn run(subject: &Subject<'_>) -> Vec<Finding> {
    let checks = CHECKS.iter();
    let checks = checks.filter(|(_, scope, _)| subject.is_ours || *scope == AnyPanel);
    let run = |(id, _, check): &(&'static str, Scope, Check)| {
        let id: &'static str = id;
        check(subject)
            .into_iter()
            .map(move |finding| finding.of(id))
    };
    checks.flat_map(run).collect()
}

/// Says what the checks had to leave out, so that silence is not taken for approval.
pub(super) fn unchecked(subject: &Subject<'_>) -> Vec<String> {
    let (sheet, video) = (&subject.sheet, &subject.sheet.video);
    let lacks_mappings = video.data_mappings.is_empty() && video.link != Some(Link::Edp);
    let lacks_frequency = sheet
        .led_driver
        .as_ref()
        .is_some_and(|leds| leds.pwm_frequency.is_none());
    let keys = [
        (sheet.power.vdd_voltage.is_none(), "vdd-voltage"),
        (lacks_frequency, "pwm-frequency"),
        (video.link.is_none(), "link"),
        (lacks_mappings, "data-mappings"),
        (video.width.is_none(), "width"),
        (video.pixel_clock.is_none(), "pixel-clock"),
    ];
    let keys = Vec::from_iter(keys.iter().filter(|(lacks, _)| *lacks).map(|(_, key)| *key));

    let mut gaps = Vec::new();
    if !keys.is_empty() {
        gaps.push(format!("what the limit file lacks: {}", keys.join(", ")));
    }
    gaps.extend(supplies::unknown_voltages(subject));
    gaps.extend(backlight::unknown_frequency(subject));
    for stage in subject.stages().filter(|stage| stage.driver.is_none()) {
        let gap = format!(
            "the driver of {}, which panel-check does not know",
            stage.device
        );
        gaps.extend((!gaps.contains(&gap)).then_some(gap));
    }
    gaps.iter().map(|gap| plain(gap)).collect()
}
