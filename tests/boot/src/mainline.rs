// SPDX-License-Identifier: GPL-2.0

//! A board's panel node, rewritten for one of mainline's drivers.
//!
//! None of them knows these panels, so each gets the entry whose delays are nearest.

use crate::{edid, Board, Guest};

/// B101EW05 V3's mode, size and format, as `panel-lvds` needs them.
const B101EW05: &str = r#"
    width-mm = <217>;
    height-mm = <136>;
    data-mapping = "jeida-18";
    panel-timing {
        clock-frequency = <71200000>;
        hactive = <1280>; hfront-porch = <8>; hsync-len = <10>; hback-porch = <166>;
        vactive = <800>; vfront-porch = <3>; vsync-len = <1>; vback-porch = <4>;
    };"#;

/// The same for M240HVN02.1.
const M240HVN02: &str = r#"
    width-mm = <531>;
    height-mm = <299>;
    data-mapping = "vesa-24";
    panel-timing {
        clock-frequency = <142400000>;
        hactive = <1920>; hfront-porch = <60>; hsync-len = <60>; hback-porch = <60>;
        vactive = <1080>; vfront-porch = <20>; vsync-len = <10>; vback-porch = <20>;
    };"#;

/// For B101EW05 V3 or M240HVN02.1. This driver has no delays.
pub fn panel_lvds(board: Board) -> Board {
    let properties = match board.panel.id {
        "b101ew05" => B101EW05,
        "m240hvn02" => M240HVN02,
        _ => panic!("there is no panel-lvds node for {}", board.panel.name),
    };
    board.panel_has(&format!(r#"compatible = "panel-lvds"; {properties}"#))
}

/// For B101EW05 V3, whose 200, 200 and 500 ms this entry shares.
pub fn panel_simple(board: Board) -> Board {
    board.panel_has(r#"compatible = "auo,b116xw03";"#)
}

/// For B140HTT01.0, whose 200, 50 and 500 ms this entry shares.
pub fn panel_edp(board: Board) -> Board {
    board.panel_has(r#"compatible = "auo,b116xa01";"#)
}

/// Boots `board` with the generic `edp-panel`, and queues loading the drivers.
///
/// `panel-edp` has no entry for these panels and logs a backtrace, which is accepted.
pub fn load_unknown_edp_panel(board: &Board) -> Guest {
    let board = board.clone().panel_has(r#"compatible = "edp-panel";"#);
    let mut guest = board.boot();
    guest
        .tolerate_backtrace("panel-edp.c")
        .tolerate("Unknown panel")
        .load_drivers();
    guest
}

/// For B140HTT01.0 with its own modes, from an EDID that has the product code of B140HTN02.0.
/// That entry's delays are the same as above.
pub fn generic_panel_edp(mut board: Board) -> Board {
    let bytes = board.edid.as_mut().expect("edp-panel needs an EDID");
    bytes[10..12].copy_from_slice(&0x203d_u16.to_le_bytes());
    edid::seal(bytes);
    board.panel_has(r#"compatible = "edp-panel"; hpd-absent-delay-ms = <200>;"#)
}
