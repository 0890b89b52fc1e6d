// SPDX-License-Identifier: GPL-2.0

//! Shows on a terminal how much of a long capture has been read.

use std::io::{self, IsTerminal, Read, Write};

/// Less takes no time worth showing.
const STEP: u64 = 8_000_000;

pub(crate) struct Progress<R> {
    capture: R,
    size: Option<u64>,
    is_terminal: bool,
    done: u64,
}

impl<R> Progress<R> {
    pub(crate) fn new(capture: R, size: Option<u64>) -> Self {
        Self {
            capture,
            size,
            is_terminal: io::stderr().is_terminal(),
            done: 0,
        }
    }

    fn show(&self, text: &str) {
        if self.is_terminal {
            let _ = write!(io::stderr(), "\r\x1b[K{text}");
        }
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.capture.read(buffer)?;
        let steps = self.done / STEP;
        self.done += length as u64;
        if self.done / STEP > steps {
            let size = self.size.filter(|&size| size >= self.done);
            let share = size.map(|size| format!(", {} %", self.done * 100 / size));
            let megabytes = self.done / 1_000_000;
            self.show(&format!(
                "Reading: {megabytes} MB{}",
                share.unwrap_or_default()
            ));
        }
        Ok(length)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        if self.done >= STEP {
            self.show("");
        }
    }
}
