// SPDX-License-Identifier: GPL-2.0

//! Writes a report as a table or as a diagram. The JSON is the report's own `Serialize`.

pub(crate) mod diagram;
mod table;
