// SPDX-License-Identifier: GPL-2.0

//! Finds the timestamp in a line of ftrace text or of a console log.

use crate::time::{Nanos, LATEST, SECOND};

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

/// Splits `task-pid [cpu] flags 12.345678: rest` into the time and the rest.
///
/// Tracer options and trace-cmd add and drop columns, and a task's name can hold anything,
/// so this takes the first timestamp that has a process id somewhere before it.
pub(super) fn trace(line: &str) -> Option<(Nanos, &str)> {
    let is_pid = |pair: &[u8]| pair[0] == b'-' && pair[1].is_ascii_digit();
    let line = &line[line.as_bytes().windows(2).position(is_pid)?..];
    memchr::memchr_iter(b':', line.as_bytes()).find_map(|colon| {
        let context = line[..colon].trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let time = seconds(&line[context.len()..colon])?;
        context
            .ends_with([' ', '\t'])
            .then(|| (time, line[colon + 1..].trim()))
    })
}

/// A kernel message, which can land in the middle of another line.
pub(super) struct Message<'a> {
    /// What stood on the line before it.
    pub(super) before: &'a str,
    pub(super) time: Nanos,
    pub(super) text: &'a str,
}

/// Finds `[   12.345678] text`.
pub(super) fn console(line: &str) -> Option<Message<'_>> {
    // Keeps a line of brackets from taking quadratic time.
    const WIDEST_STAMP: usize = 32;

    memchr::memchr_iter(b'[', line.as_bytes()).find_map(|open| {
        let inside = &line[open + 1..];
        let close = inside
            .bytes()
            .take(WIDEST_STAMP)
            .position(|byte| byte == b']')?;
        let time = seconds(inside[..close].trim_start())?;
        let mut text = &inside[close + 1..];
        // CONFIG_PRINTK_CALLER adds `[    T1]`.
        if let Some((_, rest)) = text.strip_prefix('[').and_then(|text| text.split_once(']')) {
            text = rest;
        }
        Some(Message {
            before: &line[..open],
            time,
            text: text.trim(),
        })
    })
}
