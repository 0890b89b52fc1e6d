// SPDX-License-Identifier: GPL-2.0

//! Reading device tree properties, with one message for each that is wrong.

use crate::{
    datasheet::units::Range,
    kapi::{
        cstr,
        device::probe_error,
        fwnode, //
    }, //
};
use core::ffi::CStr;
use kernel::{
    device::{
        property::FwNode,
        Bound,
        Device, //
    },
    fmt,
    prelude::*,
    str::CString,
    sync::aref::ARef, //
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

    /// Reports a fault that ends or defers the probe, and returns `error`.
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

    /// Like [`Self::unavailable`], for a part that the picture does not need.
    ///
    /// Returns `Ok` if the part is faulty, so that the probe goes on without it.
    pub(crate) fn do_without(&self, property: &CStr, error: Error) -> Result {
        if error == EPROBE_DEFER || error == ENOMEM {
            return Err(self.unavailable(property, error));
        }
        self.warn(property, &fmt!("cannot be obtained: {:?}; ignored", error));
        Ok(())
    }

    pub(crate) fn has(&self, property: &CStr) -> bool {
        fwnode::has(self.fwnode, property)
    }

    /// Returns whether `property` is exactly `cells` cells long.
    pub(crate) fn has_cells(&self, property: &CStr, cells: usize) -> bool {
        fwnode::length(self.fwnode, property) == Ok(cells.saturating_mul(CELL))
    }

    /// Returns `property` if it is a single cell.
    pub(crate) fn cell(&self, property: &CStr) -> Option<u32> {
        fwnode::read_u32(self.fwnode, property).filter(|_| self.has_cells(property, 1))
    }

    /// Returns whether the boolean `property` is set.
    pub(crate) fn flag(&self, property: &CStr) -> bool {
        let is_set = self.has(property);
        if is_set && fwnode::length(self.fwnode, property).unwrap_or(0) != 0 {
            self.warn(property, &"takes no value; treated as set");
        }
        is_set
    }

    /// Returns the optional `property`, ignoring one that is not a cell within `range`.
    pub(crate) fn number(&self, property: &CStr, range: Range) -> Option<u32> {
        let Range { min, max } = range;
        match self.cell(property) {
            Some(value) if range.contains(value) => return Some(value),
            Some(value) => self.warn(property, &fmt!("{value} is outside {min}..{max}; ignored")),
            None if self.has(property) => self.warn(property, &"is not one cell; ignored"),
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

    /// Returns the provider that `property` names, if it is one phandle followed by as many cells
    /// as the provider's `count` property asks for.
    pub(crate) fn well_formed_provider(
        &self,
        property: &CStr,
        count: Option<&CStr>,
    ) -> Option<ARef<FwNode>> {
        let provider = fwnode::reference(self.fwnode, property).ok()?;
        let arguments = match count {
            Some(count) => fwnode::read_u32(&provider, count)?,
            None => 0,
        };
        let cells = (arguments as usize).saturating_add(1);
        self.has_cells(property, cells).then_some(provider)
    }

    /// Like [`Self::well_formed_provider`], but a `property` that is malformed fails the probe.
    pub(crate) fn provider(
        &self,
        property: &CStr,
        count: Option<&CStr>,
    ) -> Result<Option<ARef<FwNode>>> {
        if !self.has(property) {
            return Ok(None);
        }
        match self.well_formed_provider(property, count) {
            Some(provider) => Ok(Some(provider)),
            None => Err(self.fail(property, EINVAL, &"is not one reference to a provider")),
        }
    }
}
