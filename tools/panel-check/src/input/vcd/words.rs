// SPDX-License-Identifier: GPL-2.0

//! Splits a VCD into words and commands.

use std::borrow::Cow;
use std::ops::Range;

use crate::input::lines::{Lines, LONGEST_LINE};
use crate::input::{excerpt, log, sigrok};
use crate::model::error::Error;

pub(super) struct Words<'a> {
    lines: Lines<'a>,
    word: Range<usize>,
    /// sigrok starts every line of changes with its time, and prints other things between them.
    pub(super) is_sigrok_body: bool,
}

impl<'a> Words<'a> {
    pub(super) fn new(lines: Lines<'a>) -> Self {
        Self {
            lines,
            word: usize::MAX..usize::MAX,
            is_sigrok_body: false,
        }
    }

    /// Moves to the next word. False at the end of the capture.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        loop {
            let rest = self.lines.bytes().get(self.word.end..).unwrap_or_default();
            if let Some(skip) = rest.iter().position(|byte| !byte.is_ascii_whitespace()) {
                let length = rest[skip..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii_whitespace());
                let start = self.word.end + skip;
                self.word = start..start + length.count();
                return Ok(true);
            }
            if !self.lines.advance()? {
                return Ok(false);
            }
            let is_aside = match self.lines.bytes().first() {
                Some(b'[') => log::is_kernel_message(&self.lines.text()),
                Some(b'#' | b'$') | None => false,
                Some(_) => self.is_sigrok_body && sigrok::is_aside(&self.lines.text()),
            };
            self.word.end = if is_aside { usize::MAX } else { 0 };
        }
    }

    pub(super) fn word(&self) -> &[u8] {
        self.lines
            .bytes()
            .get(self.word.clone())
            .unwrap_or_default()
    }

    pub(super) fn line(&self) -> Cow<'_, str> {
        self.lines.text()
    }

    /// Returns the words up to the next `$end`, or nothing if the capture ends first.
    pub(super) fn command(&mut self) -> Result<Option<String>, Error> {
        let mut text = Vec::new();
        while self.advance()? {
            // Some writers leave out the space before it.
            let last = self.word().strip_suffix(b"$end");
            text.extend_from_slice(last.unwrap_or(self.word()));
            if last.is_some() {
                return Ok(Some(String::from_utf8_lossy(text.trim_ascii_end()).into()));
            }
            text.push(b' ');
            if text.len() > LONGEST_LINE {
                let cause = format!(
                    "a VCD command has no $end within {} KiB",
                    LONGEST_LINE / 1024
                );
                return Err(self.error(&cause));
            }
        }
        Ok(None)
    }

    /// Whether the capture ends inside this line.
    pub(super) fn is_cut(&self) -> bool {
        self.lines.is_cut()
    }

    pub(super) fn unexpected(&self) -> Error {
        let word = excerpt(&String::from_utf8_lossy(self.word()));
        self.error(&format!("not a valid VCD: unexpected {word:?}"))
    }

    pub(super) fn error(&self, cause: &str) -> Error {
        Error::at(self.lines.number(), cause)
    }
}
