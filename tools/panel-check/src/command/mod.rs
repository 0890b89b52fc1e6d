// SPDX-License-Identifier: GPL-2.0

//! The command line, and the code that connects the layers below it.

pub(crate) mod options;
pub(crate) mod pipeline;
pub(crate) mod review;
pub(crate) mod setup;
