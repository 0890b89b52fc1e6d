// SPDX-License-Identifier: GPL-2.0

//! The options that name the panel, its signals and the output.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::limits::panels::Panel;
use crate::model::signal::Signal;
use crate::model::wiring::Role;

/// The options of [`check`](crate::check), for a built-in panel.
pub type Options = Arguments<Panel>;

/// The options that all of the crate's entry points take. `P` names the panel.
// Users build this field by field, so a further option goes into `Request`.
#[derive(Clone, Debug, clap::Parser)]
#[command(name = "panel-check", version, about, long_about = None)]
pub struct Arguments<P: Args> {
    /// The panel whose limits apply
    #[command(flatten)]
    pub panel: P,

    /// The logic supply; if repeated, the supply is on while all of the signals are on
    #[arg(long, value_name = "S")]
    pub vdd: Vec<Signal>,
    /// A signal that is on while video is sent, such as a clock or a sync
    #[arg(long, value_name = "S")]
    pub video: Option<Signal>,
    /// eDP hot-plug detect
    #[arg(long, value_name = "S")]
    pub hpd: Option<Signal>,
    /// An external backlight; if repeated, the backlight is on while all of the signals are on
    #[arg(long, value_name = "S")]
    pub backlight: Vec<Signal>,
    /// The supply of the panel's built-in LED driver
    #[arg(long, value_name = "S")]
    pub vled: Option<Signal>,
    /// The PWM input of the panel's built-in LED driver
    #[arg(long, value_name = "S")]
    pub pwm: Option<Signal>,
    /// The enable input of the panel's built-in LED driver
    #[arg(long, value_name = "S")]
    pub led_en: Option<Signal>,
    /// The DCR_EN or DBC_EN input
    #[arg(long, value_name = "S")]
    pub dcr: Option<Signal>,
    /// The self-test input
    #[arg(long, value_name = "S")]
    pub self_test: Option<Signal>,

    /// Time from the VDD edge until the rail is at 90 % [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vdd_rise: Option<Duration>,
    /// Time from the VDD edge until the rail is under 10 % [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vdd_fall: Option<Duration>,
    /// Time from the VLED edge until the rail is at 90 % [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vled_rise: Option<Duration>,
    /// Take every signal as off when the capture starts
    #[arg(long)]
    pub starts_off: bool,

    /// Print JSON instead of the table
    #[arg(long)]
    pub json: bool,
    /// Also write a timing diagram
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// A kernel's trace or log, a VCD or a CSV; - or nothing reads standard input
    pub file: Option<PathBuf>,
}

impl<P: Args> Arguments<P> {
    pub(crate) fn signals(&self, role: Role) -> &[Signal] {
        match role {
            Role::Vdd => &self.vdd,
            Role::Hpd => self.hpd.as_slice(),
            Role::Video => self.video.as_slice(),
            Role::Dcr => self.dcr.as_slice(),
            Role::SelfTest => self.self_test.as_slice(),
            Role::Vled => self.vled.as_slice(),
            Role::Pwm => self.pwm.as_slice(),
            Role::LedEn => self.led_en.as_slice(),
            Role::Backlight => &self.backlight,
            Role::BacklightLit | Role::BacklightActive | Role::Further(_) => &[],
        }
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn add(&mut self, role: Role, signal: Signal) {
        match role {
            Role::Vdd => self.vdd.push(signal),
            Role::Hpd => self.hpd = Some(signal),
            Role::Video => self.video = Some(signal),
            Role::Dcr => self.dcr = Some(signal),
            Role::SelfTest => self.self_test = Some(signal),
            Role::Vled => self.vled = Some(signal),
            Role::Pwm => self.pwm = Some(signal),
            Role::LedEn => self.led_en = Some(signal),
            Role::Backlight => self.backlight.push(signal),
            // No property of a device tree stands for these roles.
            Role::BacklightLit | Role::BacklightActive | Role::Further(_) => {}
        }
    }
}

#[derive(Args)]
struct BuiltIn {
    /// The panel whose limits apply
    #[arg(long, ignore_case = true)]
    panel: Panel,
}

impl FromArgMatches for Panel {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(BuiltIn::from_arg_matches(matches)?.panel)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = matches.get_one("panel").copied().unwrap_or(*self);
        Ok(())
    }
}

impl Args for Panel {
    fn augment_args(command: Command) -> Command {
        BuiltIn::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        BuiltIn::augment_args_for_update(command)
    }
}

fn ramp(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(millis) if (0.0..=10_000.0).contains(&millis) => {
            Ok(Duration::from_nanos((millis * 1e6).round() as u64))
        }
        _ => Err("expected milliseconds from 0 to 10000, such as 2.5"),
    }
}
