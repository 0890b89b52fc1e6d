// SPDX-License-Identifier: GPL-2.0

//! The table `[video]` of a limit file, which only the review of a device tree reads.

use std::fmt;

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
