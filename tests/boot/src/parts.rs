// SPDX-License-Identifier: GPL-2.0

//! Boards on which mainline's own drivers run the parts around the panel.
//!
//! The drivers are unmodified. The rig models their hardware, from the drivers' sources. A test
//! judges the modelled pin, and not the setting that a driver asked for. `make test` runs one case
//! of each kind. `make test-all` runs the rest, and the same cases with one of mainline's panel
//! drivers as a control.
//!
//! Three behaviours have a stand-in, because the real driver needs too much hardware: a regulator
//! that cannot be read (`qcom-rpmh-regulator`), a PMIC that cuts VDD during sleep, and a PWM whose
//! pin freezes when it is stopped (`pwm-omap-dmtimer`).

mod backlight;
mod pwm_board;
mod pwm_chip;
pub mod tegra;

pub use backlight::BacklightChip;
pub use pwm_board::{PwmBoard, Wiring};
pub use pwm_chip::PwmChip;

use crate::{mainline, Board, Guest, Hpd, Kernel, Panel, Pin};

/// Frees the i.MX6UL's on-chip RAM from 0x902000 on, to serve as the registers of a model.
const SPARE_MEMORY: &str = "&ocram { reg = <0x900000 0x2000>; };";

/// The driver that is bound to the panel.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum PanelDriver {
    /// This project's.
    Auo,
    /// `panel-simple` or `panel-edp`, as a control: it shows that the modelled hardware can work.
    Mainline,
}

impl PanelDriver {
    /// Returns `panel` on the rig's pins and display, with no AUX bus and no HPD.
    pub fn board(self, panel: &'static Panel) -> Board {
        let board = Board::rig(panel, Kernel::Hz100).platform(Hpd::Unwired);
        match self {
            Self::Auo => board,
            Self::Mainline if panel.is_edp() => mainline::panel_edp(board),
            Self::Mainline => mainline::panel_simple(board),
        }
    }
}

/// Returns `board` with `pins` high at boot, as a bootloader leaves them.
pub fn with_high_pins(board: Board, pins: &[Pin]) -> Board {
    let mask = pins.iter().fold(0, |mask, pin| mask | pin.mask());
    board.dts(&format!("&pins {{ test,initial-high = <{mask}>; }};"))
}

/// Returns `board` with VDD and `pins` left on by the bootloader.
pub fn with_splash(board: Board, pins: &[Pin]) -> Board {
    with_high_pins(board, &[&[Pin::Vdd], pins].concat()).dts("&vdd { regulator-boot-on; };")
}

/// Returns whether one of the rig's pins is high now.
pub fn is_high(guest: &mut Guest, pin: Pin) -> bool {
    guest.rig_value("pins/levels") & pin.mask() != 0
}
