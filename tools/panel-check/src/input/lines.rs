// SPDX-License-Identifier: GPL-2.0

//! Decodes a capture and splits it into lines of bounded length.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use crate::Error;

/// Far beyond the page that holds a trace event.
pub(super) const LONGEST_LINE: usize = 256 * 1024;

const WRONG_FILES: [(&[u8], &str); 7] = [
    (
        b"\x17\x08Dtracing",
        "a binary trace.dat; pipe `trace-cmd report` in instead",
    ),
    (
        b"PK\x03\x04",
        "a zip archive or a sigrok session; export it as a VCD",
    ),
    (b"<SALEAE>", "a binary Saleae capture; export it as a VCD"),
    (b"\x1f\x8b", "compressed with gzip; pipe it through zcat"),
    (b"\xfd7zXZ", "compressed with xz; pipe it through xzcat"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd; pipe it through zstdcat",
    ),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
];

type Decoded<R> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>;

pub(super) struct Lines<R> {
    reader: BufReader<Decoded<R>>,
    line: Vec<u8>,
    number: u64,
    /// How the current line ended.
    ending: Option<u8>,
}

/// The byte-order mark that UTF-16 without one should have had.
fn missing_mark(start: &[u8]) -> &'static [u8] {
    match start {
        [1..=127, 0, 1..=127, 0, ..] => b"\xff\xfe",
        [0, 1..=127, 0, 1..=127, ..] => b"\xfe\xff",
        _ => b"",
    }
}

impl<R: Read> Lines<R> {
    pub(super) fn new(mut capture: R) -> Result<Self, Error> {
        let mut start = Vec::new();
        capture
            .by_ref()
            .take(16)
            .read_to_end(&mut start)
            .map_err(Error::Read)?;
        if let Some((_, what)) = WRONG_FILES
            .iter()
            .find(|(magic, _)| start.starts_with(magic))
        {
            return Err(Error::capture(format!("the capture is {what}")));
        }
        let start = [missing_mark(&start), &start].concat();
        let decoded = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(capture));
        Ok(Self {
            reader: BufReader::with_capacity(64 * 1024, decoded),
            line: Vec::new(),
            number: 0,
            ending: None,
        })
    }

    /// Moves to the next line, which LF, CRLF or CR ends. False at the end of the capture.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        self.line.clear();
        let mut after_return = self.ending.take() == Some(b'\r');
        while self.ending.is_none() {
            let buffer = match self.reader.fill_buf() {
                Ok([]) if self.line.is_empty() => return Ok(false),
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
            self.line.extend_from_slice(&buffer[..length]);
            self.ending = end.map(|end| buffer[end]);
            self.reader.consume(length + usize::from(end.is_some()));
            if self.line.len() > LONGEST_LINE {
                let cause = format!(
                    "longer than {} KiB, so this is not an ftrace capture or a VCD",
                    LONGEST_LINE / 1024
                );
                return Err(Error::at(self.number + 1, cause));
            }
        }
        self.number += 1;
        Ok(true)
    }

    /// Task names and line noise need not be UTF-8.
    pub(super) fn text(&self) -> Cow<'_, str> {
        match std::str::from_utf8(&self.line) {
            Ok(text) => text.into(),
            Err(_) => String::from_utf8_lossy(&self.line),
        }
    }

    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Whether the capture ends inside this line.
    pub(super) fn is_cut(&self) -> bool {
        self.ending.is_none()
    }
}
