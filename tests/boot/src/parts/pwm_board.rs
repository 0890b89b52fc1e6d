// SPDX-License-Identifier: GPL-2.0

//! A board whose backlight is dimmed by a real PWM driver, and a capture of that PWM's pin.

use super::{pwm_chip::Registers, with_splash, PanelDriver, PwmChip};
use crate::{Backlight, Board, Capture, Guest, Panel, Pin};

/// Which driver uses the PWM.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Wiring {
    /// This project's driver, through the panel's `pwms`, with these further pins.
    Pwms(Backlight),
    /// `pwm-backlight`, with no enable pin, below this panel driver.
    PwmBacklight(PanelDriver),
}

/// A panel and a PWM. The fields are there to be changed before it starts.
#[derive(Clone, Copy, Debug)]
pub struct PwmBoard {
    /// The panel.
    pub panel: &'static Panel,
    /// The PWM controller.
    pub chip: PwmChip,
    /// See [`Wiring`].
    pub wiring: Wiring,
    /// The rate of the controller's clock.
    pub clock_hz: u32,
    /// The period in the device tree.
    pub period_ns: u32,
    /// Whether the pin is active low.
    pub inverted: bool,
    /// The duty of the bootloader's picture, if there is one.
    pub splash_duty: Option<f64>,
}

impl PwmBoard {
    /// Starts from cold, with the controller's usual clock and a period of 1 ms.
    pub fn new(panel: &'static Panel, chip: PwmChip, wiring: Wiring) -> Self {
        Self {
            panel,
            chip,
            wiring,
            clock_hz: chip.clock_hz(),
            period_ns: 1_000_000,
            inverted: false,
            splash_duty: None,
        }
    }

    /// Sets [`Self::splash_duty`].
    pub fn with_splash(self, duty: f64) -> Self {
        Self {
            splash_duty: Some(duty),
            ..self
        }
    }

    /// Boots, loads the drivers and opens the card.
    pub fn start(&self) -> Guest {
        self.board().start()
    }

    /// Returns all that the pins have done. [`Pin::Pwm`] and the PWM's settings are what the
    /// modelled registers put on the pin, and not what a driver asked for.
    pub fn capture(&self, guest: &mut Guest) -> Capture {
        let text = guest.capture().text;
        let mut lines = Vec::new();
        let mut last_setting = String::new();
        for line in text.lines().filter(|line| !line.contains(" pwm_")) {
            let Some((stamp, state)) = line.split_once(": 0: registers: ") else {
                lines.push(line.to_owned());
                continue;
            };
            let setting = self.setting(state);
            if setting != last_setting {
                lines.push(format!("{stamp}: pwm_apply: pwmchip0.0: {setting} err=0"));
            }
            last_setting = setting;
        }
        Capture::new(
            &self.board().backlight(self.backlight()),
            lines.join("\n") + "\n",
        )
    }

    /// Returns the fraction of the time for which the pin is active, once it has settled.
    pub fn duty(&self, guest: &mut Guest) -> f64 {
        let settings = self.capture(guest.sleep(20)).pwm_settings();
        settings.last().map_or(0.0, |setting| setting.duty())
    }

    /// Returns the pins that make light.
    pub fn backlight(&self) -> Backlight {
        match self.wiring {
            Wiring::Pwms(backlight) => backlight,
            Wiring::PwmBacklight(_) => Backlight::PWM_ONLY,
        }
    }

    /// Turns what the model traced into the fields of a `pwm_apply` event for the active level.
    fn setting(&self, traced: &str) -> String {
        let (has_clock, hex) = traced.split_once(' ').unwrap();
        let bytes = hex::decode(hex).unwrap();
        let word = |index: usize| u32::from_le_bytes(bytes[index * 4..][..4].try_into().unwrap());
        let registers: Registers = std::array::from_fn(word);

        let wave = self.chip.wave(&registers).filter(|_| has_clock == "1");
        let nanos = |cycles| u64::from(cycles) * 1_000_000_000 / u64::from(self.clock_hz);
        let (period, active) = match wave {
            Some(wave) if self.inverted => (nanos(wave.period), nanos(wave.period - wave.high)),
            Some(wave) => (nanos(wave.period), nanos(wave.high)),
            // A steady level has no period, so any legal one will do.
            None if self.chip.rests_high() == Some(!self.inverted) => (1_000_000, 1_000_000),
            None => (1_000_000, 0),
        };
        let enabled = u8::from(wave.is_some() || active > 0);
        format!("period={period} duty_cycle={active} polarity=0 enabled={enabled}")
    }

    /// Returns the board, for a test that adds to it.
    pub fn board(&self) -> Board {
        let pwms = match self.chip {
            // The display's PWM. This binding has no cell for the period.
            PwmChip::CrosEc => "pwms = <&real_pwm 1>;".to_owned(),
            _ => {
                let flags = u8::from(self.inverted);
                format!("pwms = <&real_pwm 0 {} {flags}>;", self.period_ns)
            }
        };
        let board = match self.wiring {
            Wiring::Pwms(backlight) => {
                let board = PanelDriver::Auo.board(self.panel);
                board.backlight(backlight).panel_has(&pwms)
            }
            Wiring::PwmBacklight(driver) => driver.board(self.panel).dts(&format!(
                "&backlight {{ {pwms} /delete-property/ enable-gpios; brightness-levels = <0 1 4>; }};"
            )),
        };

        let (registers, clock) = match self.splash_duty {
            Some(duty) => (
                self.chip.running_at(duty, self.clock_hz),
                "test,clock-running;",
            ),
            None => (self.chip.after_reset(), ""),
        };
        let registers = registers.map(|register| register.to_string()).join(" ");
        let nodes = self.chip.nodes(&format!(
            "clock-frequency = <{}>; test,registers = <{registers}>; {clock}",
            self.clock_hz
        ));
        let board = board
            .dts(super::SPARE_MEMORY)
            .dts(&format!("/ {{ {nodes} }};"));
        match self.splash_duty {
            Some(_) => self.lit_by_bootloader(board),
            None => board,
        }
    }

    fn lit_by_bootloader(&self, board: Board) -> Board {
        let mut pins = self.backlight().pins();
        pins.retain(|pin| *pin != Pin::Pwm);
        match pins.contains(&Pin::Vled) {
            true => with_splash(board, &pins).dts("&vled { regulator-boot-on; };"),
            false => with_splash(board, &pins),
        }
    }
}
