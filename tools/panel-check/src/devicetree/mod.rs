// SPDX-License-Identifier: GPL-2.0

//! A device tree in memory, and what its references mean.
//!
//! Nothing here knows about panels. Any property can be missing or malformed, and any chain of
//! references can be a loop.

mod blob;
mod graph;
mod live;
mod reference;
mod regulator;
mod tree;

pub use graph::Endpoint;
pub use reference::{Gpio, Pwm, Reference};
pub use tree::{Node, Tree};
