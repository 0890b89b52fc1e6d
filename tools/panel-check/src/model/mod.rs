// SPDX-License-Identifier: GPL-2.0

//! The types that every layer shares: time, signals, samples, results and errors.

pub(crate) mod check;
pub(crate) mod error;
pub(crate) mod remark;
pub(crate) mod sample;
pub(crate) mod signal;
pub(crate) mod text;
pub(crate) mod time;
pub(crate) mod wiring;
