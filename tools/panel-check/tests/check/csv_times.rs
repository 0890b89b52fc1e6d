// SPDX-License-Identifier: GPL-2.0

//! How a table's times, their unit and the sample interval are found, or asked for.

use clap::Parser;
use panel_check::{Options, Verdict};

use crate::csv::{bits, changes, timed, volts, CHANNELS};
use crate::cycle::*;
use crate::script::*;

/// The cycle's rows with no times.
fn untimed() -> String {
    rows(|_, _, levels| volts(levels, ","))
}

/// The cycle's rows, with `time` of each row's number before them.
fn numbered(time: impl Fn(usize) -> String) -> String {
    rows(|n, _, levels| format!("{},{}", time(n), volts(levels, ",")))
}

fn in_millis() -> String {
    numbered(|n| (5 * n).to_string())
}

#[test]
fn the_unit_may_stand_anywhere_in_the_heading_and_in_any_language() {
    for time in [
        "in ms",
        "Time in ms",
        "Temps en ms",
        "Zeit_ms",
        "Laikas / ms",
        "TimeMs",
        "millis",
        "Tiempo [milisegundos]",
        "\"Время, мс\"",
        "时间（毫秒）",
        "% Time (ms)",
    ] {
        println!("{time}");
        let capture = format!("{time},CH1 in V,CH2 en V,CH3 (В)\n{}", in_millis());
        assert_cycle(&wired(CHANNELS), capture);
    }
}

#[test]
fn a_heading_may_be_in_a_windows_code_page() {
    use encoding_rs::{GBK, WINDOWS_1251, WINDOWS_1252};
    let in_micros = numbered(|n| (5000 * n).to_string());
    for (encoding, head, channel, samples) in [
        (
            WINDOWS_1251,
            "Время,Канал A,Канал B,Канал C\n(мс),(В),(В),(В)",
            "Канал~",
            in_millis(),
        ),
        (WINDOWS_1251, "Время (мс),CHA,CHB,CHC", "CH", in_millis()),
        (GBK, "时间(毫秒),通道A,通道B,通道C", "通道", in_millis()),
        (GBK, "时间(毫秒),CHA,CHB,CHC", "CH", in_millis()),
        (
            WINDOWS_1252,
            "Time (µs),CHA,CHB,CHC",
            "CH",
            in_micros.clone(),
        ),
        (
            WINDOWS_1252,
            "Zeit,Kanal A,Kanal B,Kanal C\n(µs),(V),(V),(V)",
            "Kanal~",
            in_micros,
        ),
    ] {
        println!("{head}");
        let names = ["A", "B", "C"].map(|letter| format!("{channel}{letter}"));
        let text = format!("{head}\n{samples}");
        assert_cycle(
            &wired([&names[0], &names[1], &names[2]]),
            encoding.encode(&text).0,
        );
    }
}

#[test]
fn a_row_of_units_may_follow_names_in_any_language() {
    let options = wired(["Kanal~A", "Kanal~B", "Kanal~C"]);
    let capture = format!(
        "Zeit,Kanal A,Kanal B,Kanal C\n(ms),(V),(V),(V)\n\n{}",
        in_millis()
    );
    assert_cycle(&options, capture.replace(',', ";").replace('.', ","));
    let capture = format!("Aika,CH1,CH2,CH3\nSekunde,Volt,Volt,Volt\n{}", timed());
    assert_cycle(&wired(CHANNELS), capture);
}

#[test]
fn a_rising_column_with_fractions_is_seconds_whatever_its_name() {
    for time in ["Zeit", "Время", "時間", "Elapsed", ""] {
        assert_cycle(&wired(CHANNELS), format!("{time},CH1,CH2,CH3\n{}", timed()));
    }
    assert_cycle(
        &wired(CHANNELS),
        format!("Tijd,CH1,CH2,CH3\n{}", changes(",")),
    );

    // A row's number beside the times is not taken for them.
    let both = rows(|n, t, levels| format!("{n},{t},{}", volts(levels, ",")));
    for heading in ["Nr,Zeit", ",Time", "X,Time (s)", "Index,Tempo", "#,Time(s)"] {
        assert_cycle(&wired(CHANNELS), format!("{heading},CH1,CH2,CH3\n{both}"));
    }

    let both = numbered(|n| format!("{n},{}", 5 * n));
    let options = format!("{} --time-unit ms", wired(CHANNELS));
    assert_cycle(&options, format!("Nr,Zeit,CH1,CH2,CH3\n{both}"));

    // These bytes are the Chinese for "time" in GBK, which is not UTF-8.
    let rest = format!("(ms),CH1,CH2,CH3\n{}", in_millis());
    assert_cycle(
        &wired(CHANNELS),
        [b"\xca\xb1\xbc\xe4", rest.as_bytes()].concat(),
    );
}

#[test]
fn times_may_be_dates_in_iso_8601() {
    // The cycle passes midnight at the end of a year.
    let dated = |separator: &str, zone: &str| {
        numbered(|n| match 500 + 5 * n {
            ms @ ..1000 => format!("2025-12-31{separator}23:59:59.{ms:03}000000{zone}"),
            ms => format!(
                "2026-01-01{separator}00:00:0{}.{:03}{zone}",
                ms / 1000 - 1,
                ms % 1000
            ),
        })
    };
    for (heading, separator, zone) in [
        ("Time [s]", "T", "+00:00"),
        ("Time", "T", "Z"),
        ("Datum", " ", ""),
    ] {
        let capture = format!("{heading},CH1,CH2,CH3\n{}", dated(separator, zone));
        assert_cycle(&wired(CHANNELS), capture);
    }
}

#[test]
fn seconds_are_an_assumption_that_a_very_long_capture_puts_in_doubt() {
    let report = assert_cycle(&wired(CHANNELS), format!("Time,CH1,CH2,CH3\n{}", timed()));
    assert_says(report, "the times have no unit, and are read as seconds");

    let capture = format!("Time,CH1,CH2,CH3\n{}", numbered(|n| format!("{}.5", 5 * n)));
    for options in [
        &wired(CHANNELS),
        "--panel b141ew05 --video CH2 --backlight CH3",
    ] {
        let report = ask(options, &capture).unwrap();
        assert_eq!(report.verdict, Verdict::Incomplete, "{report}");
        assert_says(verdict_line(&report), "then lasts 1360 s; give --time-unit");
    }
    assert_cycle(&format!("{} --time-unit ms", wired(CHANNELS)), capture);

    // An interval that is within its maximum bears the seconds out.
    let long = Script::bare(&CYCLE.replace("80", "40000")).csv(5000, ["0", "1"]);
    assert_passes(&ask(NAMED, long).unwrap());
}

#[test]
fn times_that_are_open_to_doubt_need_their_unit() {
    let whole = "are whole numbers with no unit";
    for (head, cause) in [
        ("Time,CH1,CH2,CH3", whole),
        ("Zeit,CH1,CH2,CH3", whole),
        (",CH1,CH2,CH3", whole),
        ("Sample rate: 3 kHz\nTime,CH1,CH2,CH3", whole),
        (
            "Time (ticks),CH1,CH2,CH3",
            "\"ticks\", which is not a known",
        ),
        ("Time,CH1,CH2,CH3\n(?s),(V),(V),(V)", "\"?s\", which is not"),
        ("Czas,CH1,CH2,CH3\nmilisekundy,V,V,V", "\"milisekundy\""),
        ("Zeit min,CH1,CH2,CH3", "are not in seconds"),
    ] {
        let capture = format!("{head}\n{}", in_millis());
        assert_refused(&wired(CHANNELS), &capture, cause);
        assert_says(ask(&wired(CHANNELS), &capture).unwrap_err(), "--time-unit");
        assert_cycle(&format!("{} --time-unit ms", wired(CHANNELS)), capture);
    }

    let counted = format!("Time,CH1,CH2,CH3\n{}", numbered(|n| format!("{n}.000")));
    assert_refused(&wired(CHANNELS), &counted, whole);
    for option in ["--time-unit 5ms", "--sample-interval 5ms"] {
        assert_cycle(&format!("{} {option}", wired(CHANNELS)), &counted);
    }
}

#[test]
fn whole_numbers_are_settled_by_a_setting_or_by_the_cells() {
    for (settings, samples) in [
        ("Horizontal Units,ms\n", in_millis()),
        ("Sample rate: 200 Hz\n", in_millis()),
        (
            "Sample Interval,0.005\nHorizontal Units,s\n",
            numbered(|n| n.to_string()),
        ),
        ("", numbered(|n| format!("{} ms", 5 * n))),
    ] {
        assert_cycle(
            &wired(CHANNELS),
            format!("{settings}Time,CH1,CH2,CH3\n{samples}"),
        );
    }
}

#[test]
fn an_option_may_not_contradict_the_heading() {
    let capture = format!("Time (s),CH1,CH2,CH3\n{}", timed());
    assert_cycle(&format!("{} --time-unit s", wired(CHANNELS)), &capture);
    let error = ask(&format!("{} --time-unit ms", wired(CHANNELS)), capture).unwrap_err();
    assert_says(error, "--time-unit contradicts the heading \"Time (s)\"");
}

#[test]
fn an_interval_on_the_command_line_needs_a_unit() {
    let parse = |option, value| Options::try_parse_from(["panel-check", option, value]);
    let interval = |value| parse("--sample-interval", value).ok()?.sample_interval;
    assert_eq!(interval("2 kHz"), Some(0.0005));
    assert_eq!(interval("0.5ms"), Some(0.0005));
    for value in ["5", "0ms", "0Hz", "5V", "1e99s", ""] {
        assert_eq!(interval(value), None, "{value}");
        assert!(parse("--time-unit", value).is_err(), "{value}");
    }
}

#[test]
fn a_setting_may_give_the_interval_or_the_rate() {
    let counted = numbered(|n| (n + 1).to_string());
    for settings in [
        "Sample Interval,5.0E-03",
        "Sample Interval,0.005,0.005,0.005",
        "Sample Interval,5,ms,Points,273",
        "Sample Interval,CH1:0.005 CH2:0.005",
        "Sample interval (us),5000",
        "Sample interval: 5 ms",
        "Sampling Period = 0.005",
        "Time interval\t\t  :,5.00mS",
        "Abtastintervall: 5 ms",
        "Fréquence d'échantillonnage,200 Hz",
        "采样率,0.2kSa/s",
        "Model,Sample Rate,Points\nDSO,(200S/s),273",
        "# channels=3, samplerate=200",
        "# Sample rate 200 Hz",
        "Points=273 Interval=5ms Probe=10",
        "Model: DSO; Sample interval: 5 ms; Points: 273",
        "Points,Increment\n273,0.005",
        "Sample Rate,1GSa/s\nXInc:,5e-3",
        "Period,20 ms\nTrigger interval,1 s\nResolution,8 bit\nSampling,5ms",
    ] {
        println!("{settings}");
        for capture in [
            format!("{settings}\nCH1,CH2,CH3\n{}", untimed()),
            format!("{settings}\n\nindex,CH1,CH2,CH3\n{counted}"),
        ] {
            assert_cycle(&wired(CHANNELS), capture);
        }
    }
    let below = format!("CH1,CH2,CH3\nSample Interval,0.005\n{}", untimed());
    assert_cycle(&wired(CHANNELS), below);
    let lettered = format!("dt,0.005\nA,B,C\n{}", untimed());
    assert_cycle(&wired(["A", "B", "C"]), lettered);
}

#[test]
fn a_start_and_an_increment_need_no_column_of_sample_numbers() {
    let capture = format!(
        "CH1,CH2,CH3,Start,Increment,\nVolt,Volt,Volt,-8.00e-02,5.00e-03\n{}",
        untimed().replace('\n', ",\n")
    );
    let expected = assert_cycle(
        &wired(CHANNELS),
        format!("Time (s),CH1,CH2,CH3\n{}", timed()),
    );
    assert_eq!(assert_cycle(&wired(CHANNELS), capture), expected);
}

#[test]
fn an_unclear_setting_is_named_and_an_option_settles_it() {
    for (settings, cause) in [
        ("Timebase,100 ms", "its first column is \"CH1\""),
        ("Sample Interval,5", "\"5\" in line 1 is no clear"),
        ("Sample Interval,0", "\"0\" in line 1 is no clear"),
        (
            "# Sample rate: 1,000 Hz",
            "\"1,000 Hz\" in line 1 is no clear",
        ),
        ("Sample rate: 1,000,000 Hz", "\"000\" in line 1 is no clear"),
        (
            "Sample Interval,0.005,0.001",
            "\"0.001\" in line 1 is a second",
        ),
    ] {
        let capture = format!("{settings}\nCH1,CH2,CH3\n{}", untimed());
        assert_refused(&wired(CHANNELS), &capture, cause);
        assert_refused(&wired(CHANNELS), &capture, "--sample-interval");
        assert_cycle(
            &format!("{} --sample-interval 200Hz", wired(CHANNELS)),
            capture,
        );
    }
}

#[test]
fn a_list_of_changes_keeps_its_own_unit_beside_a_sample_rate() {
    let comments = "; CSV, generated by libsigrok4DSL 0.2.0\n; Channels (3/16)\n\
                    ; Sample rate: 1 MHz\n; Sample count: 1.36 M Samples\n";
    let capture = format!("{comments}Time(s), 0, 1, 2\n{}", changes(","));
    assert_cycle(&wired(["0", "1", "2"]), capture);
}

#[test]
fn spaces_may_separate_the_columns() {
    let samples = rows(|_, t, levels| format!("{t:12.4}   {} ", volts(levels, " ")));
    let spaced = ["Channel~1", "Channel~2", "Channel~3"];
    for (names, head) in [
        (CHANNELS, "Time CH1 CH2 CH3"),
        (CHANNELS, "# time CH1 CH2 CH3"),
        (CHANNELS, "% time CH1 CH2 CH3"),
        (
            CHANNELS,
            "Taken on bench 2\n\nTime (s) CH1 [V] CH2 (V DC) CH3",
        ),
        (CHANNELS, "in s CH1 in V CH2 in V CH3 in V"),
        (CHANNELS, " time  v(ch1)  v(ch2)  v(ch3)"),
        (
            spaced,
            "Time Channel 1 Channel 2 Channel 3\n(s) (V) (V) (V)",
        ),
        (spaced, "Time \"Channel 1\" \"Channel 2\" \"Channel 3\""),
        (
            ["Panel~rail", "Pixel~clock", "LED"],
            "Time  Panel rail   Pixel clock  LED",
        ),
    ] {
        println!("{head}");
        assert_cycle(&wired(names), format!("{head}\n{samples}"));
        assert_cycle(
            &wired(names),
            format!("{head}\n{}", samples.replace('.', ",")),
        );
    }

    let logic = rows(|_, _, levels| bits(levels, " "));
    for settings in ["Sample Interval 5 ms", "Sample Rate: 200", "dt = 0.005"] {
        assert_cycle(
            &wired(CHANNELS),
            format!("{settings}\nCH1 CH2 CH3\n{logic}"),
        );
    }

    let unclear = format!("Time Panel rail Pixel clock LED\n{samples}");
    let options = wired(["Panel", "rail", "Pixel"]);
    assert_refused(&options, &unclear, "put quotes around a heading");
    assert_cycle(&format!("{options} --columns t,Panel,rail,Pixel"), unclear);
}
