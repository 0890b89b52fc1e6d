// SPDX-License-Identifier: GPL-2.0

//! Reading, publishing and checking the EDID.

use crate::{assert_within, checked_board, connector::hex};
use boot_tests::{datasheet::*, device_tree::regulator, edid, for_panels, Board, Pin, Step};

/// QEMU's EEPROM on the SoC's bus, or the AUX channel.
fn holding(panel: &'static Panel, edid: Vec<u8>) -> Board {
    let board = Board {
        edid: Some(edid),
        ..Board::new(panel)
    };
    match panel.is_edp() {
        true => board,
        false => board.panel_has("ddc-i2c-bus = <&i2c1>;"),
    }
}

/// B101EW05 V3 with an EEPROM that answers only while `pin` is high.
pub(crate) fn eeprom_powered_by(pin: Pin) -> Board {
    checked_board(&B101EW05).eeprom_powered_by(pin)
}

for_panels!(is_published_and_changes_nothing_else: edid);
fn is_published_and_changes_nothing_else(panel: &'static Panel) {
    let edid = edid::of(panel).unwrap();
    let board = Board {
        controller: boot_tests::Controller::Rig,
        ..holding(panel, edid.clone())
    };
    let mut guest = board.start();

    let connector = guest.connector();
    assert_eq!(connector.edid, edid);
    assert_eq!(connector.size_mm, panel.size_mm);
    assert_eq!(connector.subpixel, panel.subpixel);
    assert_eq!(connector.modes.len(), panel.clocks_khz.len());

    let info = guest.display_info();
    assert_eq!(info["bpc"], panel.bpc.to_string());
    assert_eq!(hex(&info["bus_formats"]), panel.bus_format);
    assert_ne!(hex(&info["bus_flags"]), 0);
}

#[test]
fn an_extension_block_is_published_too() {
    let mut edid = edid::from_datasheet(&B101EW05);
    edid[126] = 1;
    edid.extend([0x02, 0x03, 0x04]);
    edid.resize(256, 0);
    edid::seal(&mut edid);
    assert_eq!(
        holding(&B101EW05, edid.clone()).start().connector().edid,
        edid
    );
}

#[test]
fn an_extension_block_cannot_make_the_panel_a_headset_or_a_tile() {
    // CTA-861 with Microsoft's block for headsets.
    let mut headset = vec![0x02, 0x03, 26, 0, 0x75, 0x5c, 0x12, 0xca, 1];
    headset.resize(26, 0);
    // DisplayID with a block for the left one of two tiles.
    let mut tile = vec![
        0x70, 0x12, 25, 0, 0, 0x12, 0, 22, 0x80, 0x10, 0, 0, 0xff, 4, 0x1f, 3,
    ];
    tile.resize(30, 1);
    tile.push(
        tile[1..]
            .iter()
            .fold(0, |sum: u8, byte| sum.wrapping_sub(*byte)),
    );

    for extension in [headset, tile] {
        let mut edid = edid::from_datasheet(&B101EW05);
        edid[126] = 1;
        edid.extend(extension);
        edid.resize(256, 0);
        edid::seal(&mut edid);

        let mut guest = holding(&B101EW05, edid).start();
        guest.modeset().capture().assert_lit();
        let listing = guest.sh("modetest -M mxsfb-drm -c").run();
        let value_of = |property: &str| {
            let (_, rest) = listing.split_once(property).unwrap();
            let (_, value) = rest.split_once("value:").unwrap();
            value.lines().take(2).collect::<String>()
        };
        assert!(value_of("non-desktop:").starts_with(" 0"), "{listing}");
        assert!(!value_of("TILE:").contains("\t\t\t"), "{listing}");
        guest.expect_message(&["EDID", "a headset or a tile"]);
    }
}

#[test]
fn is_read_once_over_aux() {
    let mut guest = checked_board(&B140HTT01).start();
    let reads = guest.step(Step::Probe).rig_value("source/reads");
    assert_ne!(reads, 0);
    assert_eq!(
        guest
            .cycle_twice()
            .step(Step::Probe)
            .rig_value("source/reads"),
        reads
    );
}

#[test]
fn an_eeprom_with_its_own_supply_is_read_once_without_vdd() {
    let board = eeprom_powered_by(Pin::Spare).dts(&regulator("spare", 3300, Pin::Spare));
    let mut guest = board.panel_has("edid-supply = <&spare>;").start();

    assert_eq!(guest.connector().edid.len(), 128);
    assert_eq!(
        guest.capture().order(&[Pin::Spare, Pin::Vdd]),
        "+Spare -Spare"
    );
    assert_eq!(
        guest.cycle_twice().step(Step::Probe).rig_value("ddc/reads"),
        1
    );
}

fn is_read_during_the_first_power_on(board: Board) {
    let mut guest = board.start();
    assert!(guest.connector().edid.is_empty());
    assert!(guest.settle().capture().times(Pin::Vdd, true).is_empty());

    let capture = guest.modeset().capture();
    let waited = capture.times(Pin::Backlight, true)[0] - capture.times(Pin::Vdd, true)[0];
    // The read takes 12 ms.
    assert_within(waited, 210.0, 219.0);
    assert_eq!(guest.connector().edid.len(), 128);

    let capture = guest.blank().settle().capture();
    capture.assert_proves(&["video-off-to-vdd-off"]);
    capture.assert_off();
}

#[test]
fn an_eeprom_on_vdd_is_read_during_the_first_power_on() {
    is_read_during_the_first_power_on(eeprom_powered_by(Pin::Vdd));
}

#[test]
fn an_edid_supply_that_is_vdd_is_not_switched_on_early() {
    is_read_during_the_first_power_on(
        eeprom_powered_by(Pin::Vdd).panel_has("edid-supply = <&vdd>;"),
    );
}

#[test]
fn an_edid_supply_fed_from_vdd_is_not_switched_on_early() {
    let board = eeprom_powered_by(Pin::Spare).dts(&regulator("spare", 3300, Pin::Spare));
    let board = board.dts("&spare { vin-supply = <&vdd>; };");
    is_read_during_the_first_power_on(board.panel_has("edid-supply = <&spare>;"));
}

for_panels!(a_corrupt_edid_is_left_out: edid, one_per_connector);
fn a_corrupt_edid_is_left_out(panel: &'static Panel) {
    let mut bad_checksum = edid::of(panel).unwrap();
    bad_checksum[40] ^= 1;

    for edid in [bad_checksum, vec![0; 128], vec![0xff; 128]] {
        let mut guest = holding(panel, edid).start();
        guest.cycle_twice().unblank().capture().assert_lit();
        assert!(guest.connector().edid.is_empty());
        guest.expect_message(&["EDID", "corrupt"]);
    }
}

for_panels!(a_missing_edid_is_not_needed: edid, one_per_connector);
fn a_missing_edid_is_not_needed(panel: &'static Panel) {
    let board = Board {
        edid: None,
        ..holding(panel, vec![])
    };
    let mut guest = board.start();
    let capture = guest
        .tolerate("i2c_imx_write")
        .cycle_twice()
        .unblank()
        .capture();
    capture.assert_lit();
    capture.assert_legal();
    guest.expect_message(&["EDID", "cannot be read"]);
}

#[test]
fn another_model_is_named_once_and_still_lights() {
    let mut guest = holding(&B140XW02, edid::named(0x233c, b"B140XTN02.3\n")).start();
    guest
        .cycle_twice()
        .step(Step::Probe)
        .unblank()
        .capture()
        .assert_lit();
    guest.expect_message(&["found AUO 0x233c B140XTN02.3", "expected B140XW02 V3"]);
    assert_eq!(guest.connector().modes[0].clock_khz, 72_000);
}

#[test]
fn oem_units_and_other_revisions_log_no_warning() {
    for (product, text, shown) in [
        (0x5544, &b"X123Y\x80B141EW5"[..], "AUO 0x5544 B141EW5"),
        (0x5044, b"B141EW05 V0\n", "AUO 0x5044 B141EW05"),
    ] {
        let mut guest = holding(&B141EW05, edid::named(product, text)).start();
        assert_eq!(guest.modeset().status()["edid"], shown);
    }
}
