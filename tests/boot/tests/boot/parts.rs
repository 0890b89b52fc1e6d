// SPDX-License-Identifier: GPL-2.0

//! The driver above mainline's own backlight, PWM, GPIO and bus drivers, on modelled hardware.

mod scenarios;

// One file for each of the design's rules for real hardware.
mod foreign_devices;
mod latest_edge;
mod no_trial_settings;
mod optional_parts;
mod write_anyway;

mod board_nodes;
mod matrix;
mod pwm_quirks;
