// SPDX-License-Identifier: GPL-2.0

//! How a panel is wired.

use crate::{device_tree::byte_string, edid, DisplayDriver, Guest, Kernel, Panel};
use std::path::PathBuf;

/// The board's signals, numbered by their GPIO line.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Pin {
    /// Switches the regulator for VDD.
    Vdd,
    /// For a test's `enable-gpios`.
    Switch,
    /// High while the link carries video.
    Video,
    /// The enable pin of the external backlight.
    Backlight,
    /// Switches the regulator for VLED.
    Vled,
    /// LED_EN.
    LedEnable,
    /// For a test's `dcr-gpios`.
    Dcr,
    /// For a test's `self-test-gpios`.
    SelfTest,
    /// The input that the driver polls.
    HpdInput,
    /// The true edges of HPD.
    Hpd,
    /// For a test's further regulator.
    Spare,
    /// The PWM. In a capture it is on while the duty is not zero.
    Pwm,
}

impl Pin {
    pub(crate) const ALL: [Self; 12] = [
        Self::Vdd,
        Self::Switch,
        Self::Video,
        Self::Backlight,
        Self::Vled,
        Self::LedEnable,
        Self::Dcr,
        Self::SelfTest,
        Self::HpdInput,
        Self::Hpd,
        Self::Spare,
        Self::Pwm,
    ];

    /// Returns its bit in the rig's masks.
    pub fn mask(self) -> u32 {
        1 << self as u32
    }
}

/// What provides the GPIOs and the PWM.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Pins {
    /// The i.MX6UL's GPIO1, and `pwm-gpio`.
    Soc,
    /// The test rig, which can fail, start high, and model HPD.
    Rig,
    /// A PCA9554 for the first eight, and `pwm-gpio` on the SoC.
    Expander,
}

impl Pins {
    /// Returns the number under which `pin` is traced.
    pub(crate) fn gpio(self, pin: Pin) -> u32 {
        let base = match self {
            Self::Rig => 900,
            Self::Expander if pin != Pin::Pwm => 576,
            Self::Soc | Self::Expander => 512,
        };
        base + pin as u32
    }
}

/// What makes the video.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Controller {
    /// The i.MX6UL's LCDIF, through `lvds-encoder` or the rig's eDP controller.
    Lcdif,
    /// The rig's display.
    Rig,
    /// The same, but it stops its video at suspend and shutdown without telling the panel.
    Forgetful,
    /// One of mainline's drivers on modelled hardware; see [`DisplayDriver::board`].
    Mainline(DisplayDriver),
}

/// How the backlight is wired.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Backlight {
    /// To `pwm-backlight`.
    External,
    /// To the panel's built-in LED driver, with a PWM and these further pins.
    BuiltIn {
        /// Whether there is a `vled-supply`.
        vled: bool,
        /// Whether there are `led-enable-gpios`.
        enable: bool,
    },
    /// Not at all.
    Absent,
}

impl Backlight {
    /// All three pins of the panel's LED driver.
    pub const BUILT_IN: Self = Self::BuiltIn {
        vled: true,
        enable: true,
    };
    /// The PWM alone.
    pub const PWM_ONLY: Self = Self::BuiltIn {
        vled: false,
        enable: false,
    };

    /// Returns the pin that goes on last, and so switches the backlight on.
    pub fn last_pin(self) -> Pin {
        *self.pins().last().expect("the board has no backlight")
    }

    /// Returns the backlight's pins, in the order in which they go on.
    pub fn pins(self) -> Vec<Pin> {
        match self {
            Self::Absent => vec![],
            Self::External => vec![Pin::Backlight],
            Self::BuiltIn { vled, enable } => {
                let pins = [
                    vled.then_some(Pin::Vled),
                    Some(Pin::Pwm),
                    enable.then_some(Pin::LedEnable),
                ];
                pins.into_iter().flatten().collect()
            }
        }
    }
}

/// Where an eDP panel's HPD goes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Hpd {
    /// Nowhere, which is also so for LVDS.
    Unwired,
    /// To `hpd-gpios`.
    Gpio,
    /// To the eDP controller.
    Controller,
}

/// A board with one panel. Its fields are there to be changed before it boots.
#[derive(Clone, Debug)]
pub struct Board {
    /// The panel that is connected.
    pub panel: &'static Panel,
    /// The kernel to boot.
    pub kernel: Kernel,
    /// A `panel_auo.ko` to use instead of this checkout's.
    pub driver: Option<PathBuf>,
    /// See [`Pins`].
    pub pins: Pins,
    /// See [`Controller`].
    pub controller: Controller,
    /// See [`Backlight`].
    pub backlight: Backlight,
    /// Whether the PWM pin is active low.
    pub inverted_pwm: bool,
    /// Whether the panel is the child of the rig's eDP controller, not a platform device.
    pub aux_bus: bool,
    /// See [`Hpd`].
    pub hpd: Hpd,
    /// What the panel's EEPROM holds, on the AUX channel or else on `&i2c1`.
    pub edid: Option<Vec<u8>>,
    /// Device tree source that is read last. It can refer to `&panel`, `&vdd`, `&vled`, `&pins`,
    /// `&backlight`, `&display` and `&source`, which is the LVDS encoder or the eDP controller.
    /// `GPIO(Dcr)` stands for a [`Pin`]'s specifier.
    pub overrides: String,
    /// More for the kernel's command line.
    pub command_line: &'static str,
    /// More for QEMU's, such as `-device` and a part.
    pub qemu_arguments: Vec<String>,
    /// No snapshot is saved of such a board, since each takes many megabytes.
    pub is_booted_once: bool,
}

impl Board {
    /// The panel on the LCDIF with an external backlight: LVDS through mainline's drivers alone,
    /// eDP on the rig's eDP controller.
    pub fn new(panel: &'static Panel) -> Self {
        let is_edp = panel.is_edp();
        Self {
            panel,
            kernel: Kernel::Hz100,
            driver: None,
            pins: if is_edp { Pins::Rig } else { Pins::Soc },
            controller: Controller::Lcdif,
            backlight: Backlight::External,
            inverted_pwm: false,
            aux_bus: is_edp,
            hpd: if is_edp {
                Hpd::Controller
            } else {
                Hpd::Unwired
            },
            edid: edid::of(panel).filter(|_| is_edp),
            overrides: String::new(),
            command_line: "",
            qemu_arguments: Vec::new(),
            is_booted_once: false,
        }
    }

    /// The panel on the rig's pins and display, which every kernel has.
    pub fn rig(panel: &'static Panel, kernel: Kernel) -> Self {
        Self {
            kernel,
            pins: Pins::Rig,
            controller: Controller::Rig,
            ..Self::new(panel)
        }
    }

    /// Takes an eDP panel off the AUX bus.
    pub fn platform(self, hpd: Hpd) -> Self {
        Self {
            aux_bus: false,
            hpd,
            edid: None,
            ..self
        }
    }

    /// Puts the pins on [`Pins::Expander`].
    pub fn on_expander(mut self) -> Self {
        let device = "pca9554,bus=i2c-bus.0,address=0x20";
        self.qemu_arguments
            .extend(["-device", device].map(str::to_owned));
        Self {
            pins: Pins::Expander,
            ..self
        }
    }

    /// Sets [`Self::kernel`].
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets [`Self::backlight`].
    pub fn backlight(self, backlight: Backlight) -> Self {
        Self { backlight, ..self }
    }

    /// Uses all three pins of the panel's built-in LED driver, if it has one.
    pub fn built_in_backlight_if_any(self) -> Self {
        match self.panel.led_driver_delay {
            Some(_) => self.backlight(Backlight::BUILT_IN),
            None => self,
        }
    }

    /// Adds the panel's EDID on an I2C bus of the rig, which answers only while `pin` is high.
    pub fn eeprom_powered_by(self, pin: Pin) -> Self {
        let edid = edid::of(self.panel).expect("the panel has no EDID");
        self.panel_has("ddc-i2c-bus = <&ddc>;").dts(&format!(
            r#"/ {{ ddc: ddc {{
                compatible = "test,rig-i2c";
                test,edid = {};
                test,powered-by = <{}>;
            }}; }};"#,
            byte_string(&edid),
            pin as u32
        ))
    }

    /// Adds to [`Self::overrides`].
    pub fn dts(mut self, source: &str) -> Self {
        self.overrides += source;
        self.overrides += "\n";
        self
    }

    /// Adds to the panel's node.
    pub fn panel_has(self, properties: &str) -> Self {
        self.dts(&format!("&panel {{ {properties} }};"))
    }

    /// Boots, with no driver's module loaded.
    pub fn boot(&self) -> Guest {
        Guest::boot(self)
    }

    /// Boots, loads the drivers by modalias, and opens the card.
    pub fn start(&self) -> Guest {
        let mut guest = self.boot();
        guest.load_drivers().open();
        guest
    }
}
