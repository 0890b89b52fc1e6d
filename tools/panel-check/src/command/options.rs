// SPDX-License-Identifier: GPL-2.0

//! The command line, which is also the library's configuration.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::input::hints::{self, Hints};
use crate::limits::datasheet::Datasheet;
use crate::limits::limit::LogicLevels;
use crate::limits::panels::Panel;
use crate::model::error::Error;
use crate::model::signal::Signal;
use crate::model::wiring::Role;

const AFTER_HELP: &str = "\
A signal S is gpio:N, regulator:NAME, clk:NAME or pwm:CHIP.CHANNEL in a kernel's
trace or log, and a channel's name in a VCD or CSV. A leading ! inverts it.

Exit status: 0 pass, 1 fail, 2 unusable capture or wrong usage, 3 incomplete.

Examples:
  panel-check --dtb board.dtb
  panel-check --on-board
  panel-check --panel b101ew05 --vdd CH1 --video CH2 --backlight CH3 scope.csv
  panel-check --print-limits b101ew05 >mine.toml";

/// The options that a review of a device tree would ignore.
const MEASURING: [&str; 23] = [
    "vdd",
    "video",
    "hpd",
    "backlight",
    "vled",
    "pwm",
    "led_en",
    "dcr",
    "self_test",
    "vdd_rise",
    "vdd_fall",
    "vled_rise",
    "starts_off",
    "svg",
    "file",
    "signals",
    "logic_levels",
    "strict",
    "with",
    "time_unit",
    "sample_interval",
    "columns",
    "spike",
];

/// Judges a capture of a panel's pins against its power sequence.
#[derive(Clone, Debug, clap::Parser)]
#[command(name = "panel-check", version, after_help = AFTER_HELP)]
#[non_exhaustive]
pub struct Options {
    /// The built-in panel whose limits apply
    #[arg(long, ignore_case = true)]
    pub panel: Option<Panel>,
    /// A TOML file with any other panel's limits
    #[arg(long, value_name = "FILE", conflicts_with = "panel")]
    pub limits: Option<PathBuf>,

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

    /// A further supply or pin that the limit file adds, such as avdd=CH4
    #[arg(long = "signal", value_name = "NAME=S", value_parser = named_signal)]
    pub signals: Vec<(String, Signal)>,
    /// The low and high level in volts of every logic signal, or of one, such as pwm=0.5,1.3
    #[arg(long, value_name = "[NAME=]LOW,HIGH", value_parser = logic_levels)]
    pub(crate) logic_levels: Vec<(Option<String>, LogicLevels)>,

    /// For signing off: require VDD, video and the backlight, and exit with 1 unless they pass
    #[arg(long)]
    pub strict: bool,
    /// A further VCD or CSV with other channels of the same acquisition
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// The unit of a CSV's times, such as ms, if the file does not give it
    #[arg(long, value_name = "UNIT", value_parser = hints::time_unit)]
    pub time_unit: Option<f64>,
    /// The time between samples, such as 0.5ms or 2kHz, if the file does not give it
    #[arg(long, value_name = "TIME", value_parser = hints::sample_interval)]
    pub sample_interval: Option<f64>,
    /// A heading to use in place of a CSV's own, such as 'Time (s),VDD,VIDEO'
    #[arg(long, value_name = "NAMES")]
    pub columns: Option<String>,
    /// Ignore a lone pulse of up to this width on a logic signal; 0 judges every change
    #[arg(long, value_name = "US", value_parser = spike)]
    pub spike: Option<f64>,
    /// Print a built-in panel's limits, as a start for --limits
    #[arg(long, value_name = "PANEL", ignore_case = true, exclusive = true)]
    pub print_limits: Option<Panel>,

    /// Review how this compiled device tree wires its panels
    #[arg(long, value_name = "FILE", group = "tree", conflicts_with_all = MEASURING)]
    pub dtb: Option<PathBuf>,
    /// Also check that this kernel .config has the drivers that the tree needs
    #[arg(long, value_name = "FILE", requires = "tree")]
    pub config: Option<PathBuf>,

    /// Blank and unblank this board's display, and judge what its kernel does
    #[arg(long, group = "tree", conflicts_with_all = ["file", "with", "starts_off"])]
    pub on_board: bool,
    /// The panel's device, if the board has several
    #[arg(long, value_name = "NAME", requires = "on_board")]
    pub device: Option<String>,
    /// The panel's connector, such as LVDS-1, if the board has several
    #[arg(long, value_name = "NAME", requires = "on_board")]
    pub connector: Option<String>,
}

impl Options {
    /// The limits that `--limits` or `--panel` names, if either is given.
    pub(crate) fn datasheet(&self) -> Option<Result<Datasheet, Error>> {
        let from_file = self.limits.as_deref().map(Datasheet::read);
        from_file.or_else(|| self.panel.map(Panel::datasheet))
    }

    pub(crate) fn hints(&self) -> Hints {
        Hints {
            path: self.file.clone().filter(|path| path != Path::new("-")),
            time_unit: self.time_unit,
            sample_interval: self.sample_interval,
            columns: self.columns.clone(),
        }
    }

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

fn named_signal(text: &str) -> Result<(String, Signal), &'static str> {
    let (name, signal) = text
        .split_once('=')
        .ok_or("expected a name and a signal, such as avdd=CH4")?;
    Ok((name.into(), signal.parse()?))
}

fn logic_levels(text: &str) -> Result<(Option<String>, LogicLevels), &'static str> {
    let (name, levels) = text
        .split_once('=')
        .map_or((None, text), |(name, levels)| (Some(name), levels));
    let volts = |text: &str| {
        text.trim()
            .parse::<f32>()
            .ok()
            .filter(|volts| (0.0..=60.0).contains(volts))
    };
    let (low, high) = levels
        .split_once(',')
        .map_or((None, None), |(low, high)| (volts(low), volts(high)));
    match low.is_some() && low < high {
        true => Ok((name.map(String::from), LogicLevels { low, high })),
        false => {
            Err("expected a low and a higher high level in volts, such as 0.5,1.3 or pwm=0.5,1.3")
        }
    }
}

fn spike(text: &str) -> Result<f64, &'static str> {
    let micros = text.parse().ok();
    let micros = micros.filter(|micros| (0.0..=1000.0).contains(micros));
    micros.ok_or("expected microseconds from 0 to 1000")
}

fn ramp(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(millis) if (0.0..=10_000.0).contains(&millis) => {
            Ok(Duration::from_nanos((millis * 1e6).round() as u64))
        }
        _ => Err("expected milliseconds from 0 to 10000, such as 2.5"),
    }
}
