// SPDX-License-Identifier: GPL-2.0

//! Tests of panel-check through its library and its command, on made-up captures.

mod command;
mod diagram;
mod ftrace;
mod hpd;
mod limits;
mod partial;
mod properties;
mod pwm;
mod script;
mod sequence;
mod vcd;
