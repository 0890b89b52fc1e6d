// SPDX-License-Identifier: GPL-2.0

//! Decodes a capture and splits it into lines of bounded length.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use crate::model::error::Error;
use crate::model::text::decode;

/// Far beyond the page that holds a trace event.
pub(super) const LONGEST_LINE: usize = 256 * 1024;

pub(super) const EXPORT: &str = "if this is an instrument's own format, export a CSV instead";

const WRONG_FILES: [(&[u8], &str); 11] = [
    (
        b"PERFILE2",
        "a binary perf.data; pipe `perf script` in instead",
    ),
    (
        b"LPKSHHRH",
        "a binary journal; pipe `journalctl -k -o json` in instead",
    ),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as a CSV"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
    (
        b"\x17\x08Dtracing",
        "a binary trace.dat; pipe `trace-cmd report` in instead",
    ),
    (
        b"PK\x03\x04",
        "a zip archive, a spreadsheet or a sigrok session; export it as a VCD or CSV",
    ),
    (b"<SALEAE>", "a binary Saleae capture; export it as a CSV"),
    (b"\x1f\x8b", "compressed with gzip; pipe it through zcat"),
    (b"\xfd7zXZ", "compressed with xz; pipe it through xzcat"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd; pipe it through zstdcat",
    ),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
];

#[derive(Clone, Default)]
pub(super) struct Line {
    pub(super) bytes: Vec<u8>,
    pub(super) number: u64,
    /// Whether the capture ends inside it.
    is_cut: bool,
}

pub(super) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    line: Line,
    /// Lines to go through again before reading on.
    again: VecDeque<Line>,
    /// How many have been read, and how the last one ended.
    count: u64,
    ending: Option<u8>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(capture: &'a mut dyn Read) -> Result<Self, Error> {
        let mut start = Vec::new();
        let first_bytes = capture.take(16).read_to_end(&mut start);
        first_bytes.map_err(Error::Read)?;
        if let Some((_, what)) = WRONG_FILES
            .iter()
            .find(|(magic, _)| start.starts_with(magic))
        {
            return Err(Error::capture(format!("the capture is {what}")));
        }
        let decoded = decode(Cursor::new(start).chain(capture)).map_err(Error::Read)?;
        Ok(Self {
            reader: BufReader::with_capacity(64 * 1024, Box::new(decoded)),
            line: Line::default(),
            again: VecDeque::new(),
            count: 0,
            ending: None,
        })
    }

    /// Has `advance` give these lines first.
    pub(super) fn put_back(&mut self, lines: Vec<Line>) {
        self.again = lines.into();
    }

    /// Moves to the next line, which LF, CRLF or CR ends. False at the end of the capture.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        if let Some(line) = self.again.pop_front() {
            self.line = line;
            return Ok(true);
        }
        self.line.bytes.clear();
        let mut after_return = self.ending.take() == Some(b'\r');
        while self.ending.is_none() {
            let buffer = match self.reader.fill_buf() {
                Ok([]) if self.line.bytes.is_empty() => return Ok(false),
                Ok([]) => break,
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::Read(error)),
            };
            if std::mem::take(&mut after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            self.line.bytes.extend_from_slice(&buffer[..length]);
            self.ending = end.map(|end| buffer[end]);
            self.reader.consume(length + usize::from(end.is_some()));
            if self.line.bytes.len() > LONGEST_LINE {
                let cause = format!(
                    "longer than {} KiB, which is the limit for a line; {EXPORT}",
                    LONGEST_LINE / 1024
                );
                return Err(Error::at(self.count + 1, cause));
            }
        }
        self.count += 1;
        self.line.number = self.count;
        self.line.is_cut = self.ending.is_none();
        Ok(true)
    }

    pub(super) fn current(&self) -> Line {
        self.line.clone()
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.line.bytes
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes())
    }

    pub(super) fn number(&self) -> u64 {
        self.line.number
    }

    /// Whether the capture ends inside this line.
    pub(super) fn is_cut(&self) -> bool {
        self.line.is_cut
    }
}
