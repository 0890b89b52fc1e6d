// SPDX-License-Identifier: GPL-2.0

//! Boards for mainline's display drivers, on the hardware that the rig models.

mod device_tree;

pub(crate) use device_tree::source;

use crate::{datasheet::*, Board, Controller, Guest, Hpd, Pins};

/// A real driver that calls the panel.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum DisplayDriver {
    /// The i.MX8MP's LVDS bridge, behind the LCDIF.
    FslLdb,
    /// QEMU's Exynos4210, with the panel on FIMD's parallel output.
    ExynosFimd,
    /// A bridge from RGB to eDP, behind the LCDIF.
    Anx6345,
    /// A bridge from DSI to eDP, with the panel on its AUX bus.
    Sn65dsi86,
}

impl DisplayDriver {
    /// Every one.
    pub const ALL: [Self; 4] = [
        Self::FslLdb,
        Self::ExynosFimd,
        Self::Anx6345,
        Self::Sn65dsi86,
    ];

    /// Returns what `make demo` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::FslLdb => "fsl-ldb",
            Self::ExynosFimd => "exynos-fimd",
            Self::Anx6345 => "anx6345",
            Self::Sn65dsi86 => "ti-sn65dsi86",
        }
    }

    /// Returns the panel that it is shown with.
    pub fn usual_panel(self) -> &'static Panel {
        match self {
            Self::FslLdb => &M240HVN02,
            Self::ExynosFimd => &B101EW05,
            Self::Anx6345 | Self::Sn65dsi86 => &B140HTT01,
        }
    }

    /// Returns the panels that it has the links for.
    pub fn panels(self) -> Vec<&'static Panel> {
        let has_links = |panel: &&Panel| match self {
            Self::FslLdb => !panel.is_edp(),
            Self::ExynosFimd => !panel.is_edp() && !panel.is_dual_link,
            Self::Anx6345 | Self::Sn65dsi86 => panel.is_edp(),
        };
        ALL.into_iter().filter(has_links).collect()
    }

    /// Returns the checks that its order of calls fails, whatever drives the panel.
    pub fn breaks(self) -> &'static [&'static str] {
        match self {
            Self::FslLdb | Self::Sn65dsi86 => &[],
            // It starts video before it prepares the panel.
            Self::ExynosFimd => &["video-while-unpowered"],
            // It prepares the panel as it probes, and the panel is enabled for longer than video.
            Self::Anx6345 => &["vdd-to-video", "order"],
        }
    }

    /// Returns its board with its usual panel.
    pub fn board(self) -> Board {
        self.board_for(self.usual_panel())
    }

    /// Returns its board with one of [`Self::panels`], and an external backlight.
    pub fn board_for(self, panel: &'static Panel) -> Board {
        Board {
            pins: Pins::Rig,
            controller: Controller::Mainline(self),
            aux_bus: self == Self::Sn65dsi86,
            // Whatever the panel's node says, HPD goes to the chip and is checked.
            hpd: match panel.is_edp() {
                true => Hpd::Controller,
                false => Hpd::Unwired,
            },
            command_line: match self {
                // Each frame interrupt makes QEMU draw the screen, so they stop when not needed.
                Self::ExynosFimd => "drm.vblankoffdelay=1 mem=256M",
                _ => "",
            },
            ..Board::new(panel)
        }
    }

    /// Boots one of its boards, and queues loading the hardware, but no driver.
    pub fn boot(self, board: &Board) -> Guest {
        let mut guest = board.boot();
        if self == Self::Anx6345 {
            // mxsfb says this of that bridge, whatever the panel.
            guest
                .tolerate("Bridge does not provide bus format")
                .tolerate("Please fix bridge driver");
        }
        guest.sh("modprobe panel_rig");
        guest
    }
}

impl Board {
    pub(crate) fn is_exynos(&self) -> bool {
        self.controller == Controller::Mainline(DisplayDriver::ExynosFimd)
    }

    /// Returns what `modetest` calls the card.
    pub fn card(&self) -> &'static str {
        match self.controller {
            _ if self.is_exynos() => "exynos",
            Controller::Rig | Controller::Forgetful => "rig-display",
            _ => "mxsfb-drm",
        }
    }
}
