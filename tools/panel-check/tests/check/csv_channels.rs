// SPDX-License-Identifier: GPL-2.0

//! How a table's channels are named and read: in settings, packed, by file and over range.

use crate::csv::{one_channel, timed, volts, CHANNELS};
use crate::cycle::*;
use crate::script::*;

/// The cycle's levels as bits 0, 4 and 5, with bit 1 always set.
fn packed(format: fn(u8) -> String) -> String {
    rows(|_, t, [vdd, video, backlight]| {
        let code = vdd | 2 | (video << 4) | (backlight << 5);
        format!("{t},{}", format(code))
    })
}

#[test]
fn packed_channels_may_be_in_any_radix() {
    let formats: [fn(u8) -> String; 7] = [
        |code| format!("{code:#04x}"),
        |code| format!("{:#X}", code | 0xc8),
        |code| format!("{code:02X}"),
        |code| format!("{code:08b}"),
        |code| format!("{code:#010b}"),
        |code| format!("{code}"),
        |code| format!("{:.6E}", f64::from(code)),
    ];
    for format in formats {
        let capture = format!("Time(s),D7-D0\n{}", packed(format));
        assert_cycle(&wired(["D0", "D4", "D5"]), capture);
    }
}

#[test]
fn the_lowest_number_of_a_range_is_the_lowest_bit() {
    for (heading, names) in [
        ("D0-D7", ["D0", "D4", "D5"]),
        ("D15-D8", ["D8", "d12", "D13"]),
        ("D15..8", ["D8", "D12", "D13"]),
        ("Pod 1 D7 - D0", ["D0", "D4", "D5"]),
        ("bus[7:0]", ["bus[0]", "bus[4]", "bus5"]),
        ("Data", ["Data[0]", "Data[4]", "Data[5]"]),
    ] {
        let capture = format!("Time,{heading}\n{}", packed(|code| code.to_string()));
        assert_cycle(&wired(names), capture);
    }
    let capture = format!("Time[s], Data[Hex]\n{}", packed(|code| format!("{code:X}")));
    assert_cycle(&wired(["Data[0]", "Data[4]", "Data[5]"]), capture);
}

#[test]
fn packed_channels_may_stand_beside_analogue_ones() {
    let samples = rows(|n, _, [vdd, video, backlight]| {
        format!(
            "{n},{:.2e},{video:#04x},{:#04x},",
            f64::from(vdd) * 3.3,
            backlight << 7
        )
    });
    let head = "X,CH1,D7-D0,D15-D8,Start,Increment,\nSequence,Volt,,,0.0e+00,5.0e-03\n";
    assert_cycle(&wired(["CH1", "D0", "D15"]), format!("{head}{samples}"));
}

#[test]
fn what_is_not_a_packed_channel_is_refused() {
    let capture = format!("Time,D7-D0\n{}", packed(|code| code.to_string()));
    for (vdd, capture, cause) in [
        (
            "D7-D0",
            capture.clone(),
            "holds 8 channels; name one, as D0",
        ),
        ("D8", capture.clone(), "no such signal; it has D7-D0"),
        ("D7-D0[8]", capture.clone(), "has only 8 bits"),
        (
            "D0",
            capture.replacen(",51\n", ",307\n", 1),
            "\"307\" is not a whole number of 8 bits",
        ),
        (
            "CH1",
            format!("Time,CH1-CH4,D4,D5\n{}", timed()),
            "--vdd CH1: the capture has no such signal",
        ),
    ] {
        assert_refused(&wired([vdd, "D4", "D5"]), capture, cause);
    }
}

#[test]
fn settings_may_name_the_channels_and_give_their_units() {
    // As Yokogawa's, with an empty first column.
    let settings = "\"Model\",\"DLM\"\n\"TraceName\",\"CH1\",\"CH2\",\"CH3\"\n\
                    \"VUnit\",\"mV\",\"mV\",\"mV\"\n\"HResolution\",5E-03,5E-03,5E-03\n";
    let millivolts = rows(|_, _, levels| {
        let cells = levels.map(|level| ["40", "3280"][usize::from(level)]);
        format!(",{}", cells.join(","))
    });
    for last in [
        "",
        "Time,12:00:00.0,12:00:00.0,12:00:00.0\n",
        "Point,1,1,1\n",
    ] {
        let report = assert_cycle(&wired(CHANNELS), format!("{settings}{last}{millivolts}"));
        assert_eq!(least(&report, "vdd-voltage"), Some(3.28), "{last}");
    }

    // As GW Instek's, with settings and times for each channel.
    let settings = "Source,CH1,Source,CH2,Source,CH3,\nVertical Units,V,Vertical Units,V,\
                    Vertical Units,V,\nWaveform Data,,Waveform Data,,Waveform Data,,\n";
    let paired = rows(|_, t, levels| format!("{t:e},{},", volts(levels, &format!(",{t:e},"))));
    let capture = format!("{settings}{paired}");
    assert_cycle(&wired(CHANNELS), &capture);
    let current = capture.replacen("Units,V", "Units,A", 1);
    assert_refused(
        &wired(CHANNELS),
        current,
        "--vdd CH1: this column holds neither",
    );

    // As Owon's.
    let head = "Channel  :,CH1,CH2,CH3\nTime interval :,5.00mS\n\n\
                index,CH1_Voltage(mV),CH2_Voltage(mV),CH3_Voltage(mV)\n";
    let counted = millivolts.lines().enumerate();
    let counted: String = counted.map(|(n, row)| n.to_string() + row + "\n").collect();
    assert_cycle(&wired(CHANNELS), format!("{head}{counted}"));
}

#[test]
fn settings_may_stand_beside_the_heading_too() {
    let table = format!("Source,CH1,CH2,CH3\nSecond,Volt,Volt,Volt\n{}", timed());
    let mut settings = [
        "Record Length,273,",
        "Sample Interval,CH1:0.005,",
        "Timebase,0.1,",
    ]
    .iter();
    let lines = table.lines();
    let capture: String = lines
        .map(|row| [settings.next().unwrap_or(&",,"), ",", row, "\n"].concat())
        .collect();
    assert_cycle(&wired(CHANNELS), capture);
}

#[test]
fn a_converter_s_codes_are_not_taken_for_volts() {
    let settings = "Source,CH1\nVertical Units,V\nVertical Scale,1.0\nSampling Period,5e-3\n";
    let codes = rows(|_, _, [vdd, ..]| ["-1,", "82,"][usize::from(vdd)].into());
    let capture = format!("{settings}Waveform Data,\n{codes}");
    assert_refused("--panel b141ew05 --vdd CH1", capture, "converter's codes");
}

#[test]
fn a_table_with_no_heading_takes_one_from_the_command_line() {
    assert_refused(&wired(CHANNELS), timed(), "give --columns");
    let options = format!("{} --columns Time~(s),CH1,CH2,CH3", wired(CHANNELS));
    assert_cycle(&options, timed());
    let options = format!("{} --columns t,CH1,CH2", wired(["CH1", "CH2", "CH2"]));
    assert_refused_with(&options, timed(), "the row has 4 cells, but the heading 3");
}

#[track_caller]
fn assert_refused_with(options: &str, capture: String, cause: &str) {
    assert_says(ask(options, capture).unwrap_err(), cause);
}

/// Writes a file for each channel, and returns the options that name them and the first's content.
fn files(name: fn(usize) -> String, head: &str, separator: &str) -> (String, String) {
    let text = |channel| format!("{head}{}", one_channel(channel)).replace(',', separator);
    let [first, second, third] =
        [0, 1, 2].map(|channel| scratch(&name(channel + 1), text(channel)));
    (format!("{first} --with {second} --with {third}"), text(0))
}

#[test]
fn channels_of_the_same_name_go_by_their_files() {
    let head =
        "LECROYWR,1,Waveform\nSegments,1,SegmentSize,273\nSegment,TrigTime,TimeSinceSegment1\n\
                #1,05-Mar-2026 15:48:44,0\nTime,Ampl\n";
    for (head, separator) in [(head, ","), (head, " "), ("", " ")] {
        let (files, first) = files(|n| format!("C{n}Trace00001.txt"), head, separator);
        for names in [
            ["C1", "c2", "C3"],
            ["C1Trace00001", "C2Trace00001.txt", "C3"],
        ] {
            assert_cycle(&format!("{} {files}", wired(names)), &first);
        }
        let error = ask(&format!("{} {files}", wired(["C1", "C2", "C4"])), &first).unwrap_err();
        assert_says(error, "it has C1Trace00001, C2Trace00001, C3Trace00001");
    }

    let (files, first) = files(|n| format!("probe-{n}.csv"), "Time,Spannung\n", ",");
    let options = |names| format!("{} {files}", wired(names));
    assert_cycle(
        &options(["probe-1:Spannung", "probe-2.csv:Spannung", "probe-3"]),
        &first,
    );
    assert_refused_with(&options(["Spannung"; 3]), first.clone(), "as FILE:NAME");
    // This heading may be the channel's own name, so a part of the file's name is not enough.
    assert_refused_with(&options(["1", "2", "3"]), first, "no such signal");
}

#[test]
fn a_heading_comes_before_a_file_s_name() {
    let text = |channel: usize| format!("Time,CH{}\n{}", channel + 1, one_channel(channel));
    let (second, third) = (scratch("CH3.csv", text(1)), scratch("CH2.csv", text(2)));
    assert_cycle(
        &format!("{} --with {second} --with {third}", wired(CHANNELS)),
        text(0),
    );
}

#[test]
fn a_signal_in_a_vcd_may_be_named_with_its_file() {
    let other = scratch("second.vcd", dump(CYCLE));
    let options = wired(["first:vdd", "second:video", "second.vcd:backlight"]);
    assert_cycle(&format!("{options} first.vcd --with {other}"), dump(CYCLE));
}

#[test]
fn a_sample_beyond_the_range_keeps_its_level() {
    for (above, below) in [
        ("∞", "-∞"),
        ("Infinity", "\u{2212}inf"),
        ("+OVER", "-OVER"),
        ("1.#INF", "-1.#INF"),
    ] {
        // The backlight's edges overshoot, so its intervals end at these samples.
        let samples = rows(|n, t, levels| {
            let row = format!("{t},{}", volts(levels, ","));
            let (others, _) = row.rsplit_once(',').unwrap();
            match 5 * n {
                335 => format!("{others},{above}"),
                485 => format!("{others},{below}"),
                _ => row,
            }
        });
        let report = ask(&wired(CHANNELS), format!("Time,CH1,CH2,CH3\n{samples}")).unwrap();
        assert_eq!(least(&report, "video-to-light"), Some(230.0), "{report}");
        assert_eq!(
            least(&report, "light-off-to-video-off"),
            Some(240.0),
            "{report}"
        );
    }
}

#[test]
fn logic_levels_may_be_words() {
    for words in [["False", "True"], ["LOW", "HIGH"]] {
        let samples = rows(|_, t, levels| {
            format!(
                "{t},{}",
                levels.map(|level| words[usize::from(level)]).join(",")
            )
        });
        assert_cycle(
            &wired(CHANNELS),
            format!("Time,CH1,CH2,CH3,Comment\n{samples}"),
        );
    }
}
