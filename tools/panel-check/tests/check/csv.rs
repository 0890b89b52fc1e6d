// SPDX-License-Identifier: GPL-2.0

//! Tables, laid out as each maker's instruments write them, and as people then save them.

use panel_check::Topic;

use crate::cycle::*;
use crate::script::*;

pub(crate) const CHANNELS: [&str; 3] = ["CH1", "CH2", "CH3"];

pub(crate) fn volts(levels: [u8; 3], separator: &str) -> String {
    levels
        .map(|level| ["4.00e-02", "3.28e+00"][usize::from(level)])
        .join(separator)
}

pub(crate) fn bits(levels: [u8; 3], separator: &str) -> String {
    levels.map(|level| level.to_string()).join(separator)
}

pub(crate) fn timed() -> String {
    rows(|_, t, levels| format!("{t:.6e},{}", volts(levels, ",")))
}

fn clean() -> String {
    format!("Time (s),CH1,CH2,CH3\n{}", timed())
}

/// Only the rows in which something changes, and the last.
pub(crate) fn changes(separator: &str) -> String {
    let all = rows(|_, t, levels| format!("{t:.9}{separator}{}", bits(levels, separator)));
    let mut lines: Vec<_> = all.split_inclusive('\n').collect();
    let last = lines.pop().unwrap();
    lines.dedup_by_key(|line| line.split_once(',').unwrap().1.to_owned());
    lines.concat() + last
}

#[test]
fn rigol() {
    let counted = rows(|n, _, levels| format!("{},{},", n + 22, volts(levels, ",")));
    let bare = rows(|_, _, levels| format!("{},,", volts(levels, ",")));
    let paired = rows(|_, t, levels| format!("{t:e},{}", volts(levels, &format!(",{t:e},"))));
    for (names, capture) in [
        (CHANNELS, format!("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-8.000000e-02,5.000000e-03\n{counted}")),
        (CHANNELS, format!("X,CH1,CH2,CH3,\nSecond,Volt,Volt,Volt,\n{}", timed().replace('\n', ",\n"))),
        (CHANNELS, format!(",CH1,CH2,CH3\nSecond,Volt,Volt,Volt\n{}", timed().replace('\n', ", \n"))),
        (CHANNELS, format!("X(CH1),CH1,X(CH2),CH2,X(CH3),CH3\nSecond,Volt,Second,Volt,Second,Volt\n{paired}")),
        (CHANNELS, format!("CH1(V),CH2(V),CH3(V),t0 = -0.08s, tInc = 0.005s,\n{bare}")),
        (["CH~1", "CH~2~(V)", "CH~3"], format!("X,CH 1 (V),CH 2 (V),CH 3 (V)\n{}", timed())),
        (["CH1V", "CH2V", "CH3V"], format!("Time(s),CH1V,CH2V,CH3V\n{}", timed())),
    ] {
        assert_cycle(&wired(names), capture);
    }
}

/// Writes the second and the third channel to files, and gives the options and the first.
fn a_file_each(name: &str, file: impl Fn(usize) -> String) -> (String, String) {
    let others = [1, 2].map(|channel| {
        format!(
            " --with {}",
            scratch(&format!("{name}{channel}.csv"), file(channel))
        )
    });
    (wired(CHANNELS) + &others.concat(), file(0))
}

pub(crate) fn one_channel(channel: usize) -> String {
    rows(|_, t, levels| {
        format!(
            "{t:.11},{}",
            ["0.04000", "3.28000"][usize::from(levels[channel])]
        )
    })
}

#[test]
fn siglent() {
    let settings = "Record Length,Analog:273\nSample Interval,Analog:5.000000E-03\nVertical Units,CH1:V CH2:V CH3:V,,\nHorizontal Units,s,,\n\n";
    for units in ["Volt,Volt,Volt", "Value,Value,Value"] {
        assert_cycle(
            &wired(CHANNELS),
            format!("{settings}Source,CH1,CH2,CH3\nSecond,{units}\n{}", timed()),
        );
    }
    let heads: [fn(usize) -> String; 2] = [
        |n| format!("Record Length,273\nSource,CH{n}\nModel Number,SDS804X HD\nSecond,Value\n"),
        |n| {
            format!("Record Length,Analog:273\nSample Rate,200.0\nVertical Scale,CH{n}: 1.00\nHorizontal Scale, 0.1\nSecond,Volt\n")
        },
    ];
    for head in heads {
        let (options, first) = a_file_each("siglent", |channel| {
            head(channel + 1) + &one_channel(channel)
        });
        assert_cycle(&options, first);
    }
}

#[test]
fn tektronix() {
    let settings = "Model,MDO3014\nFirmware Version,1.20\n\nWaveform Type,ANALOG,,\nHorizontal Units,s,s,s\nSample Interval,0.005,0.005,0.005\nRecord Length,273,273,273\nGating,0.0% to 100.0%,,\n,,,\n";
    let capture = format!("{settings}Label,VDD,,LIGHT\nTIME,CH1,CH2,CH3\n{}", timed());
    assert_cycle(&wired(CHANNELS), &capture);
    assert_cycle(&wired(["VDD", "CH2", "LIGHT"]), capture);

    let mixed = rows(|_, t, [a, b, c]| format!("{t:e},{},,{t:e},{b},{c}", f64::from(a) * 3.3));
    assert_cycle(
        &wired(["CH1", "D1", "D0"]),
        format!("{settings}TIME,CH1,,TIME,D1,D0\n{mixed}"),
    );

    let beside = |channel: usize, row: usize, t: f64, levels: [u8; 3]| {
        let source = format!("Source,CH{},", channel + 1);
        let settings = [
            "Record Length,2.730000e+02,",
            "Sample Interval,5.000000e-03,",
            ",,",
            &source,
            "Vertical Units,V,",
        ];
        format!(
            "{},{t:17.12},{:10.5},",
            settings.get(row).unwrap_or(&",,"),
            f64::from(levels[channel]) * 3.3
        )
    };
    assert_cycle(
        &wired(CHANNELS),
        rows(|n, t, levels| {
            [0, 1, 2]
                .map(|channel| beside(channel, n, t, levels))
                .concat()
        }),
    );
    let (options, first) = a_file_each("tektronix", |channel| {
        rows(|n, t, levels| beside(channel, n, t, levels))
    });
    assert_cycle(&options, first);
}

#[test]
fn keysight() {
    let samples = rows(|_, t, levels| format!("{:+.4}E-03,{}", t * 1000.0, volts(levels, ",")));
    let capture =
        format!("x-axis,1,2,3\nsecond,Volt,Volt,Volt\n-85.0000E-03,,,\n{samples}+1.2850E+00,,,\n");
    assert_cycle(&wired(["1", "2", "3"]), &capture);
    let current = capture.replacen("Volt", "Ampere", 1);
    assert_refused(
        &wired(["1", "2", "3"]),
        current,
        "--vdd 1: this column holds neither volts nor",
    );
}

#[test]
fn hantek() {
    // Its values are volts or millivolts, whatever the unit of its setting is.
    let head = "#timebase=200000000000(ps)\n,#voltbase=500000(uV)\n#size=273\n";
    let judged = |options: &str, low, high| {
        let text = |n| {
            head.to_owned()
                + &one_channel(n)
                    .replace(",0.04000", low)
                    .replace(",3.28000", high)
        };
        let [a, b, c] = [0, 1, 2].map(|n| scratch(&format!("hantek-CH{}.csv", n + 1), text(n)));
        ask(
            &format!("{} {options} {a} --with {b} --with {c}", wired(CHANNELS)),
            text(0),
        )
        .unwrap()
    };
    assert_near(&judged("", ",0.04", ",3.28"), 0.0);
    assert_says(judged("", ",40", ",3280"), "if the values are millivolts");
    assert_near(&judged("--columns Time~(s),Ampl~(mV)", ",40", ",3280"), 0.0);
}

#[test]
fn saleae_and_kingst() {
    let options = wired(["Channel~0", "Channel~1", "Channel~2"]);
    assert_cycle(
        &options,
        format!("Time [s],Channel 0,Channel 1,Channel 2\n{}", changes(",")),
    );
    assert_cycle(
        &options,
        format!(
            "Time[s], Channel 0, Channel 1, Channel 2\n{}",
            changes(", ")
        ),
    );
}

#[test]
fn a_row_for_each_change_of_a_clock_loses_no_samples_when_it_stops() {
    let ticks: String = (0..60)
        .map(|n| format!("{:.4},0,0,0,{}", f64::from(n - 900) / 1e4, n % 2) + "\n")
        .collect();
    let capture = format!(
        "Time [s],CH1,CH2,CH3,CLK\n{ticks}{}",
        changes(",").replace('\n', ",0\n")
    );
    assert_cycle(&wired(CHANNELS), capture);
}

#[test]
fn waveforms() {
    let head = "#Digilent WaveForms Oscilloscope Acquisition\n#Device Name: Discovery3\n#Date Time: 2026-03-05 15:48:44.807.213.070\n#Sample rate: 200Hz\n#Trigger: Source: Channel 1 Type: Edge Level: 1.5 V\n\n";
    let capture = format!(
        "{head}Time (s),Channel 1 (V),Channel 2 (V),Channel 3 (V)\n{}",
        timed()
    );
    let options = wired(["Channel~1", "Channel~2", "Channel~3~(V)"]);
    assert_cycle(&options, &capture);
    assert_cycle(&options, capture.replace(',', "\t"));
    let logic = rows(|_, t, levels| format!("{t},{}", bits(levels, ",")));
    assert_cycle(
        &wired(["DIO~0", "DIO~1", "DIO~2"]),
        format!("{head}Time (s),DIO 0,DIO 1,DIO 2\n{logic}"),
    );
}

#[test]
fn however_it_was_saved_the_report_is_the_same() {
    let clean = clean();
    let expected = assert_cycle(&wired(CHANNELS), &clean);
    let quoted = |text: &str| {
        text.lines()
            .map(|line| format!("\"{}\"", line.replace(',', "\",\"")) + "\n")
            .collect::<String>()
    };
    let scaled = rows(|_, t, levels| {
        format!(
            "{},{}",
            t * 1e6,
            levels
                .map(|level| ["40", "3280"][usize::from(level)])
                .join(",")
        )
    });
    let in_micros = format!("Zeit [µs],CH1 [mV],CH2 (mV),CH3/mV\n{scaled}");
    let texts = [
        clean.replace(',', ";"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t").replace('.', ","),
        clean.replace(',', " | "),
        quoted(&clean),
        quoted(&clean).replace('.', ","),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\n\n,,,\n"),
        clean.replace('\n', ",,\n"),
        clean.replace('-', "\u{2212}"),
        clean.trim_end().into(),
        format!("{clean}1.285,3.2"),
        format!("\u{feff}sep=,\nBoard 7, \"rev B\n2026\n\n{clean}"),
        format!("# {clean}# saved by hand\n"),
        clean
            .replace("e+00", " V")
            .replace("4.00e-02", "40mV")
            .replace(" V,", "e0,"),
        format!("Time,CH1,CH2,CH3\nus,mV,mV,mV\n{scaled}"),
        format!(
            "n,time_s,CH1,CH2,CH3\n{}",
            rows(|n, t, levels| format!("{n},{t},{}", volts(levels, ",")))
        ),
        clean.to_lowercase(),
        clean.replacen('\n', "\n,-,-,-\n", 1),
        clean.replace('\n', ",\"fine, so far\"\n"),
        format!(
            "CH3,CH2,CH1,Time\nV,V,V,s\n{}",
            rows(|_, t, [a, b, c]| format!("{},{t}", volts([c, b, a], ",")))
        ),
        in_micros.clone(),
    ];
    let utf16 = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = in_micros.chars().map(|c| c as u8).collect();
    for capture in texts
        .map(String::into_bytes)
        .into_iter()
        .chain([utf16, latin1])
    {
        let start = String::from_utf8_lossy(&capture[..120]).into_owned();
        let report = ask(&wired(CHANNELS), capture).map_err(|error| error.to_string());
        assert_eq!(report.as_ref(), Ok(&expected), "{start}");
    }
}

#[test]
fn what_could_be_misread_is_refused_with_its_line() {
    let clean = clean();
    let row = "-7.000000e-2,4.00e-02,";
    let dated = rows(|n, _, levels| format!("15:48:44.{n:03},{}", bits(levels, ",")));
    for (capture, cause) in [
        (
            clean.replace("-8.000000e-2", "(0.08)"),
            "line 2: \"(0.08)\" is not a number",
        ),
        (
            clean.replace(row, "#DIV/0!,0,"),
            "line 4: \"#DIV/0!\" is not a number",
        ),
        (timed(), "line 1: the CSV has no heading"),
        (
            clean.replace("Time (s)", "Index"),
            "line 2: the CSV has no times and no sample rate",
        ),
        (
            clean.replace("Time (s)", "Time (min)"),
            "no times and no sample rate",
        ),
        (
            format!("X,CH1,CH2,CH3\nSequence,Volt,Volt,Volt\n{}", timed()),
            "no sample rate",
        ),
        (
            clean.replace("CH2", "CH4"),
            "--video CH2: the capture has no such signal; it has CH1, CH3, CH4",
        ),
        (
            clean.replace("CH2", "CH1"),
            "--vdd CH1: several columns have this name",
        ),
        (
            clean.replace('.', ","),
            "decimal commas need another separator",
        ),
        (
            clean.replace(row, "-7.000000e-2,"),
            "line 4: the row has 3 cells, but the heading 4",
        ),
        (
            clean.replace(row, "-7.000000e-2,OL,"),
            "line 4: \"OL\" is not a number",
        ),
        (
            clean.replace(row, ",4.00e-02,"),
            "line 4: the row has no time",
        ),
        (
            clean.replace(row, "-7.000000e-2,\"4,"),
            "line 4: a quote is not closed",
        ),
        (
            clean.replace(row, "-7.000000e-2,\"1,234.5\","),
            "line 4: \"1,234.5\" does not have the file's one decimal mark",
        ),
        (clean.replace(row, "-9e-2,0,"), "line 4: time goes back"),
        (
            clean.replace(row, "1e99,0,"),
            "line 4: the time is out of range",
        ),
        (format!("Time [s],CH1,CH2,CH3\n{dated}"), "is a time of day"),
        (
            format!("Time{}\n0{}\n", ",a".repeat(1024), ",1".repeat(1024)),
            "line 1: more than 1024 columns",
        ),
        (
            format!("{clean}2{}\n", ",1".repeat(200_000)),
            "longer than 256 KiB",
        ),
    ] {
        assert_refused(&wired(CHANNELS), capture, cause);
    }
}

#[test]
fn files_that_do_not_belong_together_are_not_trusted() {
    let file = |channel: usize| format!("Time,CH{}\n{}", channel + 1, one_channel(channel));
    let (options, first) = a_file_each("short", |channel| {
        file(channel)
            .split_inclusive('\n')
            .take(300 - 50 * channel)
            .collect()
    });
    assert_eq!(gaps(&ask(&options, &first).unwrap()), [Topic::LostSamples]);
    assert_says(
        ask(&options, clean()).unwrap_err(),
        "two of the files have a channel of this name",
    );
    assert_says(
        ask(&options, TRACE).unwrap_err(),
        "--with joins only VCD and CSV",
    );
    assert_says(
        ask(&format!("{options} --with absent.csv"), first).unwrap_err(),
        "--with absent.csv: ",
    );
}
