// SPDX-License-Identifier: GPL-2.0

//! Blanks and unblanks a panel's connector, and puts it back as it was.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use drm::buffer::DrmFourcc;
use drm::control::{connector, crtc, property, Device, ModeTypeFlags};
use drm::Device as _;

use super::{fault, sysfs};
use crate::model::error::Error;

/// The kinds of connector that can have a panel. The second are tried if the first are not there.
const KINDS: [&[&str]; 2] = [&["LVDS-", "eDP-"], &["DPI-", "DSI-", "Unknown-"]];
const DPMS_ON: u64 = 0;
const DPMS_OFF: u64 = 3;

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

pub(super) struct Display {
    pub(super) name: String,
    card: Card,
    connector: connector::Info,
    dpms: property::Handle,
    pub(super) was_on: bool,
    /// Set once this has had to set a mode itself.
    own_crtc: Option<crtc::Handle>,
}

/// Returns the connector's name and its card's.
fn find(wanted: Option<&str>) -> Result<(String, String), Error> {
    let connectors = |kinds: &[&str]| -> Vec<_> {
        let all = sysfs::entries("/sys/class/drm")
            .into_iter()
            .filter_map(|path| {
                let (card, name) = sysfs::name(&path)
                    .split_once('-')
                    .map(|(card, name)| (card.to_owned(), name.to_owned()))?;
                let is_fitted = sysfs::attribute(&path, "status")? != "disconnected";
                (is_fitted && kinds.iter().any(|kind| name.starts_with(kind)))
                    .then_some((name, card))
            });
        all.collect()
    };
    let mut found = connectors(KINDS[0]);
    if found.is_empty() || wanted.is_some() {
        found.extend(connectors(KINDS[1]));
    }
    super::choose(
        found,
        wanted,
        "--connector",
        "no display driver has a connector for a panel",
    )
}

impl Display {
    pub(super) fn open(wanted: Option<&str>) -> Result<Self, Error> {
        let (name, card) = find(wanted)?;
        let path = format!("/dev/dri/{card}");
        let card = File::options().read(true).write(true).open(&path);
        let card = Card(card.map_err(fault(format!("cannot open {path}")))?);
        card.acquire_master_lock().map_err(|_| {
            Error::Board(format!(
                "another program has the display {path}; stop it, or switch to a text console"
            ))
        })?;
        let failed = fault(format!("cannot read the state of {name}"));
        Self::inspect(card, name).map_err(failed)
    }

    fn inspect(card: Card, name: String) -> io::Result<Self> {
        let handles = card.resource_handles()?;
        let mut connectors = handles
            .connectors()
            .iter()
            .filter_map(|&handle| card.get_connector(handle, false).ok());
        let connector = connectors
            .find(|info| info.to_string() == name)
            .ok_or(io::ErrorKind::NotFound)?;
        let is_dpms = |&(handle, _): &(property::Handle, u64)| {
            card.get_property(handle)
                .is_ok_and(|info| info.name() == c"DPMS")
        };
        let mut properties = card.get_properties(connector.handle())?.into_iter();
        let (dpms, state) = properties.find(is_dpms).ok_or(io::ErrorKind::Unsupported)?;
        Ok(Self {
            name,
            was_on: state == DPMS_ON && connector.current_encoder().is_some(),
            card,
            connector,
            dpms,
            own_crtc: None,
        })
    }

    pub(super) fn set(&mut self, on: bool) -> Result<(), Error> {
        let has_mode = self.connector.current_encoder().is_some() || self.own_crtc.is_some();
        let result = match (has_mode, on) {
            (true, _) => self.set_power(on),
            (false, true) => self.set_mode(),
            (false, false) => Ok(()),
        };
        result.map_err(fault(format!(
            "cannot turn {} {}",
            self.name,
            if on { "on" } else { "off" }
        )))
    }

    fn set_power(&self, on: bool) -> io::Result<()> {
        let state = if on { DPMS_ON } else { DPMS_OFF };
        self.card
            .set_property(self.connector.handle(), self.dpms, state)
    }

    /// Shows black in the preferred mode, on a CRTC that no other display uses.
    fn set_mode(&mut self) -> io::Result<()> {
        let card = &self.card;
        let info = card.get_connector(self.connector.handle(), true)?;
        let preferred = info
            .modes()
            .iter()
            .find(|mode| mode.mode_type().contains(ModeTypeFlags::PREFERRED));
        let mode = *preferred
            .or(info.modes().first())
            .ok_or_else(|| io::Error::other("it has no mode"))?;

        let handles = card.resource_handles()?;
        let encoders = info
            .encoders()
            .iter()
            .filter_map(|&encoder| card.get_encoder(encoder).ok());
        let mut crtcs = encoders.flat_map(|encoder| handles.filter_crtcs(encoder.possible_crtcs()));
        let free = crtcs.find(|&crtc| card.get_crtc(crtc).is_ok_and(|crtc| crtc.mode().is_none()));
        let crtc = free.ok_or_else(|| io::Error::other("every CRTC is in use"))?;

        let size = (mode.size().0.into(), mode.size().1.into());
        let buffer = card.create_dumb_buffer(size, DrmFourcc::Xrgb8888, 32)?;
        let framebuffer = card.add_framebuffer(&buffer, 24, 32)?;
        card.set_crtc(
            crtc,
            Some(framebuffer),
            (0, 0),
            &[info.handle()],
            Some(mode),
        )?;
        self.own_crtc = Some(crtc);
        Ok(())
    }

    /// This can be done again, and is when the display is dropped.
    pub(super) fn restore(&mut self) -> Result<(), Error> {
        match self.own_crtc.take() {
            Some(crtc) => {
                let result = self.card.set_crtc(crtc, None, (0, 0), &[], None);
                result.map_err(fault(format!("cannot turn {} off", self.name)))
            }
            None => self.set(self.was_on),
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        let _ = self.restore();
    }
}
