// SPDX-License-Identifier: GPL-2.0

//! Value change dumps.

use panel_check::Verdict;

use crate::cycle::*;
use crate::script::*;

const OPTIONS: &str = "--panel b101ew05 --vdd vdd --video video";
const HEADER: &str = "$timescale 1ms $end\n$scope module top $end\n$var wire 1 ! vdd $end\n\
    $var wire 1 # video $end\n$upscope $end\n$enddefinitions $end\n";

#[test]
fn a_sigrok_export_with_a_space_in_a_name() {
    let mut options = options("--panel b141ew05 --vdd VDD --backlight BL_EN");
    options.video = Some("LVDS clock".parse().unwrap());
    let text = include_str!("../captures/b141ew05.vcd");
    let utf16: Vec<_> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for capture in [text.as_bytes(), text.trim_end().as_bytes(), &utf16] {
        let report = panel_check::check(&options, capture).unwrap();
        assert_legal(&report);
        assert_eq!(least(&report, "vdd-to-video"), Some(45.0));
        assert_eq!(least(&report, "vdd-off-time"), Some(820.0));
    }
}

#[test]
fn a_simulators_dump_with_scopes_vectors_and_an_inverted_signal() {
    let capture =
        "$timescale\n 10 us\n$end\n$scope module a $end $var wire 1 ! en $end $upscope $end\n\
        $scope module b $end\n$var reg 1 # en $end\n$var wire 1 % pd [2] $end\n\
        $var wire 8 & bus [7:0] $end\n$var real 64 ' volts $end\n$upscope $end\n\
        $enddefinitions $end\n$dumpvars 1! b0 # 1% b1010 & r3.3 ' $end\n#100 b1 #\n#1350 0%\n";
    let report = run("--panel b101ew05 --vdd b.en --video !pd[2]", capture).unwrap();
    assert_eq!(least(&report, "vdd-to-video"), Some(12.5));
    assert_refused(
        "--panel b101ew05 --vdd en",
        capture,
        "give a full one, as \"b.en\"",
    );
    assert_refused(
        "--panel b101ew05 --vdd bus",
        capture,
        "not a one-bit signal",
    );
}

#[test]
fn what_simulators_write_gives_the_same() {
    let plain = dump(CYCLE);
    let scoped = |open: &str| {
        plain
            .replacen("$var", &format!("{open}\n$var"), 1)
            .replace("$enddefinitions", "$upscope $end\n$enddefinitions")
    };
    let others = "$var event 1 $ go $end $var string 0 s state $end $var parameter 32 # width $end\n$var enum 2 e mode[1:0] $end $var real_parameter 64 r gain $end\n$enddefinitions $end 1$ sat\\040rest s bUX-1 # r1e3 r";
    for capture in [
        scoped("$scope module  $end"),
        scoped("$scope $end"),
        scoped("$scope vhdl_architecture top $end"),
        scoped("$attrbegin misc 03 /src/top.vhd 1 $end\n$scope struct a b $end $attrend $end"),
        plain.replace("wire", "logic").replace("1 us", "1.0us"),
        plain.replace("$enddefinitions $end", others),
        plain.replace(
            "$enddefinitions $end",
            "$timezero -5 $end $enddefinitions $end $dumpvars Up0 -p1 Wp2 $end",
        ),
        plain.replace(" 0p", " Lp").replace(" 1p", " hp"),
        plain.replace(" 0p", " 0 p").replace(" 1p", "\nB1\np"),
        plain
            .replace(" 0p", " pD 6 0 p")
            .replace(" 1p", " pH 0 6 p"),
        plain
            .replace("1 us", "1 s")
            .replace("000 ", "e-3 ")
            .replace("000\n", "e-3\n"),
        plain.replace(
            "\n#105000",
            "\n$comment 1p2 $end $dumpall 1p0 0p1 0p2 $end\n#105000",
        ),
        plain.replace('\n', " ") + "\n",
    ] {
        println!("{capture}");
        assert_cycle(NAMED, capture);
    }
}

#[test]
fn a_vectors_bits_are_signals() {
    for (declaration, names) in [
        ("pins", [0, 1, 2]),
        ("pins [6:4]", [4, 5, 6]),
        ("pins[0:2]", [2, 1, 0]),
    ] {
        let values = rows(|n, _, [a, b, c]| format!("#{n} b{:b} !", a + 2 * b + 4 * c));
        let capture = format!(
            "$timescale 5ms $end $var reg 3 ! {declaration} $end $enddefinitions $end\n{values}"
        );
        let names = names.map(|bit| format!("pins[{bit}]"));
        assert_cycle(&wired([&names[0], &names[1], &names[2]]), capture);
    }
}

#[test]
fn initial_values_are_not_edges() {
    let report = run(OPTIONS, format!("{HEADER}#0 1! 0#\n#3 1#\n")).unwrap();
    assert_eq!(verdict(&report, "vdd-to-video"), Verdict::NotObserved);
}

#[test]
fn floating_is_off_and_x_is_unknown() {
    let report = run(OPTIONS, format!("{HEADER}#0 0! z#\n#5 1!\n#25 1#\n")).unwrap();
    assert_eq!(least(&report, "vdd-to-video"), Some(20.0));
    let report = run(
        OPTIONS,
        format!("{HEADER}#0 0! 0#\n#5 1!\n#6 x#\n#900 1#\n"),
    )
    .unwrap();
    assert_eq!(verdict(&report, "vdd-to-video"), Verdict::NotObserved);
}

#[test]
fn a_cut_last_line_is_dropped() {
    for cut in ["#3", "#", "1"] {
        assert_legal(&run(OPTIONS, format!("{HEADER}#0 0! 0#\n#5 1!\n#25 1#\n{cut}")).unwrap());
    }
}

#[test]
fn unusable_dumps_name_the_cause() {
    for (capture, cause) in [
        (
            HEADER.replace("video", "lvds"),
            "--video video: the capture has no such signal; it has lvds, vdd",
        ),
        (
            HEADER.replace("$timescale 1ms $end", ""),
            "no usable $timescale",
        ),
        (HEADER.replace("1ms", "0ms"), "no usable $timescale"),
        (
            HEADER.replace("$enddefinitions $end", "#0"),
            "no $enddefinitions",
        ),
        (format!("{HEADER}#9\n#8\n"), "line 8: time goes backwards"),
        (format!("{HEADER}#18446744073709551615\n"), "out of range"),
        (
            format!("banner\n{HEADER}#1\n?!\n#2\n"),
            "line 9: not a valid VCD",
        ),
        (
            format!("$comment\n{}", "words\n".repeat(200_000)),
            "has no $end",
        ),
        ("$scope module a $end\n".repeat(1000), "nest too deeply"),
    ] {
        assert_refused(OPTIONS, capture, cause);
    }
}
