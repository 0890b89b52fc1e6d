// SPDX-License-Identifier: GPL-2.0

//! Tests of panel-check through its library and its command, on made-up captures.

mod accounting;
mod board;
mod command;
mod csv;
mod csv_channels;
mod csv_times;
mod cycle;
mod datasheets;
mod diagram;
mod disturbances;
mod exports;
mod ftrace;
mod fuzzed;
mod hpd;
mod incomplete;
mod kernel;
mod limits;
mod limits_file;
mod partial;
mod properties;
mod pwm;
mod random_board;
mod random_sequences;
mod script;
mod sequence;
mod shapes;
mod signals;
#[path = "../support/sigrok.rs"]
mod sigrok;
mod thresholds;
mod vcd;
mod volts;
