// SPDX-License-Identifier: GPL-2.0

//! The table `[video]` of a limit file: the panel's link and its timing.

use std::fmt;
use std::ops::RangeInclusive;

use serde::de::IntoDeserializer;
use serde::Deserialize;

use super::limit::{Figure, Limit};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct Video {
    pub(crate) link: Option<Link>,
    /// The formats that give right colours. The panel's own comes first.
    #[serde(default)]
    pub(crate) data_mappings: Vec<DataMapping>,
    pub(crate) width: Option<u32>,
    pub(crate) height: Option<u32>,
    /// In MHz, for the whole width.
    pub(crate) pixel_clock: Option<Limit>,
    /// The pixel clocks of the panel's own modes, which count as legal.
    #[serde(default)]
    pub(crate) mode_clocks: Vec<Figure>,
    pub(crate) h_total: Option<Limit>,
    pub(crate) v_total: Option<Limit>,
    /// In kHz.
    pub(crate) line_rate: Option<Limit>,
    /// In Hz.
    pub(crate) refresh_rate: Option<Limit>,
}

/// The rates in Hz at which a panel may be scanned.
pub(crate) struct Scan {
    pub(crate) least_line_rate: f64,
    pub(crate) frame_rates: RangeInclusive<f64>,
    /// The greatest share of a frame that has no visible lines.
    pub(crate) most_blanking: f64,
}

impl Video {
    /// What the table neither states nor implies has a range that suits the usual panels.
    pub(crate) fn scan(&self) -> Scan {
        // A measured rate may be so far outside its range.
        const TOLERANCE: f64 = 0.05;

        let range = |limit: &Option<Limit>| {
            let limit = limit.as_ref().filter(|limit| limit.min > 0.0)?;
            Some((limit.min, limit.max?))
        };
        let divided = |rates: Option<(f64, f64)>, total: &Option<Limit>| {
            let (rates, total) = rates.zip(range(total))?;
            Some((rates.0 / total.1, rates.1 / total.0))
        };
        let widen = |(min, max): (f64, f64), it: &Figure| (min.min(it.0), max.max(it.0));
        let clocks = range(&self.pixel_clock).map(|it| self.mode_clocks.iter().fold(it, widen));
        let lines = range(&self.line_rate).map(|(min, max)| (1e3 * min, 1e3 * max));
        let lines = lines.or(divided(
            clocks.map(|(min, max)| (1e6 * min, 1e6 * max)),
            &self.h_total,
        ));
        let frames = range(&self.refresh_rate).or(divided(lines, &self.v_total));
        let (slowest, fastest) = frames.unwrap_or((24.0, 120.0));
        let visible = self.height.zip(range(&self.v_total));
        Scan {
            least_line_rate: (1.0 - TOLERANCE) * lines.map_or(15e3, |(min, _)| min),
            frame_rates: (1.0 - TOLERANCE) * slowest..=(1.0 + TOLERANCE) * fastest,
            most_blanking: visible
                .map_or(0.25, |(height, (_, total))| 1.0 - f64::from(height) / total),
        }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Link {
    Lvds,
    DualLvds,
    Edp,
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lvds => "one LVDS link",
            Self::DualLvds => "two LVDS links",
            Self::Edp => "eDP",
        })
    }
}

/// The order of the bits on an LVDS link, as the property `data-mapping` names it.
#[derive(Clone, Copy, Deserialize, PartialEq)]
pub(crate) enum DataMapping {
    #[serde(rename = "jeida-18")]
    Jeida18,
    #[serde(rename = "jeida-24")]
    Jeida24,
    #[serde(rename = "jeida-30")]
    Jeida30,
    #[serde(rename = "vesa-24")]
    Vesa24,
    #[serde(rename = "vesa-30")]
    Vesa30,
}

impl DataMapping {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let result: Result<Self, serde::de::value::Error> =
            Self::deserialize(name.into_deserializer());
        result.ok()
    }
}

impl fmt::Display for DataMapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Jeida18 => "jeida-18",
            Self::Jeida24 => "jeida-24",
            Self::Jeida30 => "jeida-30",
            Self::Vesa24 => "vesa-24",
            Self::Vesa30 => "vesa-30",
        })
    }
}
