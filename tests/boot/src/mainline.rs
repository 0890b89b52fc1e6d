// SPDX-License-Identifier: GPL-2.0

//! A board's panel node, rewritten for one of mainline's drivers.
//!
//! None of them knows these panels, so each gets the entry whose delays are nearest.

use crate::Board;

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

/// For B101EW05 V3. This driver has no delays.
pub fn panel_lvds(board: Board) -> Board {
    board.panel_has(&format!(r#"compatible = "panel-lvds"; {B101EW05}"#))
}

/// For B101EW05 V3, whose 200, 200 and 500 ms this entry shares.
pub fn panel_simple(board: Board) -> Board {
    board.panel_has(r#"compatible = "auo,b116xw03";"#)
}

/// For B140HTT01.0, whose 200, 50 and 500 ms this entry shares.
pub fn panel_edp(board: Board) -> Board {
    board.panel_has(r#"compatible = "auo,b116xa01";"#)
}
