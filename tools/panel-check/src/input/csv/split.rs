// SPDX-License-Identifier: GPL-2.0

//! Splits a line into cells.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use csv::{ByteRecord, Position, Reader, ReaderBuilder, Terminator};

use crate::input::unit::{Unit, CLOSING_BRACKETS, CONNECTIVES, OPENING_BRACKETS};

/// As a separator, this stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';
pub(super) const MOST_COLUMNS: usize = 1024;

/// Splits lines one at a time, so that a stray quote in a title spoils no other line.
pub(super) struct Splitter {
    separator: u8,
    spans: Vec<Range<usize>>,
    /// Only a line with quotes goes through the CSV parser, which has to copy it.
    parser: Reader<Cursor<Vec<u8>>>,
    unquoted: ByteRecord,
}

/// The cells of one line.
pub(super) struct Cells<'a> {
    text: &'a [u8],
    spans: &'a [Range<usize>],
    pub(super) has_open_quote: bool,
}

impl Cells<'_> {
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    /// A cell past the end of the row is empty.
    pub(super) fn get(&self, index: usize) -> &[u8] {
        let span = self.spans.get(index);
        span.map_or(&[], |span| &self.text[span.clone()])
    }

    pub(super) fn is_filled(&self, index: usize) -> bool {
        !self.get(index).trim_ascii().is_empty()
    }
}

impl Splitter {
    pub(super) fn new(separator: u8) -> Self {
        Self {
            separator,
            spans: Vec::new(),
            parser: ReaderBuilder::new()
                .delimiter(separator)
                .terminator(Terminator::Any(b'\n'))
                .has_headers(false)
                .flexible(true)
                .from_reader(Cursor::default()),
            unquoted: ByteRecord::new(),
        }
    }

    pub(super) fn split<'a>(&'a mut self, line: &'a [u8]) -> Cells<'a> {
        let is_spaced = self.separator == SPACES;
        let alternative = if is_spaced { b'\t' } else { self.separator };
        let mut is_quoted = false;
        let mut start = 0;
        self.spans.clear();
        for (index, &byte) in line.iter().enumerate() {
            is_quoted |= byte == b'"';
            if byte == self.separator || byte == alternative {
                self.spans.push(start..index);
                start = index + 1;
            }
        }
        self.spans.push(start..line.len());

        let mut text = line;
        if is_quoted {
            self.unquote(line);
            text = self.unquoted.as_slice();
        }
        if is_spaced {
            self.spans.retain(|span| !span.is_empty());
        }
        Cells {
            text,
            spans: &self.spans,
            has_open_quote: is_quoted && text.ends_with(b"\n"),
        }
    }

    fn unquote(&mut self, line: &[u8]) {
        let input = self.parser.get_mut().get_mut();
        input.clear();
        input.extend_from_slice(line);
        input.push(b'\n');
        // Neither call can fail on bytes in memory, in rows of any length.
        let _ = self.parser.seek_raw(SeekFrom::Start(0), Position::new());
        let _ = self.parser.read_byte_record(&mut self.unquoted);
        self.spans.clear();
        let cells = 0..self.unquoted.len();
        self.spans
            .extend(cells.filter_map(|index| self.unquoted.range(index)));
    }

    /// Leaves out empty cells at the end, and all past the most that a row may have.
    pub(super) fn texts(&mut self, line: &str) -> Vec<String> {
        let cells = self.split(line.as_bytes());
        // A quote after a space is not the CSV's own.
        let text = |index| {
            String::from_utf8_lossy(cells.get(index))
                .trim()
                .trim_matches('"')
                .into()
        };
        let mut texts: Vec<String> = (0..cells.len().min(MOST_COLUMNS + 1)).map(text).collect();
        while texts.last().is_some_and(String::is_empty) {
            texts.pop();
        }
        texts
    }
}

/// Where spaces separate the columns, a heading may have spaces of its own, as `Channel 1 (V)`
/// does. Returns the first way to group the words of `line` that gives `width` headings.
pub(super) fn group_words(line: &str, words: &[String], width: usize) -> Option<Vec<String>> {
    let aligned = line.split('\t').flat_map(|part| part.split("  "));
    let aligned = aligned.map(str::trim).filter(|part| !part.is_empty());
    let is_unit = |before: &str, word: &str| {
        let last = before.rsplit(' ').next().unwrap_or(before);
        let is_open = before.rfind(OPENING_BRACKETS) > before.rfind(CLOSING_BRACKETS);
        is_open
            || word.starts_with(OPENING_BRACKETS)
            || CONNECTIVES.contains(&word)
            || CONNECTIVES.contains(&last)
    };
    let is_suffix = |before: &str, word: &str| {
        is_unit(before, word)
            || word.len() == 1
            || word.bytes().all(|byte| byte.is_ascii_digit())
            || Unit::parse(word).is_some()
    };
    let groupings = [
        words.to_vec(),
        aligned.map(String::from).collect(),
        join(words, is_unit),
        join(words, is_suffix),
    ];
    groupings.into_iter().find(|cells| cells.len() == width)
}

fn join(words: &[String], continues: impl Fn(&str, &str) -> bool) -> Vec<String> {
    let mut groups: Vec<String> = Vec::new();
    for word in words {
        match groups.last_mut() {
            Some(group) if continues(group, word) => *group += &format!(" {word}"),
            _ => groups.push(word.clone()),
        }
    }
    groups
}
