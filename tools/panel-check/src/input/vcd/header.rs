// SPDX-License-Identifier: GPL-2.0

//! Finds the timescale and the wired variables in a VCD's header. It keeps no list of the others.

use super::words::Words;
use crate::input::hints::Hints;
use crate::input::recording::Recording;
use crate::input::{sigrok, unit};
use crate::model::error::Error;
use crate::model::time::{Nanos, SECOND};

const DEEPEST_SCOPE: usize = 256;
const LONGEST_PATH: usize = 64 * 1024;

/// Where a wire's value is.
#[derive(Clone, PartialEq)]
pub(super) struct Variable {
    pub(super) code: Vec<u8>,
    /// How many bits of a vector follow it.
    pub(super) bit: usize,
}

pub(super) struct Header {
    pub(super) femtos_per_tick: u64,
    pub(super) sample_period: Option<Nanos>,
    /// For each wire.
    pub(super) variables: Vec<Option<Variable>>,
}

pub(super) fn read(
    words: &mut Words<'_>,
    hints: &Hints,
    recording: &mut Recording<'_>,
) -> Result<Header, Error> {
    let mut variables = vec![None; recording.wiring.wires.len()];
    let (mut tick, mut hertz, mut is_sigrok) = (None, None, false);
    // Each scope's path starts with its parent's.
    let (mut path, mut parents) = (String::new(), Vec::new());
    loop {
        if !words.advance()? || words.word().starts_with(b"#") {
            return Err(words.error("the VCD's header has no $enddefinitions"));
        }
        let keyword = String::from_utf8_lossy(words.word()).into_owned();
        if keyword == "$end" || sigrok::is_aside(&words.line()) {
            continue;
        }
        if !keyword.starts_with('$') {
            return Err(words.unexpected());
        }
        let Some(text) = words.command()? else {
            continue;
        };
        match keyword.as_str() {
            "$enddefinitions" => break,
            "$timescale" => tick = timescale(&text),
            "$version" => is_sigrok = text.contains("libsigrok"),
            "$comment" if text.starts_with("Acquisition with ") => {
                hertz = text
                    .split_once(" at ")
                    .and_then(|(_, rate)| unit::hertz(rate));
            }
            "$scope" if parents.len() == DEEPEST_SCOPE || path.len() > LONGEST_PATH => {
                return Err(words.error(&format!(
                    "the scopes nest too deeply; the limit is {DEEPEST_SCOPE}, and {} KiB of names",
                    LONGEST_PATH / 1024
                )));
            }
            "$scope" => {
                parents.push(path.len());
                path.extend(text.split_once(' ').map(|(_, name)| format!("{name}.")));
            }
            "$upscope" => path.truncate(parents.pop().unwrap_or(0)),
            "$var" => declare(&text, &path, hints, &mut variables, recording)
                .map_err(|cause| words.error(&cause))?,
            _ => {}
        }
    }
    words.is_sigrok_body = is_sigrok;
    let interval = hints.sample_interval.or(hertz.map(f64::recip));
    Ok(Header {
        femtos_per_tick: tick.ok_or_else(|| Error::capture("the VCD has no usable $timescale"))?,
        sample_period: interval.map(|seconds| (seconds * SECOND as f64).round() as Nanos),
        variables,
    })
}

fn timescale(text: &str) -> Option<u64> {
    let (count, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let units = ["fs", "ps", "ns", "us", "ms", "s"];
    let power = units
        .iter()
        .position(|name| unit.replace('µ', "u").eq_ignore_ascii_case(name))?;
    let femtos = count.trim().parse::<f64>().ok()? * 1000f64.powi(power as i32);
    (1.0..1e19)
        .contains(&femtos)
        .then_some(femtos.round() as u64)
}

/// Takes `wire 1 ! name`. A name may have spaces, as in PulseView, and may end with its bits.
fn declare(
    text: &str,
    path: &str,
    hints: &Hints,
    variables: &mut [Option<Variable>],
    recording: &mut Recording<'_>,
) -> Result<(), String> {
    let mut parts = text.splitn(4, ' ');
    let [Some(kind), Some(width), Some(code), Some(name)] = [(); 4].map(|()| parts.next()) else {
        return Err("not a valid VCD: a $var needs a type, a width, a code and a name".into());
    };
    let name = name.replace(" [", "[");
    for (wire, found) in recording.wiring.wires.iter().zip(variables) {
        let wanted = wire.signal.source.to_string();
        let wanted = hints
            .in_this_file(&wanted)
            .unwrap_or(&wanted)
            .replace(" [", "[");
        let local = wanted.trim_start_matches('.').strip_prefix(path);
        let mut candidates = [Some(wanted.as_str()), local].into_iter().flatten();
        let Some(bit) = candidates.find_map(|wanted| select(wanted, &name, width)) else {
            continue;
        };
        let is_usable =
            kind.contains("real") || (bit.is_some() && !["string", "event"].contains(&kind));
        if !is_usable {
            return Err(
                wire.fault("it is not a one-bit signal or a real; name a vector's bit as bus[3]")
            );
        }
        let variable = Variable {
            code: code.into(),
            bit: bit.unwrap_or(0),
        };
        if found
            .replace(variable.clone())
            .is_some_and(|other| other != variable)
        {
            let full = format!("{path}{name}");
            return Err(wire.fault(&format!(
                "several signals have this name; give a full one, as {full:?}"
            )));
        }
    }
    recording.inventory.add(|| name);
    Ok(())
}

/// Splits `bus[7:0]`.
fn split_index(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.rsplit_once('[')
}

/// If `wanted` names this variable, returns its bit's place, provided that it is one bit.
fn select(wanted: &str, name: &str, width: &str) -> Option<Option<usize>> {
    let range = split_index(name).and_then(|(base, range)| {
        let (left, right) = range.split_once(':')?;
        Some((base, left.parse::<i64>().ok()?, right.parse::<i64>().ok()?))
    });
    let last = width.parse::<u32>().map_or(0, i64::from) - 1;
    let (base, left, right) = range.unwrap_or((name, last, 0));
    if wanted == name || wanted == base {
        return Some((last == 0).then_some(0));
    }
    let (_, index) = split_index(wanted).filter(|&(wanted, _)| wanted == base)?;
    let index = index
        .parse()
        .ok()
        .filter(|index| (left.min(right)..=left.max(right)).contains(index))?;
    Some(usize::try_from(right.abs_diff(index)).ok())
}
