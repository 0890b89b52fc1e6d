// SPDX-License-Identifier: GPL-2.0

//! Finds the column of each signal that the user named.

use super::layout::{Column, Layout};
use super::packed::{Bit, MOST_BITS};
use super::track::{Tap, Track, Values};
use crate::input::hints::Hints;
use crate::input::recording::Recording;
use crate::input::unit::{self, Unit};
use crate::model::error::Error;

/// A column, and one of its bits if the channel is packed.
type Place<'a> = (&'a Column, Option<u32>);

/// Returns the wired channels that this file has, grouped by their clocks.
pub(super) fn tracks(
    layout: &Layout,
    hints: &Hints,
    recording: &mut Recording<'_>,
) -> Result<Vec<Track>, Error> {
    for column in &layout.columns {
        let is_named_by_file = column.is_anonymous && layout.columns.len() == 1;
        let file = hints.stem().filter(|_| is_named_by_file);
        if let Some(name) = file.or(column.names.first().map(String::as_str)) {
            recording.inventory.add(|| name.into());
        }
    }

    let wires = &recording.wiring.wires;
    let names = wires.iter().map(|wire| wire.signal.source.to_string());
    let names: Vec<_> = names.collect();
    let file_name = name_from_file(layout, hints, &names);
    let mut tracks: Vec<Track> = Vec::new();
    for (index, (wire, name)) in wires.iter().zip(&names).enumerate() {
        let places = match file_name {
            Some(file_name) if file_name == name => vec![(&layout.columns[0], None)],
            Some(_) => continue,
            None => find(layout, hints.in_this_file(name).unwrap_or(name)),
        };
        let refuse = |cause: &str| Error::capture(wire.fault(cause));
        let (column, bit) = match places[..] {
            [] => continue,
            [place] => place,
            _ => return Err(refuse("several columns have this name")),
        };
        let values = values(layout, column, bit).map_err(|cause| refuse(&cause))?;
        let tap = Tap::new(index, column.index, values);
        match tracks.iter_mut().find(|track| track.clock == column.clock) {
            Some(track) => track.taps.push(tap),
            None => tracks.push(Track::new(column.clock, layout, tap)),
        }
    }
    Ok(tracks)
}

/// The channels of this name: in the same case, or else in any case, or else in a packed column.
fn find<'a>(layout: &'a Layout, wanted: &str) -> Vec<Place<'a>> {
    let named = |wanted: &str, is_same: fn(&str, &str) -> bool| -> Vec<&Column> {
        let has_name = |column: &&Column| column.names.iter().any(|name| is_same(name, wanted));
        layout.columns.iter().filter(has_name).collect()
    };
    let comparisons: [fn(&str, &str) -> bool; 2] =
        [|a, b| a == b, |a, b| a.to_lowercase() == b.to_lowercase()];
    for is_same in comparisons {
        let columns = named(wanted, is_same);
        if !columns.is_empty() {
            return columns.into_iter().map(|column| (column, None)).collect();
        }
    }

    // As in a VCD, `Data[3]` is a bit of the column `Data`.
    let indexed = unit::split_brackets(wanted).and_then(|(name, bit)| {
        let bit = bit.parse().ok().filter(|&bit| bit < MOST_BITS)?;
        Some((named(name, comparisons[1]), bit))
    });
    if let Some((columns, bit)) = indexed.filter(|(columns, _)| !columns.is_empty()) {
        return columns
            .into_iter()
            .map(|column| (column, Some(bit)))
            .collect();
    }
    let in_group = |column: &'a Column| Some((column, Some(column.group.as_ref()?.bit(wanted)?)));
    layout.columns.iter().filter_map(in_group).collect()
}

/// A file's only channel answers to the file's name. If the heading does not say which channel it
/// is, one part of the file's name will do, as `C1` of `C1Trace00000.csv`.
///
/// Returns the one name among `wanted` that means the file in this way.
fn name_from_file<'a>(layout: &Layout, hints: &Hints, wanted: &'a [String]) -> Option<&'a String> {
    let [column] = &layout.columns[..] else {
        return None;
    };
    if !column.is_anonymous && wanted.iter().any(|name| !find(layout, name).is_empty()) {
        return None;
    }
    let stem = hints.stem().filter(|_| column.is_anonymous);
    let is_part = |name: &&String| stem.is_some_and(|stem| has_part(stem, name));
    let mut parts = wanted.iter().filter(is_part);
    let only_part = parts
        .next()
        .filter(|first| parts.all(|other| other == *first));
    let whole = wanted.iter().find(|name| hints.is_file(name));
    whole.or(only_part)
}

/// Whether `part` is in `text`, and neither starts nor ends inside a word or a number.
fn has_part(text: &str, part: &str) -> bool {
    let (text, part) = (text.to_lowercase(), part.to_lowercase());
    let is_boundary = |index: usize| {
        let sides = text[..index]
            .chars()
            .next_back()
            .zip(text[index..].chars().next());
        sides.is_none_or(|(before, after)| {
            !(before.is_alphabetic() && after.is_alphabetic()
                || before.is_numeric() && after.is_numeric())
        })
    };
    let mut starts = text.match_indices(&part).map(|(start, _)| start);
    starts.any(|start| is_boundary(start) && is_boundary(start + part.len()))
}

/// How the cells of a column become a channel's values.
fn values(layout: &Layout, column: &Column, bit: Option<u32>) -> Result<Values, String> {
    if let Some(place) = bit {
        let bits = column.group.as_ref().map_or(MOST_BITS, |group| group.bits);
        let cells = layout.head.column(column.index);
        return match place < bits {
            true => Ok(Values::Packed(Bit::new(place, bits, column.radix, cells))),
            false => Err(format!("this column has only {bits} bits")),
        };
    }
    match (&column.group, column.unit) {
        (Some(group), Unit::Plain) => Err(format!(
            "this column holds {} channels; name one, as {}",
            group.bits,
            group.first_name()
        )),
        _ if column.is_raw => {
            Err("this column holds a converter's codes; export the samples in volts".into())
        }
        (_, Unit::Volts(factor)) => Ok(Values::Scaled(factor)),
        (_, Unit::Plain) => Ok(Values::Scaled(1.0)),
        _ => Err("this column holds neither volts nor logic levels".into()),
    }
}
