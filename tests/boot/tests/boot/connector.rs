// SPDX-License-Identifier: GPL-2.0

//! What a display and user space are told, and what appears on the screen.

use boot_tests::{datasheet::*, device_tree::regulator, for_panels, Board, Hpd, Kernel, Pin, Step};

const NEGATIVE_SYNCS: u32 = 0b1010;

for_panels!(reports_the_datasheet);
fn reports_the_datasheet(panel: &'static Panel) {
    let connector = Board::new(panel).start().connector();
    assert!(connector.connected);
    assert_eq!(connector.kind, panel.connector);
    assert_eq!(connector.size_mm, panel.size_mm);
    assert_eq!(connector.subpixel, panel.subpixel);
    assert_eq!(connector.modes.len(), panel.clocks_khz.len());

    for (index, (mode, &clock_khz)) in connector.modes.iter().zip(panel.clocks_khz).enumerate() {
        let (h, v) = (mode.horizontal, mode.vertical);
        let total: (u32, u32) = (h.iter().sum(), v.iter().sum());
        assert_eq!(mode.preferred, index == 0);
        assert_eq!(mode.clock_khz, clock_khz);
        assert_eq!((h[0], v[0]), panel.active);
        assert_eq!(total, panel.total);
        assert_eq!(mode.flags, NEGATIVE_SYNCS);
        assert_eq!([h[1], h[2], v[1], v[2]], panel.porches);
    }
}

for_panels!(tells_the_display_its_format_and_timings);
fn tells_the_display_its_format_and_timings(panel: &'static Panel) {
    const DE_HIGH: u32 = 1 << 1;
    const MSB_FIRST: u32 = 1 << 4;

    let info = Board::rig(panel, Kernel::Hz100).start().display_info();
    let flags = if panel.is_edp() {
        DE_HIGH
    } else {
        DE_HIGH | MSB_FIRST
    };
    assert_eq!(info["bpc"], panel.bpc.to_string());
    assert_eq!(hex(&info["bus_formats"]), panel.bus_format);
    assert_eq!(hex(&info["bus_flags"]), flags);

    let timings: Vec<&str> = info["timing"].lines().collect();
    assert_eq!(timings.len(), panel.clocks_khz.len());
    for (timing, clock_khz) in timings.iter().zip(panel.clocks_khz) {
        let entries: Vec<Vec<u32>> = timing
            .split(' ')
            .take(9)
            .map(|entry| {
                entry
                    .split('/')
                    .map(|figure| figure.parse().unwrap())
                    .collect()
            })
            .collect();
        let sum = |entries: &[Vec<u32>]| entries.iter().map(|entry| entry[1]).sum::<u32>();
        assert!(entries.iter().all(|entry| entry.is_sorted()), "{timing}");
        assert_eq!(entries[0][1], clock_khz * 1000);
        assert_eq!((sum(&entries[1..5]), sum(&entries[5..9])), panel.total);
    }
}

pub(crate) fn hex(text: &str) -> u32 {
    u32::from_str_radix(text.trim_start_matches("0x"), 16).unwrap()
}

for_panels!(shows_colour_bars: one_per_link);
fn shows_colour_bars(panel: &'static Panel) {
    let mut guest = Board::new(panel).boot();
    let screenshot = guest.load_drivers().show_colour_bars();
    assert_eq!(screenshot.size, panel.active);

    // SMPTE's seven bars, at 75 %.
    let (width, height) = panel.active;
    for (bar, colour) in (0..).zip([0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001]) {
        let expected = [4, 2, 1].map(|bit| if colour & bit != 0 { 192 } else { 0 });
        let pixel = screenshot.pixel((2 * bar + 1) * width / 14, height / 3);
        assert_eq!(pixel, expected, "bar {bar}");
    }
    guest
        .capture()
        .assert_proves(&["video-to-light", "video-off-to-vdd-off"]);
}

for_panels!(lights_every_mode: several_modes);
fn lights_every_mode(panel: &'static Panel) {
    let mut guest = Board::new(panel).start();
    for index in 0..panel.clocks_khz.len() {
        guest.step(Step::Modeset(index));
    }
    let capture = guest.capture();
    capture.assert_legal();
    assert_eq!(
        capture.times(Pin::Backlight, true).len(),
        panel.clocks_khz.len()
    );
}

#[test]
fn only_the_first_probe_makes_uevents() {
    let mut guest = Board::new(&B101EW05).start();
    let count = guest
        .step(Step::Probe)
        .settle()
        .read("/sys/kernel/uevent_seqnum");
    guest.step(Step::Repeat(8, vec![Step::Probe])).settle();
    assert_eq!(guest.read("/sys/kernel/uevent_seqnum"), count);
}

#[test]
fn an_edp_platform_device_has_an_edp_connector() {
    let board = Board::rig(&B140HTT01, Kernel::Hz100).platform(Hpd::Unwired);
    assert_eq!(board.start().connector().kind, "eDP");
}

#[test]
fn two_panels_keep_their_own_data_and_power() {
    let second = r#"/ {
        panel-2 {
            compatible = "auo,m240hvn02";
            power-supply = <&second>;
            width-mm = <530>;
            port { second_in: endpoint { remote-endpoint = <&second_out>; }; };
        };
        display-2 {
            compatible = "test,rig-display";
            port { second_out: endpoint { remote-endpoint = <&second_in>; }; };
        };
    };"#;
    let board = Board::rig(&B101EW05, Kernel::Debug).built_in_backlight_if_any();
    let mut guest = board
        .dts(&regulator("second", 5000, Pin::Spare))
        .dts(second)
        .start();

    let mut sizes = [0, 1].map(|card| guest.step(Step::Open(card)).modeset().connector().size_mm);
    sizes.sort();
    assert_eq!(sizes, [B101EW05.size_mm, (530, 299)]);

    let capture = guest.close().settle().capture();
    capture.assert_proves(&["video-to-light"]);
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd");
    assert_eq!(capture.order(&[Pin::Spare]), "+Spare -Spare");
}
