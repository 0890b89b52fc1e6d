// SPDX-License-Identifier: GPL-2.0

//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use crate::{Panel, Signal};

const AFTER_HELP: &str = "\
A signal S is gpio:N, regulator:NAME or pwm:CHIP.CHANNEL in an ftrace capture,
and a signal's name in a VCD. A leading ! inverts it.

Exit status: 0 pass, 1 fail, 2 unusable capture or wrong usage.

Example:
  panel-check --panel b101ew05 --vdd gpio:34 --video '!gpio:35' \\
      --backlight gpio:36 /sys/kernel/tracing/trace";

/// Judges a capture of an AU Optronics panel's pins against its power sequence.
#[derive(Clone, Debug, clap::Parser)]
#[command(name = "panel-check", version, after_help = AFTER_HELP)]
pub struct Options {
    /// The panel whose limits apply
    #[arg(long, ignore_case = true)]
    pub panel: Panel,

    /// The logic supply; if repeated, it is on while all are
    #[arg(long, value_name = "S")]
    pub vdd: Vec<Signal>,
    /// On while the source sends video
    #[arg(long, value_name = "S")]
    pub video: Option<Signal>,
    /// eDP hot-plug detect
    #[arg(long, value_name = "S")]
    pub hpd: Option<Signal>,
    /// An external backlight; if repeated, it is on while all are
    #[arg(long, value_name = "S")]
    pub backlight: Vec<Signal>,
    /// The supply of the panel's own LED driver
    #[arg(long, value_name = "S")]
    pub vled: Option<Signal>,
    /// The PWM input of the panel's own LED driver
    #[arg(long, value_name = "S")]
    pub pwm: Option<Signal>,
    /// The enable input of the panel's own LED driver
    #[arg(long, value_name = "S")]
    pub led_en: Option<Signal>,
    /// DCR_EN or DBC_EN
    #[arg(long, value_name = "S")]
    pub dcr: Option<Signal>,
    /// The self-test input
    #[arg(long, value_name = "S")]
    pub self_test: Option<Signal>,

    /// Time from the VDD edge to a valid rail [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vdd_rise: Option<Duration>,
    /// Time from the VDD edge to a dead rail [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vdd_fall: Option<Duration>,
    /// Time from the VLED edge to a valid rail [default: the slowest legal]
    #[arg(long, value_name = "MS", value_parser = ramp)]
    pub vled_rise: Option<Duration>,
    /// Take every signal as off when an ftrace capture starts
    #[arg(long)]
    pub starts_off: bool,

    /// Print JSON instead of the table
    #[arg(long)]
    pub json: bool,
    /// Also write a timing diagram
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// An ftrace capture, a console log or a VCD; - or nothing reads standard input
    pub file: Option<PathBuf>,
}

fn ramp(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(millis) if (0.0..=10_000.0).contains(&millis) => {
            Ok(Duration::from_nanos((millis * 1e6).round() as u64))
        }
        _ => Err("expected milliseconds from 0 to 10000, such as 2.5"),
    }
}
