// SPDX-License-Identifier: GPL-2.0

//! Finds the timestamp in a line of a trace or of a log.

use std::borrow::Cow;

use crate::model::time::{Nanos, LATEST, MICROSECOND, SECOND};

/// Reads `12.345678`, with up to nine decimals.
fn seconds(text: &str) -> Option<Nanos> {
    let digits = |text: &str| match text.bytes().all(|byte| byte.is_ascii_digit()) {
        true => text.parse::<Nanos>().ok(),
        false => None,
    };
    let (whole, fraction) = text.split_once('.')?;
    let scale = Nanos::pow(10, 9usize.checked_sub(fraction.len())? as u32);
    let time = digits(whole)?
        .checked_mul(SECOND)?
        .checked_add(digits(fraction)? * scale)?;
    (time <= LATEST).then_some(time)
}

/// Drops the escape sequences that colour a line.
pub(super) fn plain(line: &str) -> Cow<'_, str> {
    if !line.contains('\x1b') {
        return line.into();
    }
    let mut pieces = line.split("\x1b[");
    let first = pieces.next();
    let rest = pieces.map(|piece| {
        piece
            .split_once(|c: char| c.is_ascii_alphabetic())
            .map_or("", |(_, text)| text)
    });
    first.into_iter().chain(rest).collect::<String>().into()
}

/// Splits `task-pid [cpu] flags 12.345678: rest` into the time and the rest.
///
/// Tracer options, trace-cmd and perf add and drop columns, and a task's name can hold anything.
/// So this takes the first timestamp that has a process id somewhere before it, or that has an
/// event after it as perf names them.
pub(super) fn trace(line: &str) -> Option<(Nanos, &str)> {
    let is_pid = |pair: &[u8]| pair[0] == b'-' && pair[1].is_ascii_digit();
    let pid = line.as_bytes().windows(2).position(is_pid);
    memchr::memchr_iter(b':', line.as_bytes()).find_map(|colon| {
        let context = line[..colon].trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let time = seconds(&line[context.len()..colon])?;
        let text = line[colon + 1..].trim();
        let after_pid = || {
            pid.filter(|&pid| pid < colon)
                .map(|_| without_difference(text))
        };
        let text = without_group(text).or_else(after_pid)?;
        (context.is_empty() || context.ends_with([' ', '\t'])).then_some((time, text))
    })
}

/// `trace-cmd report --ts-diff` adds `(+1000)`.
fn without_difference(text: &str) -> &str {
    let rest = text
        .strip_prefix("(+")
        .and_then(|text| text.split_once(')'));
    rest.map_or(text, |(_, rest)| rest.trim_start())
}

/// perf writes `gpio:gpio_value: ...`, and may put the sampling period before it.
fn without_group(text: &str) -> Option<&str> {
    let text = text
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .trim_start();
    let is_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let event = text.trim_start_matches(is_name).strip_prefix(':')?;
    let is_event = event.starts_with(char::is_alphabetic)
        && event.trim_start_matches(is_name).starts_with(':');
    is_event.then_some(event)
}

/// A kernel message, which can land in the middle of another line.
pub(super) struct Message<'a> {
    /// What stood on the line before it.
    pub(super) before: &'a str,
    pub(super) time: Nanos,
    pub(super) text: Cow<'a, str>,
    /// The journal's text, whose time may be when it read the message.
    pub(super) is_relayed: bool,
}

/// Finds a kernel message in any form that has the kernel's own time.
pub(super) fn message(line: &str) -> Option<Message<'_>> {
    journal_json(line)
        .or_else(|| kmsg(line))
        .or_else(|| console(line))
}

fn micros(text: &str) -> Option<Nanos> {
    let time = text.parse::<Nanos>().ok()?.checked_mul(MICROSECOND)?;
    (0..=LATEST).contains(&time).then_some(time)
}

/// Reads a line of `journalctl -o json`.
fn journal_json(line: &str) -> Option<Message<'_>> {
    #[derive(serde::Deserialize)]
    struct Entry {
        #[serde(rename = "MESSAGE")]
        text: String,
        #[serde(rename = "_SOURCE_BOOTTIME_TIMESTAMP")]
        boot_time: Option<String>,
        #[serde(rename = "_SOURCE_MONOTONIC_TIMESTAMP")]
        monotonic: Option<String>,
    }
    if !line.starts_with('{') {
        return None;
    }
    let entry: Entry = serde_json::from_str(line).ok()?;
    Some(Message {
        before: "",
        time: micros(&entry.boot_time.or(entry.monotonic)?)?,
        text: entry.text.into(),
        is_relayed: false,
    })
}

/// Reads `6,339,5140900,-;text` from `/dev/kmsg`.
fn kmsg(line: &str) -> Option<Message<'_>> {
    let mut fields = line.splitn(4, ',');
    let mut number = || micros(fields.next()?);
    let (_level, _sequence, time) = (number()?, number()?, number()?);
    let (_flags, text) = fields.next()?.split_once(';')?;
    Some(Message {
        before: "",
        time,
        text: text.trim().into(),
        is_relayed: false,
    })
}

/// Finds `[   12.345678] text`.
fn console(line: &str) -> Option<Message<'_>> {
    // Keeps a line of brackets from taking quadratic time.
    const WIDEST_STAMP: usize = 40;

    memchr::memchr_iter(b'[', line.as_bytes()).find_map(|open| {
        let inside = &line[open + 1..];
        let close = inside
            .bytes()
            .take(WIDEST_STAMP)
            .position(|byte| byte == b']')?;
        // `dmesg --show-delta` adds `<    0.001000>`.
        let time = seconds(inside[..close].split('<').next()?.trim())?;
        let mut text = &inside[close + 1..];
        // CONFIG_PRINTK_CALLER adds `[    T1]`.
        if let Some((_, rest)) = text
            .trim_start()
            .strip_prefix('[')
            .and_then(|text| text.split_once(']'))
        {
            text = rest;
        }
        // The journal adds the host's name, and `kernel:`.
        let sender = text.split_once(" kernel: ");
        let relayed = sender.filter(|(host, _)| !host.trim().contains(' '));
        Some(Message {
            before: &line[..open],
            time,
            text: relayed.map_or(text, |(_, text)| text).trim().into(),
            is_relayed: relayed.is_some(),
        })
    })
}
