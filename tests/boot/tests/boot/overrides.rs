// SPDX-License-Identifier: GPL-2.0

//! What a board may change for its own panel.

use crate::connector::hex;
use boot_tests::{datasheet::*, Board, Kernel, Pin, Step};

fn board(panel: &'static Panel, properties: &str) -> Board {
    Board::rig(panel, Kernel::Hz100).panel_has(properties)
}

/// A `panel-timing` for B101EW05 V3, with `changes` made to it.
pub(crate) fn with_timing(board: Board, changes: &str) -> Board {
    let timing = "
        clock-frequency = <74250000>;
        hactive = <1280>; hfront-porch = <48>; hsync-len = <32>; hback-porch = <140>;
        vactive = <800>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <16>;";
    let board = board.panel_has(&format!("panel-timing {{ {timing} }};"));
    board.panel_has(&format!("panel-timing {{ {changes} }};"))
}

#[test]
fn a_timing_in_range_is_the_only_mode() {
    let changes = "hsync-active = <1>; pixelclk-active = <1>;";
    let mut guest = with_timing(board(&B101EW05, ""), changes).start();

    let modes = guest.connector().modes;
    let summary: Vec<_> = modes
        .iter()
        .map(|mode| (mode.clock_khz, mode.preferred))
        .collect();
    assert_eq!(summary, [(74_250, true)]);
    assert_eq!(modes[0].horizontal, [1280, 48, 32, 140]);
    assert_eq!(modes[0].vertical, [800, 3, 6, 16]);
    assert_eq!(modes[0].flags, 1);

    // DE high, MSB first, and data and syncs driven on the rising edge.
    assert_eq!(hex(&guest.display_info()["bus_flags"]), 0x56);
    assert_eq!(guest.status()["mode"], "panel-timing");
    guest.modeset().capture().assert_lit();
}

#[test]
fn an_odd_total_is_used_with_a_warning_where_pixels_go_in_pairs() {
    let odd = "hactive = <1920>; vactive = <1080>; clock-frequency = <142000000>;
        hback-porch = <101>; vback-porch = <31>;";
    for panel in [&M240HVN02, &B140HTT01] {
        let mut guest = with_timing(board(panel, ""), odd).start();
        assert_eq!(guest.connector().modes[0].horizontal[3], 101);
        guest.expect_message(&["panel-timing", "total of 2101", "two pixels a clock"]);
    }
    with_timing(board(&B101EW05, ""), "hback-porch = <141>;")
        .start()
        .run();
}

#[test]
fn a_timing_with_ranges_gives_its_typical_values() {
    let ranges = "clock-frequency = <60000000 70000000 90000000>; hback-porch = <1 100 900>;";
    let mode = with_timing(board(&B101EW05, ""), ranges)
        .start()
        .connector()
        .modes
        .remove(0);
    assert_eq!((mode.clock_khz, mode.horizontal[3]), (70_000, 100));
}

/// Requires one warning with `words`, and a picture in the board's mode or else a built-in one.
fn assert_timing(panel: &'static Panel, changes: &str, words: &str, is_used: bool) {
    let base = match panel.id {
        "m240hvn02" => "hactive = <1920>; vactive = <1080>; clock-frequency = <170000000>;",
        _ => "",
    };
    let board = with_timing(board(panel, ""), base);
    let mut guest = board
        .panel_has(&format!("panel-timing {{ {changes} }};"))
        .start();

    guest.expect_message(&["panel-timing", words]);
    let modes = guest.connector().modes;
    let back_porches = Vec::from_iter(modes.iter().map(|mode| mode.vertical[3]));
    match is_used {
        true => assert_eq!(back_porches, [16], "{changes}"),
        false => assert_eq!(modes[0].clock_khz, panel.clocks_khz[0], "{changes}"),
    }
    guest.modeset().capture().assert_lit();
}

#[test]
fn a_timing_a_little_out_of_range_is_used_with_a_warning() {
    for (panel, changes, words) in [
        // For a controller whose width must be a multiple of 16.
        (
            &B140XW02,
            "hactive = <1360>; vactive = <768>;",
            "hactive is 1360, outside 1366..1366",
        ),
        (
            &B101EW05,
            "clock-frequency = <85100000>;",
            "clock-frequency is 85.1 MHz, outside 64..85 MHz",
        ),
        (
            &B101EW05,
            "hback-porch = <700>;",
            "horizontal total is 2060, outside 1320..2047",
        ),
        (
            &M240HVN02,
            "clock-frequency = <115000000>;",
            "line rate is 53.738 kHz, outside 55..90 kHz",
        ),
        (
            &M240HVN02,
            "clock-frequency = <180000000>;",
            "refresh rate is 76.119 Hz, outside 50..76 Hz",
        ),
    ] {
        assert_timing(panel, changes, words, true);
    }
}

#[test]
fn a_timing_far_out_of_range_leaves_the_built_in_mode() {
    for (changes, words) in [
        (
            "vback-porch = <400>;",
            "vertical total is 1209, outside 808..1023",
        ),
        ("hactive = <1366>;", "hactive is 1366, outside 1280..1280"),
        (
            "hactive = <1264>; clock-frequency = <7120000>;",
            "clock-frequency is 7.12 MHz",
        ),
    ] {
        assert_timing(&B101EW05, changes, words, false);
    }
}

#[test]
fn a_vesa_mapping_on_an_18_bit_panel_is_used_with_a_warning() {
    let mut guest = board(&B101EW05, r#"data-mapping = "vesa-24";"#).start();
    guest.expect_message(&["data-mapping", "wrong colours", "jeida-18"]);
    assert_eq!(hex(&guest.display_info()["bus_formats"]), 0x1011);
}

#[test]
fn format_and_depth_follow_data_mapping() {
    for (mapping, format, bpc) in [
        ("jeida-18", 0x1010, "6"),
        ("jeida-24", 0x1012, "8"),
        ("vesa-24", 0x1011, "8"),
        ("jeida-30", 0x1027, "10"),
        ("vesa-30", 0x1026, "10"),
    ] {
        let info = board(&M240HVN02, &format!(r#"data-mapping = "{mapping}";"#))
            .start()
            .display_info();
        assert_eq!(
            (hex(&info["bus_formats"]), info["bpc"].as_str()),
            (format, bpc)
        );
    }
}

#[test]
fn a_misspelt_data_mapping_is_named() {
    let mut guest = board(&B101EW05, r#"data-mapping = "vesa24";"#).start();
    guest.expect_message(&["data-mapping", "\"vesa24\""]);
    assert_eq!(
        hex(&guest.display_info()["bus_formats"]),
        B101EW05.bus_format
    );
}

#[test]
fn mirror_size_and_label_are_taken() {
    let properties = r#"data-mirror; width-mm = <218>; height-mm = <135>; label = "front";"#;
    let mut guest = board(&B101EW05, properties).start();
    assert_eq!(guest.connector().size_mm, (218, 135));
    // DE high and LSB first.
    assert_eq!(hex(&guest.display_info()["bus_flags"]), 0x22);
    assert_eq!(guest.status()["label"], "front");
}

#[test]
fn rotation_is_there_before_the_first_probe() {
    for (degrees, name) in [
        (0, "Normal"),
        (90, "Right Side Up"),
        (180, "Upside Down"),
        (270, "Left Side Up"),
    ] {
        let mut guest = Board::new(&B101EW05)
            .panel_has(&format!("rotation = <{degrees}>;"))
            .start();
        assert_eq!(
            guest
                .step(Step::Property("panel orientation".to_owned()))
                .run(),
            name
        );
        guest.modeset().capture().assert_lit();
    }
}

/// M240HVN02.1 on a display with two links, each port of the panel marked as given.
fn dual_link(first: &str, second: &str) -> Board {
    let ports = format!(
        "/delete-node/ port;
        ports {{
            #address-cells = <1>;
            #size-cells = <0>;
            port@0 {{ reg = <0>; {first} panel_in: endpoint {{ remote-endpoint = <&link_out>; }}; }};
            port@1 {{ reg = <1>; {second} second_in: endpoint {{ remote-endpoint = <&second_out>; }}; }};
        }};"
    );
    board(&M240HVN02, &ports).dts(
        "&display { ports { port@1 { reg = <1>;
            second_out: endpoint { remote-endpoint = <&second_in>; };
        }; }; };",
    )
}

const ODD: &str = "dual-lvds-odd-pixels;";
const EVEN: &str = "dual-lvds-even-pixels;";

#[test]
fn dual_link_works_in_either_order() {
    for (first, second, order) in [(ODD, EVEN, "odd-even"), (EVEN, ODD, "even-odd")] {
        let mut guest = dual_link(first, second).start();
        assert_eq!(guest.connector().modes[0].horizontal[0], 1920);
        assert_eq!(guest.display_info()["pixel_order"], order);
        let (first, _) = order.split_once('-').unwrap();
        assert_eq!(
            guest.status()["links"],
            format!("dual LVDS, {first} pixels first")
        );
        assert!(guest.modeset().capture().is_on(Pin::Backlight));
    }
}

#[test]
fn dual_link_with_missing_or_equal_markings_gets_a_message() {
    for (first, second) in [("", ""), (ODD, ""), (EVEN, EVEN)] {
        let mut guest = dual_link(first, second).start();
        guest.expect_message(&["/panel: ports", "dual-lvds-odd-pixels"]);
    }
}
