// SPDX-License-Identifier: GPL-2.0

//! Finds the instrument's settings in a CSV's head.
//!
//! A setting is a name that `key` knows, and its values. The values follow the name after a
//! colon or an equals sign, or are in the cells to its right, or in the cell below it.

use super::head::{Head, Row};
use super::key::{is_key, is_timing_unit, split_key, Key};
use super::split::SPACES;
use crate::input::excerpt;
use crate::input::unit::{self, Unit};

/// Stated intervals that differ by less than this share are one interval, rounded in two ways.
const ROUNDING: f64 = 0.001;

/// Splits `5 ms`, `(2.5MS/s)` or `CH1:5e-3 CH2:5e-3` into the first number and its unit.
fn quantity(text: &str) -> Option<(&str, &str)> {
    let text = match text.split_once([':', '=']) {
        Some((channel, rest)) if channel.starts_with(char::is_alphabetic) => rest,
        _ => text,
    };
    let (number, rest) = unit::split_number(unit::without_brackets(text));
    let unit = rest.split([' ', ',', ';']).next().unwrap_or_default();
    let is_next_item = unit.starts_with(char::is_alphabetic) && unit.contains([':', '=']);
    let has_digit = number.contains(|c: char| c.is_ascii_digit());
    let is_quantity = has_digit && !number.starts_with(char::is_alphabetic);
    is_quantity.then_some((
        number.trim_end_matches(','),
        if is_next_item { "" } else { unit },
    ))
}

struct Setting {
    key: Key,
    line: u64,
    /// The column of its name.
    column: usize,
    /// The unit in its name, or in the cell after its value.
    unit: String,
    /// Each value, with its column if it is above the table.
    values: Vec<(Option<usize>, String)>,
}

pub(super) struct Settings {
    all: Vec<Setting>,
    has_decimal_comma: bool,
}

impl Settings {
    pub(super) fn find(head: &Head) -> Self {
        let columns: Vec<_> = (0..head.width()).collect();
        let mut settings = Self {
            all: Vec::new(),
            has_decimal_comma: head.has_decimal_comma(&columns) == Some(true),
        };
        for row in &head.comments {
            settings.add_text(row);
        }
        for (index, row) in head.above.iter().enumerate() {
            let is_text = head.separator == SPACES || row.cells.len() == 1;
            let is_added = is_text && settings.add_text(row);
            if !is_added {
                settings.add_cells(row, head.above.get(index + 1), true);
            }
        }
        for row in &head.beside {
            settings.add_cells(row, None, false);
        }
        settings
    }

    /// Adds the settings in a line that is not divided into cells. Returns whether it has any.
    fn add_text(&mut self, row: &Row) -> bool {
        const MOST_WORDS_IN_NAME: usize = 4;
        let text = row.text.as_str();
        let words: Vec<_> = text.split_whitespace().collect();
        let name_words = words.iter().take_while(|word| quantity(word).is_none());
        let longest = name_words.count().min(MOST_WORDS_IN_NAME);
        let name_length = (1..=longest)
            .rev()
            .find(|&length| length < words.len() && is_key(&words[..length].join(" ")));
        let cells = match (split_key(text), name_length) {
            (Some((_, _, value)), _) if !value.is_empty() => vec![text.into()],
            (_, Some(length)) => {
                let values = words[length..].iter().map(|&word| word.into());
                [words[..length].join(" ")]
                    .into_iter()
                    .chain(values)
                    .collect()
            }
            _ if words.iter().filter(|word| word.contains('=')).count() > 1 => {
                words.iter().map(|&word| word.into()).collect()
            }
            _ => {
                let items = text
                    .split([',', ';', '|', '\t'])
                    .flat_map(|part| part.split("  "));
                items.map(String::from).collect()
            }
        };
        let count = self.all.len();
        let row = Row {
            line: row.line,
            text: String::new(),
            cells,
        };
        self.add_cells(&row, None, false);
        self.all.len() > count
    }

    fn add_cells(&mut self, row: &Row, below: Option<&Row>, is_aligned: bool) {
        for (column, text) in row.cells.iter().enumerate() {
            let Some((key, unit, own)) = split_key(text) else {
                continue;
            };
            let right = row.cells.iter().map(String::as_str).enumerate();
            // After `Interval=5ms`, a cell such as `Probe=10` is another setting.
            let is_other =
                |text: &str| is_key(text) || (!own.is_empty() && text.contains([':', '=']));
            let right = right
                .skip(column + 1)
                .take_while(|(_, text)| !is_other(text));
            let mut values: Vec<_> = [(column, own)].into_iter().chain(right).collect();
            values.retain(|(_, text)| !text.is_empty());
            let mut unit = unit;
            if matches!(key, Key::Interval | Key::Rate | Key::Sampling | Key::Start) {
                let numbers = values
                    .iter()
                    .take_while(|(_, text)| quantity(text).is_some());
                let count = numbers.count();
                let after = values.get(count).map_or("", |&(_, text)| text);
                if is_timing_unit(after) {
                    unit = after;
                }
                values.truncate(count);
                let under = below.map_or("", |below| below.cell(column));
                if values.is_empty() && quantity(under).is_some() {
                    values.push((column, under));
                }
            }
            if !values.is_empty() {
                let owned = |(column, text): (usize, &str)| {
                    (is_aligned.then_some(column), text.trim().into())
                };
                self.all.push(Setting {
                    key,
                    line: row.line,
                    column,
                    unit: unit.into(),
                    values: values.into_iter().map(owned).collect(),
                });
            }
        }
    }

    fn with(&self, key: Key) -> impl DoubleEndedIterator<Item = &Setting> {
        self.all.iter().filter(move |setting| setting.key == key)
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.with(key).next().is_some()
    }

    /// Whether this cell is a setting, and so cannot be a column's heading.
    pub(super) fn occupies(&self, line: u64, column: usize) -> bool {
        self.all.iter().any(|setting| {
            let is_name = matches!(setting.key, Key::Source | Key::Label);
            setting.line == line && setting.column == column && !is_name
        })
    }

    /// The values in the last line that has `key`.
    pub(super) fn values(&self, key: Key) -> Vec<(Option<usize>, &str)> {
        let line = self.with(key).next_back().map(|setting| setting.line);
        let settings = self.with(key).filter(|setting| Some(setting.line) == line);
        let values = settings.flat_map(|setting| &setting.values);
        values.map(|(column, text)| (*column, &**text)).collect()
    }

    /// The value of `key` for each of `channels`, which are the columns that hold channels.
    pub(super) fn for_each(&self, key: Key, channels: &[usize]) -> Vec<Option<&str>> {
        let values = self.values(key);
        if values.len() == channels.len() {
            return values.into_iter().map(|(_, text)| Some(text)).collect();
        }
        let above = |channel: &usize| values.iter().find(|(column, _)| *column == Some(*channel));
        let found = channels.iter().map(above);
        found.map(|value| value.map(|&(_, text)| text)).collect()
    }

    /// The stated unit of the times, in seconds.
    pub(super) fn time_unit(&self) -> Option<f64> {
        Unit::parse(self.values(Key::TimeUnit).first()?.1)?.seconds()
    }

    /// The time of the first sample, in seconds.
    pub(super) fn start(&self) -> Option<f64> {
        let setting = self.with(Key::Start).next_back()?;
        let (number, unit) = self.number(setting, &setting.values[0].1)?;
        match unit {
            "" => Some(number * self.time_unit().unwrap_or(1.0)),
            _ => Some(number * Unit::parse(unit)?.seconds()?),
        }
    }

    /// The stated time between samples in seconds, or why the statement is of no use.
    ///
    /// An interval comes before a rate, which may be that of the acquisition and not of the file.
    pub(super) fn interval(&self) -> Result<Option<f64>, String> {
        for key in [Key::Interval, Key::Rate, Key::Sampling] {
            let mut found: Option<f64> = None;
            for setting in self.with(key) {
                for (_, text) in &setting.values {
                    let doubt = |what| {
                        let (line, text) = (setting.line, excerpt(text));
                        format!("{text:?} in line {line} {what}")
                    };
                    let seconds = match self.seconds(setting, text) {
                        Some(seconds) => seconds,
                        // A resolution may as well be in bits.
                        None if key == Key::Sampling => continue,
                        None => return Err(doubt("is no clear sample rate or interval")),
                    };
                    if (seconds / *found.get_or_insert(seconds) - 1.0).abs() > ROUNDING {
                        return Err(doubt("is a second sample rate or interval"));
                    }
                }
            }
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn seconds(&self, setting: &Setting, text: &str) -> Option<f64> {
        let (number, unit) = self.number(setting, text)?;
        let seconds = match (setting.key, unit, unit::rate_factor(unit)) {
            (_, _, Some(factor)) => 1.0 / (number * factor),
            (Key::Rate, "", _) => 1.0 / number,
            // As in a column of times, a whole number with no unit may be in any unit.
            (Key::Interval, "", _) => {
                let implied = (number.fract() != 0.0).then_some(1.0);
                number * self.time_unit().or(implied)?
            }
            _ => number * Unit::parse(unit)?.seconds()?,
        };
        unit::INTERVALS.contains(&seconds).then_some(seconds)
    }

    /// A value's number and unit. `1,000` is no number unless the samples have decimal commas.
    fn number<'a>(&self, setting: &'a Setting, text: &'a str) -> Option<(f64, &'a str)> {
        let (number, unit) = quantity(text)?;
        let other_mark = if self.has_decimal_comma { '.' } else { ',' };
        let is_grouped = number
            .split_once(other_mark)
            .is_some_and(|(whole, rest)| rest.len() == 3 && !whole.ends_with("-0") && whole != "0");
        let number: f64 = number.replace(',', ".").parse().ok()?;
        let unit = if unit.is_empty() { &setting.unit } else { unit };
        (number.is_finite() && !is_grouped).then_some((number, unit))
    }
}
