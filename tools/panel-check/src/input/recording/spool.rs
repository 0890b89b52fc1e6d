// SPDX-License-Identifier: GPL-2.0

//! Keeps a channel's points, in a temporary file once they are many.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::model::time::Nanos;

const CHUNK: usize = 32 * 1024;
/// A point is a tag, up to eight bytes of time since the last, and the value unless the tag has it.
const LONGEST_POINT: usize = 13;
const LOW: u8 = 0x00;
const HIGH: u8 = 0x10;
const OTHER: u8 = 0x20;

/// A value that holds until the next point. NaN is unknown.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub(crate) time: Nanos,
    pub(crate) value: f32,
}

#[derive(Default)]
pub(crate) struct Spool {
    file: Option<File>,
    /// What follows the file.
    tail: Vec<u8>,
    last: Nanos,
    /// An error ends the points early, and waits here for [`Self::result`].
    error: Cell<Option<io::Error>>,
}

impl Spool {
    pub(crate) fn push(&mut self, Point { time, value }: Point) {
        let delta = time.wrapping_sub(std::mem::replace(&mut self.last, time));
        let length = 8 - delta.leading_zeros() as usize / 8;
        let kind = match value {
            0.0 => LOW,
            1.0 => HIGH,
            _ => OTHER,
        };
        self.tail.push(kind | length as u8);
        self.tail.extend_from_slice(&delta.to_le_bytes()[..length]);
        if kind == OTHER {
            self.tail.extend_from_slice(&value.to_le_bytes());
        }
        if self.tail.len() + LONGEST_POINT > CHUNK {
            if let Err(error) = self.write_tail() {
                self.error.set(Some(error));
            }
            self.tail.clear();
        }
    }

    fn write_tail(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(&self.tail)
    }

    /// Whether every point so far was kept and read back.
    pub(crate) fn result(&self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// Any number of these can be under way at once.
    pub(crate) fn points(&self) -> Points<'_> {
        Points {
            spool: self,
            offset: Some(0),
            buffer: Vec::new(),
            position: 0,
            time: 0,
        }
    }
}

pub(crate) struct Points<'a> {
    spool: &'a Spool,
    /// How much of the file has been read, until the tail has been too.
    offset: Option<u64>,
    buffer: Vec<u8>,
    position: usize,
    time: Nanos,
}

impl Points<'_> {
    fn refill(&mut self, offset: u64) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.position));
        let wanted = CHUNK - self.buffer.len();
        self.buffer.reserve_exact(wanted);
        let mut length = 0;
        if let Some(mut file) = self.spool.file.as_ref() {
            file.seek(SeekFrom::Start(offset))?;
            length = file.take(wanted as u64).read_to_end(&mut self.buffer)?;
        }
        match length {
            0 => self.buffer.extend_from_slice(&self.spool.tail),
            _ => self.offset = Some(offset + length as u64),
        }
        Ok(())
    }
}

impl Iterator for Points<'_> {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        while self.buffer.len() - self.position < LONGEST_POINT {
            let Some(offset) = self.offset.take() else {
                break;
            };
            if let Err(error) = self.refill(offset) {
                self.spool.error.set(Some(error));
            }
        }
        let (&tag, rest) = self.buffer[self.position..].split_first()?;
        let (delta, rest) = rest.split_at_checked(usize::from(tag & 0x0f))?;
        let (value, length) = match tag & 0xf0 {
            LOW => (0.0, 0),
            HIGH => (1.0, 0),
            _ => (f32::from_le_bytes(*rest.first_chunk()?), 4),
        };
        self.position += 1 + delta.len() + length;
        let delta = delta
            .iter()
            .rfold(0, |sum, &byte| (sum << 8) | Nanos::from(byte));
        self.time = self.time.wrapping_add(delta);
        let time = self.time;
        Some(Point { time, value })
    }
}
