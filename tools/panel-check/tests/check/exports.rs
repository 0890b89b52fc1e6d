// SPDX-License-Identifier: GPL-2.0

//! What the real `sigrok-cli` writes.

use crate::cycle::*;
use crate::script::*;
use crate::sigrok::sigrok_cli;

fn sigrok(words: &str) -> Vec<u8> {
    let output = sigrok_cli().args(words.split(' ')).output().unwrap();
    assert!(
        output.status.success(),
        "{words}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

/// The arguments that have it read the cycle at 2 kHz, with an analogue channel if `formats` has.
fn input(name: &str, formats: &str) -> String {
    let samples = Script::bare(CYCLE).samples(500).into_iter();
    let rows = samples.map(|(_, levels)| {
        format!(
            "{},{},{},{}\n",
            levels[0],
            levels[1],
            levels[2],
            f64::from(levels[0]) * 3.3
        )
    });
    let file = scratch(
        name,
        format!("vdd,video,backlight,rail\n{}", rows.collect::<String>()),
    );
    format!("-i {file} -I csv:samplerate=2000:column_formats={formats}")
}

#[test]
fn every_form_of_its_csv_and_vcd_gives_the_cycle() {
    let imported = input("logic.csv", "3l,-");
    let session = scratch("logic.sr", "");
    sigrok(&format!("{imported} -o {session}"));
    let formats = [
        "vcd",
        "csv",
        "csv:label=channel",
        "csv:label=off",
        "csv:time=true",
        "csv:time=true:label=channel",
        "csv:value=;",
    ];
    for source in [imported, format!("-i {session}")] {
        for format in formats {
            println!("{source} -O {format}");
            assert_cycle(NAMED, sigrok(&format!("{source} -O {format}")));
        }
    }
    assert_cycle(
        NAMED,
        sigrok(&format!("-i {session} -O csv:time=true:dedup=true")),
    );
    assert_refused(
        NAMED,
        sigrok(&format!("-i {session} -O csv:header=false")),
        "no times and no sample rate",
    );
    assert_refused(NAMED, std::fs::read(session).unwrap(), "sigrok session");
}

#[test]
fn an_analogue_channel_does_not_spoil_its_vcd() {
    let capture = sigrok(&format!("{} -O vcd", input("mixed.csv", "3l,a")));
    assert_says(String::from_utf8_lossy(&capture), "\nrail: 3.3");
    assert_cycle(NAMED, capture);
}

#[test]
fn its_csv_may_be_in_volts() {
    let capture = sigrok(&format!("{} -O csv", input("analogue.csv", "4a")));
    let report = assert_cycle(&NAMED.replace("--vdd vdd", "--vdd rail"), capture);
    assert_eq!(least(&report, "vdd-voltage"), Some(3.3));
}
