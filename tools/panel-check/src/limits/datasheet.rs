// SPDX-License-Identifier: GPL-2.0

//! A panel's limits as a file gives them, before any allowance for ramps.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::model::check::Basis;

use crate::input;
use crate::model::error::Error;
use crate::model::time::{nanos, Nanos};

const FORMAT_VERSION: f64 = 1.0;
const LARGEST_FILE: usize = 64 * 1024;
const LARGEST_FIGURE: f64 = 1e7;

/// A limit as it is typed.
#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a limit, such as { min = 0, max = 50 }"
)]
struct Typed {
    symbol: Option<Name>,
    min: Option<Figure>,
    max: Option<Figure>,
    basis: Option<Basis>,
}

struct Figure(f64);

impl<'de> Deserialize<'de> for Figure {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let number = f64::deserialize(input).ok();
        let number = number.filter(|number| (0.0..=LARGEST_FIGURE).contains(number));
        number.map(Self).ok_or_else(|| {
            D::Error::custom(format!(
                "expected a number from 0 to {LARGEST_FIGURE}, without quotes or a unit"
            ))
        })
    }
}

/// Text that fits in a table's cell.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Name(String);

impl TryFrom<String> for Name {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match (1..=60).contains(&text.chars().count()) && !text.contains(char::is_control) {
            true => Ok(Self(text)),
            false => Err("expected one line of 1 to 60 characters"),
        }
    }
}

/// In ms, V, % or Hz.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Typed")]
pub(crate) struct Limit {
    pub(crate) symbol: Option<String>,
    pub(crate) min: f64,
    pub(crate) max: Option<f64>,
    pub(crate) basis: Basis,
}

impl TryFrom<Typed> for Limit {
    type Error = String;

    fn try_from(typed: Typed) -> Result<Self, String> {
        match (typed.min.map(|min| min.0), typed.max.map(|max| max.0)) {
            (None, None) => Err("a limit needs a min, a max or both".into()),
            (Some(min), Some(max)) if min > max => Err(format!("min {min} is above max {max}")),
            (min, max) => Ok(Self {
                symbol: typed.symbol.map(|symbol| symbol.0),
                min: min.unwrap_or(0.0),
                max,
                basis: typed.basis.unwrap_or(Basis::Stated),
            }),
        }
    }
}

impl Limit {
    /// For a step that the datasheet only puts in order.
    fn in_order() -> Self {
        Self {
            symbol: None,
            min: 0.0,
            max: None,
            basis: Basis::Inferred,
        }
    }

    /// The maximum of a time, or nothing.
    pub(crate) fn longest(&self) -> Nanos {
        self.max.map_or(0, nanos)
    }
}

fn demand<'de, D: Deserializer<'de>>(
    input: D,
    is_met: fn(&Limit) -> bool,
    cause: &str,
) -> Result<Limit, D::Error> {
    let limit = Some(Limit::deserialize(input)?).filter(is_met);
    limit.ok_or_else(|| D::Error::custom(cause))
}

fn capped<'de, D: Deserializer<'de>>(input: D) -> Result<Limit, D::Error> {
    let cause = "this limit needs a max; if the datasheet has none, give the board's slowest";
    demand(input, |limit| limit.max.is_some(), cause)
}

fn capped_if_given<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    capped(input).map(Some)
}

fn duty<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    let is_percent = |limit: &Limit| limit.max.is_none_or(|max| max > 1.0 && max <= 100.0);
    demand(input, is_percent, "a duty is in %, up to 100").map(Some)
}

fn frequency<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Limit>, D::Error> {
    let cause = "a PWM's frequency is in Hz, and needs a min of at least 20";
    demand(input, |limit| limit.min >= 20.0, cause).map(Some)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct Power {
    pub(crate) vdd_voltage: Option<Limit>,
    #[serde(deserialize_with = "capped")]
    pub(crate) vdd_rise: Limit,
    #[serde(default, deserialize_with = "capped_if_given")]
    pub(crate) vdd_to_hpd: Option<Limit>,
    pub(crate) vdd_to_video: Limit,
    pub(crate) video_to_light: Limit,
    pub(crate) light_off_to_video_off: Limit,
    pub(crate) video_off_to_vdd_off: Limit,
    #[serde(deserialize_with = "capped")]
    pub(crate) vdd_fall: Limit,
    pub(crate) vdd_off_time: Limit,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub(crate) struct LedDriver {
    /// The whole LED sequence, not only the light, keeps its distance from video's edges.
    #[serde(default)]
    pub(crate) inside_video: bool,
    pub(crate) vled_voltage: Option<Limit>,
    #[serde(default, deserialize_with = "capped_if_given")]
    pub(crate) vled_rise: Option<Limit>,
    #[serde(default = "Limit::in_order")]
    pub(crate) vled_to_pwm: Limit,
    #[serde(default = "Limit::in_order")]
    pub(crate) pwm_to_led_en: Limit,
    #[serde(default = "Limit::in_order")]
    pub(crate) led_en_off_to_pwm_off: Limit,
    #[serde(default = "Limit::in_order")]
    pub(crate) pwm_off_to_vled_off: Limit,
    pub(crate) vled_fall: Option<Limit>,
    #[serde(default, deserialize_with = "duty")]
    pub(crate) pwm_duty: Option<Limit>,
    #[serde(default, deserialize_with = "frequency")]
    pub(crate) pwm_frequency: Option<Limit>,
}

impl LedDriver {
    pub(crate) fn longest_period(&self) -> Nanos {
        const USUAL_LEAST_HERTZ: f64 = 100.0;
        let limit = self.pwm_frequency.as_ref();
        nanos(1000.0 / limit.map_or(USUAL_LEAST_HERTZ, |limit| limit.min))
    }
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Input {
    Dcr,
    SelfTest,
}

/// What every version of the format has.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Versioned {
    format_version: Option<toml::Spanned<Figure>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Datasheet {
    /// The file's name, without its ending.
    #[serde(skip)]
    pub(crate) name: String,
    #[serde(rename = "format-version")]
    _version: Figure,
    maker: Option<Name>,
    model: Name,
    #[serde(default)]
    pub(crate) inputs: Vec<Input>,
    pub(crate) power: Power,
    pub(crate) led_driver: Option<LedDriver>,
}

fn mistake(path: &Path, line: Option<u64>, cause: impl ToString) -> Error {
    Error::Limits {
        path: path.into(),
        line,
        cause: cause.to_string().replace(char::is_control, " "),
    }
}

impl Datasheet {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(input::decode)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| mistake(path, None, error))?;
        if bytes.len() > LARGEST_FILE {
            let cause = format!(
                "larger than {} KiB, so it holds no limits",
                LARGEST_FILE / 1024
            );
            return Err(mistake(path, None, cause));
        }
        let text = String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            mistake(
                path,
                Some(line_after(valid)),
                "not UTF-8; save the file as that",
            )
        })?;
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // Text that is copied from a datasheet brings no-break spaces along.
        Self::parse(path, &text.replace('\u{a0}', " "))
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        let line = |offset: usize| line_after(&text.as_bytes()[..offset.min(text.len())]);
        let explain = |error: toml::de::Error| {
            let cause = error.message().replace(" field `", " key `");
            mistake(path, error.span().map(|span| line(span.start)), cause)
        };

        let Some(version) = toml::from_str::<Versioned>(text)
            .map_err(explain)?
            .format_version
        else {
            let cause = format!("`format-version = {FORMAT_VERSION}` is missing from the top");
            return Err(mistake(path, Some(1), cause));
        };
        if version.get_ref().0 != FORMAT_VERSION {
            let cause = format!(
                "format-version is {}, but this panel-check reads {FORMAT_VERSION}",
                version.get_ref().0
            );
            return Err(mistake(path, Some(line(version.span().start)), cause));
        }
        let name = path.file_stem().unwrap_or_default();
        Ok(Self {
            name: name.to_string_lossy().into(),
            ..toml::from_str(text).map_err(explain)?
        })
    }

    pub(crate) fn model(&self) -> &str {
        &self.model.0
    }

    /// The model, after its maker.
    pub(crate) fn title(&self) -> String {
        match &self.maker {
            Some(maker) => format!("{} {}", maker.0, self.model()),
            None => self.model().into(),
        }
    }
}

fn line_after(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64 + 1
}
