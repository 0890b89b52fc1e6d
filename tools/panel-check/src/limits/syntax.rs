// SPDX-License-Identifier: GPL-2.0

//! The tables and keys of a limit file.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::limit::{Figure, Limit, Name, TypedLimit};
use super::video::Video;
use crate::model::check::Basis;

/// A table whose keys the user chooses. Each key keeps its place in the file.
pub(super) type Named<T> = BTreeMap<Spanned<String>, T>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Document {
    #[serde(rename = "format-version")]
    _version: Figure,
    pub(super) maker: Option<Name>,
    pub(super) model: Name,
    pub(super) compatible: Option<Name>,
    pub(super) edid: Option<bool>,
    #[serde(default)]
    pub(super) video: Video,
    #[serde(default)]
    pub(super) inputs: Vec<Spanned<String>>,
    #[serde(default)]
    pub(super) power: Power,
    pub(super) led_driver: Option<LedDriver>,
    #[serde(default)]
    pub(super) supplies: Named<Supply>,
    #[serde(default)]
    pub(super) pins: Named<Pin>,
    #[serde(default)]
    pub(super) intervals: Named<TypedInterval>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct Power {
    pub(crate) vdd_voltage: Option<Limit>,
    pub(crate) vdd_rise: Option<Limit>,
    pub(super) vdd_to_hpd: Option<Limit>,
    pub(super) hpd_to_video: Option<Limit>,
    pub(crate) vdd_to_video: Option<Limit>,
    pub(super) video_to_light: Option<Limit>,
    pub(super) light_off_to_video_off: Option<Limit>,
    pub(crate) video_off_to_vdd_off: Option<Limit>,
    pub(crate) vdd_fall: Option<Limit>,
    pub(crate) vdd_off_time: Option<Limit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct LedDriver {
    /// The whole LED sequence, not only the lit backlight, keeps its distance from video's edges.
    #[serde(default)]
    pub(crate) inside_video: bool,
    pub(crate) vled_voltage: Option<Limit>,
    pub(super) vled_rise: Option<Limit>,
    #[serde(default = "Limit::in_order")]
    pub(super) vled_to_pwm: Limit,
    #[serde(default = "Limit::in_order")]
    pub(super) pwm_to_led_en: Limit,
    #[serde(default = "Limit::in_order")]
    pub(crate) led_en_off_to_pwm_off: Limit,
    #[serde(default = "Limit::in_order")]
    pub(super) pwm_off_to_vled_off: Limit,
    pub(super) vled_fall: Option<Limit>,
    #[serde(default, deserialize_with = "duty")]
    pub(crate) pwm_duty: Option<Limit>,
    #[serde(default, deserialize_with = "frequency")]
    pub(crate) pwm_frequency: Option<Limit>,
}

/// The limits of one supply.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct Supply {
    #[serde(default, deserialize_with = "voltage")]
    pub(crate) voltage: Option<Limit>,
    pub(crate) rise: Option<Limit>,
    pub(crate) fall: Option<Limit>,
    pub(crate) off_time: Option<Limit>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a pin, such as { low = 0.8, high = 2.5 } or {}"
)]
pub(super) struct Pin {
    pub(super) low: Option<Figure>,
    pub(super) high: Option<Figure>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an interval, such as { from = \"vdd on\", to = \"video on\", min = 10 }"
)]
pub(super) struct TypedInterval {
    pub(super) from: Name,
    pub(super) to: Name,
    symbol: Option<Name>,
    min: Option<Figure<true>>,
    max: Option<Figure<true>>,
    basis: Option<Basis>,
}

impl TypedInterval {
    pub(super) fn into_limit(self) -> Result<Limit, String> {
        Limit::try_from(TypedLimit {
            symbol: self.symbol,
            min: self.min,
            max: self.max,
            basis: self.basis,
        })
    }
}

fn require<E: serde::de::Error>(
    limit: Limit,
    is_met: bool,
    cause: &str,
) -> Result<Option<Limit>, E> {
    match is_met {
        true => Ok(Some(limit)),
        false => Err(E::custom(cause)),
    }
}

fn duty<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    let limit = Limit::deserialize(input)?;
    let is_percent = limit.max.is_none_or(|max| max > 1.0 && max <= 100.0);
    require(limit, is_percent, "a duty is in %, up to 100")
}

fn frequency<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    let limit = Limit::deserialize(input)?;
    let is_hertz = match limit.min {
        0.0 => limit.max.is_some_and(|max| max >= 100.0),
        min => min >= 20.0,
    };
    let cause = "a PWM's frequency is in Hz: a min is at least 20, and a max alone is at least 100";
    require(limit, is_hertz, cause)
}

fn voltage<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    let limit =
        Limit::try_from(TypedLimit::<true>::deserialize(input)?).map_err(D::Error::custom)?;
    let has_one_sign = limit.min >= 0.0 || limit.max.is_some_and(|max| max < 0.0);
    require(
        limit,
        has_one_sign,
        "a negative supply needs a negative min and a negative max",
    )
}
