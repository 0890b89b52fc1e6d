// SPDX-License-Identifier: GPL-2.0

//! Keeps text that comes from a file harmless in a terminal and in XML.

/// Replaces control characters, marks that reorder text, and characters that XML cannot hold.
pub(crate) fn plain(text: &str) -> String {
    let is_special = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_special, "\u{fffd}")
}
