// SPDX-License-Identifier: GPL-2.0

//! A DRM card with one connector.

use anyhow::{Context, Result};
use drm::{
    buffer::DrmFourcc,
    control::{self, connector, crtc, framebuffer, property, Device, ModeTypeFlags},
};
use guest_agent::{Connector, Mode};
use std::{
    fs::File,
    os::fd::{AsFd, BorrowedFd},
};

const DPMS_ON: u64 = 0;
const DPMS_OFF: u64 = 3;

pub(crate) struct Card {
    file: File,
    connector: connector::Handle,
    crtc: crtc::Handle,
    /// From the last probe.
    modes: Vec<control::Mode>,
    framebuffer: Option<framebuffer::Handle>,
    dpms: Option<property::Handle>,
}

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

impl Card {
    pub(crate) fn open(number: u32) -> Result<Self> {
        let path = format!("/dev/dri/card{number}");
        let mut card = Self {
            file: File::options().read(true).write(true).open(path)?,
            connector: std::num::NonZeroU32::MAX.into(),
            crtc: std::num::NonZeroU32::MAX.into(),
            modes: Vec::new(),
            framebuffer: None,
            dpms: None,
        };

        let resources = card.resource_handles()?;
        let ([connector], [crtc]) = (resources.connectors(), resources.crtcs()) else {
            anyhow::bail!("expected one connector and one CRTC: {resources:?}");
        };
        (card.connector, card.crtc) = (*connector, *crtc);
        card.dpms = Some(card.property("DPMS")?.0.handle());
        Ok(card)
    }

    fn property(&self, name: &str) -> Result<(property::Info, property::RawValue)> {
        for (&handle, &value) in self.get_properties(self.connector)?.iter() {
            let property = self.get_property(handle)?;
            if property.name().to_bytes() == name.as_bytes() {
                return Ok((property, value));
            }
        }
        anyhow::bail!("the connector has no property {name}")
    }

    pub(crate) fn choice(&self, name: &str) -> Result<String> {
        let (property, value) = self.property(name)?;
        let kind = property.value_type();
        let choice = kind
            .convert_value(value)
            .as_enum()
            .context("not a choice")?;
        Ok(choice.name().to_string_lossy().into_owned())
    }

    pub(crate) fn probe(&mut self) -> Result<Connector> {
        let info = self.get_connector(self.connector, true)?;
        self.modes = info.modes().to_vec();
        let edid = match self.property("EDID")? {
            (_, 0) => Vec::new(),
            (_, blob) => self.get_property_blob(blob)?,
        };

        Ok(Connector {
            kind: info.interface().as_str().to_owned(),
            connected: info.state() == connector::State::Connected,
            size_mm: info.size().unwrap_or_default(),
            subpixel: format!("{:?}", info.subpixel()),
            modes: self.modes.iter().map(describe).collect(),
            edid,
        })
    }

    pub(crate) fn modeset(&mut self, index: usize) -> Result<()> {
        if self.modes.is_empty() {
            self.probe()?;
        }
        let mode = *self.modes.get(index).context("no such mode")?;

        // A panel's modes are all of one size.
        if self.framebuffer.is_none() {
            let size = (mode.size().0.into(), mode.size().1.into());
            let buffer = self.create_dumb_buffer(size, DrmFourcc::Xrgb8888, 32)?;
            self.framebuffer = Some(self.add_framebuffer(&buffer, 24, 32)?);
        }
        Ok(self.set_crtc(
            self.crtc,
            self.framebuffer,
            (0, 0),
            &[self.connector],
            Some(mode),
        )?)
    }

    pub(crate) fn set_power(&self, on: bool) -> Result<()> {
        let dpms = self.dpms.context("the connector has no DPMS property")?;
        Ok(self.set_property(self.connector, dpms, if on { DPMS_ON } else { DPMS_OFF })?)
    }
}

fn describe(mode: &control::Mode) -> Mode {
    let parts = |active: u16, (start, end, total): (u16, u16, u16)| {
        [active, start - active, end - start, total - end].map(u32::from)
    };
    Mode {
        clock_khz: mode.clock(),
        horizontal: parts(mode.size().0, mode.hsync()),
        vertical: parts(mode.size().1, mode.vsync()),
        flags: mode.flags().bits(),
        preferred: mode.mode_type().contains(ModeTypeFlags::PREFERRED),
    }
}
