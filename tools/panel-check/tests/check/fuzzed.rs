// SPDX-License-Identifier: GPL-2.0

//! What `make fuzz` has found, each reduced to its cause.

use crate::cycle::*;

#[test]
fn a_message_shows_no_control_character_of_a_name() {
    let options = wired(["vdd\u{1b}[2J", "video", "backlight"]);
    let message = ask(&options, dump(CYCLE)).unwrap_err().to_string();
    assert_says(message, "--vdd vdd\u{fffd}[2J: the capture has no such");
    for mark in ["\u{61c}", "\u{200e}", "\u{200f}", "\u{202e}", "\u{2067}"] {
        let capture = dump(CYCLE).replace("video", &format!("a{mark}b"));
        assert_says(ask(NAMED, capture).unwrap_err(), "it has a\u{fffd}b");
    }
}
