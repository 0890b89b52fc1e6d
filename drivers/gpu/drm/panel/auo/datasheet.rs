// SPDX-License-Identifier: GPL-2.0

//! The models as constant data, with their types and compile-time checks.

pub(crate) mod model;
pub(crate) mod models;
pub(crate) mod timing;
pub(crate) mod units;
