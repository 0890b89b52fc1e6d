// SPDX-License-Identifier: GPL-2.0

//! Makes copies of the driver's planner with one fault planted in each, and a test for each copy.

use std::{env, fmt::Write, fs, path::Path};

const SEQUENCE: &str = "../../drivers/gpu/drm/panel/auo/sequence";
const FILES: [&str; 3] = ["plan.rs", "plan/backlight.rs", "plan/vdd.rs"];

/// The test's name, the code to replace, its replacement, and the rule that must catch it.
const FAULTS: [[&str; 4]; 14] = [
    [
        "no_fall_time",
        ".plus_ms(self.model.sequence.vdd_fall)",
        "",
        "OffTime",
    ],
    [
        "no_rise_time",
        ".plus_ms(self.model.vdd.rise)",
        "",
        "VddToVideo",
    ],
    ["no_hpd", "self.known.hpd.is_none()", "false", "VddToVideo"],
    [
        "a_doubtful_rail_taken_as_up",
        "if !self.known.is_vdd_up()",
        "if self.known.is_vdd_down()",
        "OffTime",
    ],
    ["no_reading_back", "it.is_stale", "false", "OffTime"],
    [
        "light_before_promised_video",
        ".plus_ms(PROMISED_VIDEO_MS)",
        "",
        "VideoToLight",
    ],
    [
        "a_stuck_step_ignored",
        " || record.level != Level::Off",
        "",
        "VideoToLight",
    ],
    [
        "steps_up_together",
        "planned.max(spaced)",
        "planned",
        "StepUp",
    ],
    [
        "steps_down_together",
        ".plus_ms(self.gap_down(line))",
        "",
        "StepDown",
    ],
    [
        "video_let_stop_early",
        "self.let_video_stop()?;",
        "",
        "LightOffToVideoOff",
    ],
    [
        "vdd_cut_under_a_stuck_input",
        "input.level.may_be_held()",
        "false",
        "InputWhileUnpowered",
    ],
    [
        "vdd_lingers_for_ever",
        "plan.linger_end().filter(|_| plan.goal == State::Lingering)",
        "None",
        "NotOff",
    ],
    [
        "enable_first_stays_dark",
        "self.rest(Some(planned))",
        "self.rest(None)",
        "NotLit",
    ],
    [
        "no_hand_over",
        "self.wanted.handing_over &&",
        "false &&",
        "OffTime",
    ],
];

fn main() {
    println!("cargo::rerun-if-changed={SEQUENCE}");
    let out = env::var("OUT_DIR").expect("cargo sets it");
    let sources = FILES.map(|file| {
        fs::read_to_string(Path::new(SEQUENCE).join(file)).expect("the planner has moved")
    });

    let mut tests = String::new();
    for [name, right, wrong, rule] in FAULTS {
        let places: usize = sources.iter().map(|it| it.matches(right).count()).sum();
        assert_eq!(places, 1, "{name}: `{right}` is not in one place");

        let directory = Path::new(&out).join(name);
        fs::create_dir_all(directory.join("plan")).expect("cannot write to OUT_DIR");
        for (file, source) in FILES.iter().zip(&sources) {
            fs::write(directory.join(file), source.replace(right, wrong)).expect("cannot write");
        }
        writeln!(
            tests,
            "#[path = {directory:?}] #[allow(unused, clippy::all)] mod {name} {{ pub(crate) mod plan; }}
            #[test] fn {name}() {{ is_found({name}::plan::next, Rule::{rule}); }}"
        )
        .expect("a string takes anything");
    }
    fs::write(Path::new(&out).join("planted.rs"), tests).expect("cannot write to OUT_DIR");
}
