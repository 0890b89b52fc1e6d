// SPDX-License-Identifier: GPL-2.0

//! One limit, and the figures and names that a limit file may hold.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::model::check::Basis;
use crate::model::text::plain;
use crate::model::time::{nanos, Nanos};

const LARGEST_FIGURE: f64 = 1e7;

/// A number from a limit file. Only a signed figure may be negative.
pub(crate) struct Figure<const SIGNED: bool = false>(pub(crate) f64);

impl<'de, const SIGNED: bool> Deserialize<'de> for Figure<SIGNED> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let smallest = if SIGNED { -LARGEST_FIGURE } else { 0.0 };
        let number = f64::deserialize(input).ok();
        let number = number.filter(|number| (smallest..=LARGEST_FIGURE).contains(number));
        number.map(Self).ok_or_else(|| {
            D::Error::custom(format!(
                "expected a number from {smallest} to {LARGEST_FIGURE}, without quotes or a unit"
            ))
        })
    }
}

/// Text that fits in a table's cell.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Name(pub(super) String);

impl TryFrom<String> for Name {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match (1..=60).contains(&text.chars().count()) && !text.contains(char::is_control) {
            true => Ok(Self(plain(&text))),
            false => Err("expected one line of 1 to 60 characters"),
        }
    }
}

/// A limit as it is typed.
#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a limit, such as { min = 0, max = 50 }"
)]
pub(super) struct TypedLimit<const SIGNED: bool> {
    pub(super) symbol: Option<Name>,
    pub(super) min: Option<Figure<SIGNED>>,
    pub(super) max: Option<Figure<SIGNED>>,
    pub(super) basis: Option<Basis>,
}

/// A minimum, a maximum or both, in ms, V, % or Hz.
#[derive(Clone, Deserialize)]
#[serde(try_from = "TypedLimit<false>")]
pub(crate) struct Limit {
    pub(crate) symbol: Option<String>,
    /// It is 0 if the datasheet has none.
    pub(crate) min: f64,
    pub(crate) max: Option<f64>,
    pub(crate) basis: Basis,
}

impl<const SIGNED: bool> TryFrom<TypedLimit<SIGNED>> for Limit {
    type Error = String;

    fn try_from(typed: TypedLimit<SIGNED>) -> Result<Self, String> {
        match (typed.min.map(|min| min.0), typed.max.map(|max| max.0)) {
            (None, None) => Err("a limit needs a min, a max or both".into()),
            (Some(min), Some(max)) if min > max => Err(format!("min {min} is above max {max}")),
            (None, Some(max)) if max < 0.0 => Err("a negative max needs a min".into()),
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
    pub(crate) fn exactly(figure: f64) -> Self {
        Self {
            symbol: None,
            min: figure,
            max: Some(figure),
            basis: Basis::Stated,
        }
    }

    /// The limit of two steps that the datasheet only puts in order.
    pub(super) fn in_order() -> Self {
        Self {
            symbol: None,
            min: 0.0,
            max: None,
            basis: Basis::Inferred,
        }
    }

    /// The longest time that the datasheet states: the maximum, or else the minimum.
    pub(crate) fn longest(&self) -> Nanos {
        nanos(self.max.unwrap_or(self.min))
    }
}

/// The voltages up to which a logic signal is low, and from which it is high.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LogicLevels {
    pub(crate) low: Option<f32>,
    pub(crate) high: Option<f32>,
}
