// SPDX-License-Identifier: GPL-2.0

//! Turns a file's bytes into text, and keeps that text harmless in a terminal and in XML.

use std::io::{self, Cursor, Read};

use chardetng::EncodingDetector;
use encoding_rs::{BIG5, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The encoding is that of the first so many bytes.
const SAMPLE: u64 = 64 * 1024;

/// Reads a file in any encoding as valid UTF-8.
pub(crate) fn decode(mut file: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    file.by_ref().take(SAMPLE).read_to_end(&mut start)?;
    let mut detector = EncodingDetector::new();
    // A file may be cut inside a character, so this never tells the detector that it has ended.
    detector.feed(&start, false);
    let encoding = match (&start[..], detector.guess(None, true)) {
        // Neither library recognises UTF-16 that has no byte-order mark.
        ([1..=127, 0, 1..=127, 0, ..], _) => UTF_16LE,
        ([0, 1..=127, 0, 1..=127, ..], _) => UTF_16BE,
        // The two bytes of `µs` are also a common character in Big5.
        (_, guess) if guess == BIG5 => WINDOWS_1252,
        (_, guess) => guess,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding)).bom_override(true);
    Ok(builder.build(Cursor::new(start).chain(file)))
}

/// Replaces control characters, marks of direction, and characters that XML cannot hold.
pub fn plain(text: &str) -> String {
    let is_special = |c: char| {
        c.is_control()
            || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}')
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_special, "\u{fffd}")
}
