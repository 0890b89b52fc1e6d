// SPDX-License-Identifier: GPL-2.0

//! Works out a CSV's channels from its head: their columns, names, units and clocks.

use super::clock::{self, Clock, Timing};
use super::head::Head;
use super::heading::{self, Heading};
use super::key::Key;
use super::packed::{self, Group};
use super::settings::Settings;
use crate::input::hints::Hints;
use crate::input::lines::Line;
use crate::input::unit::Unit;
use crate::model::error::Error;
use crate::model::time::SECOND;

/// A column that holds one channel, or several packed ones.
pub(super) struct Column {
    pub(super) index: usize,
    /// The best name comes first. A file's only channel may have none.
    pub(super) names: Vec<String>,
    /// Whether the names fail to say which channel it is.
    pub(super) is_anonymous: bool,
    pub(super) unit: Unit,
    /// Whether it seems to hold a converter's codes, which only the instrument can make volts of.
    pub(super) is_raw: bool,
    pub(super) group: Option<Group>,
    /// That of packed channels, if the heading gives it.
    pub(super) radix: Option<u32>,
    pub(super) clock: Clock,
}

pub(in crate::input) struct Layout {
    pub(super) head: Head,
    pub(super) columns: Vec<Column>,
    /// The most cells that a row can fill.
    pub(super) width: usize,
    /// The time between the instrument's samples in ns, if the file or the user states it.
    pub(super) stated_interval: Option<f64>,
    /// sigrok may leave out any row that changes nothing.
    pub(super) may_skip_rows: bool,
}

impl Layout {
    /// Returns nothing if the lines are not those of a CSV.
    pub(in crate::input) fn find(lines: &[Line], hints: &Hints) -> Result<Option<Self>, Error> {
        let Some(head) = Head::find(lines)? else {
            return Ok(None);
        };
        let line = head.samples[0].line;
        let layout = Self::new(head, hints).map_err(|cause| Error::at(line, cause))?;
        Ok(Some(layout))
    }

    fn new(head: Head, hints: &Hints) -> Result<Self, String> {
        let settings = Settings::find(&head);
        let sigrok = heading::from_sigrok(&head).filter(|_| hints.columns.is_none());
        let is_sigrok = sigrok.is_some();
        let mut headings = match &hints.columns {
            Some(columns) => heading::given(columns),
            None => sigrok.unwrap_or_else(|| heading::find(&head, &settings)),
        };
        // A heading that leaves out columns is an error, unless it is not what names them.
        let has_other_names = settings.has(Key::Source) || !head.beside.is_empty();
        if headings.is_empty() || has_other_names {
            headings.resize(headings.len().max(head.width()), Heading::default());
        }

        let times = clock::time_columns(&head, &headings);
        let is_channel = |&index: &usize| {
            let heading = &headings[index];
            let is_filled = head.column(index).next().is_some();
            let is_expected = !heading.text.is_empty() && !heading.is_for_notes();
            !times.contains(&index) && !heading.is_time(index) && (is_filled || is_expected)
        };
        let channels: Vec<_> = (0..headings.len()).filter(is_channel).collect();
        let names = names(&head, &headings, &settings, &channels);
        if channels.len() > 1 && names.iter().all(|(names, _)| names.is_empty()) {
            return Err(
                "the CSV has no heading that names its columns; export it with one, or give \
                 --columns, as --columns 'Time (s),VDD,VIDEO'"
                    .into(),
            );
        }

        let timing = Timing {
            head: &head,
            headings: &headings,
            settings: &settings,
            hints,
            is_sigrok,
        };
        let mut clocks: Vec<_> = times.iter().map(|&index| timing.clock(index)).collect();
        if clocks.is_empty() {
            clocks.push(timing.counted(None));
        }

        let units = units(&settings, &channels);
        let mut columns = Vec::new();
        for ((&index, (names, is_anonymous)), stated_unit) in channels.iter().zip(names).zip(units)
        {
            let heading = &headings[index];
            // A channel goes by the nearest times on its left.
            let nearest = times.iter().rposition(|&time| time < index);
            let clock = clocks[nearest.unwrap_or(0)].clone()?;
            let is_scaled = heading.unit.is_none() && settings.has(Key::Scale);
            columns.push(Column {
                index,
                names,
                is_anonymous,
                unit: heading.unit.or(stated_unit).unwrap_or(Unit::Plain),
                is_raw: is_scaled && times.is_empty() && has_codes(&head, index),
                group: group(&head, heading, index),
                radix: packed::radix(&heading.unit_text),
                clock,
            });
        }
        Ok(Self {
            columns,
            width: headings.len(),
            stated_interval: timing.interval().map(|seconds| seconds * SECOND as f64),
            may_skip_rows: is_sigrok,
            head,
        })
    }
}

/// Each channel's names, and whether they fail to say which channel it is.
fn names(
    head: &Head,
    headings: &[Heading],
    settings: &Settings,
    channels: &[usize],
) -> Vec<(Vec<String>, bool)> {
    let sources = settings.for_each(Key::Source, channels);
    let labels = settings.for_each(Key::Label, channels);
    // A file's only channel may be named just in a setting's value, as in `CH1:0.05`.
    let scales = settings.for_each(Key::Scale, channels);
    let mut indexed = headings.iter().enumerate();
    let is_sure = indexed.any(|(index, heading)| heading.names_time(index));
    let names = |(place, &index): (usize, &usize)| {
        let heading: &Heading = &headings[index];
        let scaled = scales[place].filter(|_| channels.len() == 1);
        let scaled = scaled.and_then(|value| Some(value.split_once(':')?.0));
        let mut names = Vec::new();
        if heading.is_generic() || !is_sure {
            names.extend(sources[place].or(scaled).map(String::from));
        }
        if names.is_empty() && heading.text.is_empty() && !head.beside.is_empty() {
            names.push(format!("CH{}", place + 1));
        }
        let is_anonymous = names.is_empty() && (heading.is_generic() || !is_sure);
        names.extend(heading.names());
        names.extend(labels[place].map(String::from));
        if channels.len() == 1 && !is_sure && !heading.unit_text.is_empty() {
            // What was taken for its unit may be its only heading, as `Value`.
            names.push(heading.unit_text.clone());
        }
        (names, is_anonymous)
    };
    channels.iter().enumerate().map(names).collect()
}

/// Each channel's unit, as far as the settings give it. A lone unit of voltage holds for all.
fn units(settings: &Settings, channels: &[usize]) -> Vec<Option<Unit>> {
    if let [(_, text)] = settings.values(Key::ValueUnit)[..] {
        if let Some(volts @ Unit::Volts(_)) = Unit::parse(text) {
            return vec![Some(volts); channels.len()];
        }
    }
    let texts = settings.for_each(Key::ValueUnit, channels).into_iter();
    let is_of_values = |unit: &Unit| matches!(unit, Unit::Volts(_) | Unit::Other);
    texts
        .map(|text| Unit::parse(text?).filter(is_of_values))
        .collect()
}

/// Whether a column has only whole numbers, and more than logic levels.
fn has_codes(head: &Head, index: usize) -> bool {
    let mut cells = head.column(index);
    cells.clone().all(|text| text.parse::<i32>().is_ok())
        && cells.any(|text| text != "0" && text != "1")
}

/// The channels in a column whose heading is a range, unless its values show a measurement.
fn group(head: &Head, heading: &Heading, index: usize) -> Option<Group> {
    let is_code = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
    let group = Group::parse(&heading.name)?;
    head.numbers(index).iter().all(is_code).then_some(group)
}
