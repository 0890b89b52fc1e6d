// SPDX-License-Identifier: GPL-2.0

//! Reading device tree properties, with one message for each that is wrong.

use crate::{
    datasheet::units::Range,
    kapi::{
        cstr,
        driver_core::{
            device::probe_error,
            fwnode, //
        }, //
    }, //
};
use core::{
    ffi::CStr,
    ptr, //
};
use kernel::{
    device::{
        property::FwNode,
        Bound,
        Device, //
    },
    fmt,
    prelude::*,
    str::CString, //
};

/// The size of a device tree cell.
const CELL: usize = size_of::<u32>();

/// The panel's node, or one below it, during probe.
pub(crate) struct Node<'a> {
    pub(crate) dev: &'a Device<Bound>,
    pub(crate) fwnode: &'a FwNode,
}

impl Node<'_> {
    /// Reports a fault that the probe can work around.
    pub(crate) fn warn(&self, property: &CStr, problem: &dyn fmt::Display) {
        let property = cstr::display(property);
        dev_warn!(self.dev, "{}: {}: {}\n", self.fwnode, property, problem);
    }

    /// Reports a fault that defers the probe or keeps the panel off, and returns `error`.
    pub(crate) fn fail(&self, property: &CStr, error: Error, problem: &dyn fmt::Display) -> Error {
        let property = cstr::display(property);
        probe_error(
            self.dev,
            error,
            fmt!("{}: {}: {}", self.fwnode, property, problem),
        )
    }

    /// Reports that what `property` refers to could not be had, and returns `error`.
    pub(crate) fn unavailable(&self, property: &CStr, error: Error) -> Error {
        if error == EPROBE_DEFER {
            self.fail(property, error, &"waiting for its provider")
        } else {
            self.fail(property, error, &fmt!("cannot be obtained: {:?}", error))
        }
    }

    /// Reports that the probe goes on without what `property` refers to.
    pub(crate) fn do_without(&self, property: &CStr, error: Error) {
        self.warn(property, &fmt!("cannot be obtained: {:?}; ignored", error));
    }

    pub(crate) fn has(&self, property: &CStr) -> bool {
        fwnode::has(self.fwnode, property)
    }

    /// Returns whether `property` is exactly `cells` cells long.
    pub(crate) fn has_cells(&self, property: &CStr, cells: usize) -> bool {
        fwnode::length(self.fwnode, property) == Ok(cells.saturating_mul(CELL))
    }

    /// Returns whether the boolean `property` is set.
    pub(crate) fn flag(&self, property: &CStr) -> bool {
        let is_set = self.has(property);
        if is_set && fwnode::length(self.fwnode, property).unwrap_or(0) != 0 {
            self.warn(property, &"takes no value; treated as set");
        }
        is_set
    }

    /// Returns the optional `property`, ignoring one that is not a number within `range`.
    pub(crate) fn number(&self, property: &CStr, range: Range) -> Option<u32> {
        let Range { min, max } = range;
        match fwnode::read_u32(self.fwnode, property) {
            Some(value) if range.contains(value) => return Some(value),
            Some(value) => self.warn(property, &fmt!("{value} is outside {min}..{max}; ignored")),
            None if self.has(property) => self.warn(property, &"is not a number; ignored"),
            None => {}
        }
        None
    }

    /// Returns the optional `property`, ignoring one that is not a string.
    pub(crate) fn string(&self, property: &CStr) -> Result<Option<CString>> {
        match fwnode::read_string(self.fwnode, property) {
            Ok(string) => return Ok(Some(string)),
            Err(ENOMEM) => return Err(self.unavailable(property, ENOMEM)),
            Err(_) if self.has(property) => self.warn(property, &"is not a string; ignored"),
            Err(_) => {}
        }
        Ok(None)
    }

    /// Returns whether `property` names a node that is disabled.
    pub(crate) fn names_disabled_node(&self, property: &CStr) -> bool {
        fwnode::reference(self.fwnode, property).is_ok_and(|it| !fwnode::is_available(&it))
    }

    /// Returns whether another enabled node has `property` too, and names the same provider.
    pub(crate) fn shares_provider(&self, property: &CStr) -> bool {
        let Ok(provider) = fwnode::reference(self.fwnode, property) else {
            return false;
        };
        let mut is_shared = false;
        fwnode::for_each_with_property(property, |other| {
            is_shared |= !ptr::eq(other, self.fwnode)
                && fwnode::is_available(other)
                && fwnode::reference(other, property).is_ok_and(|it| ptr::eq(&*it, &*provider));
        });
        is_shared
    }
}
