// SPDX-License-Identifier: GPL-2.0

//! `test,imx8mp-blk-ctrl`: the i.MX8MP's LVDS display bridge, in its block of media registers.

use super::{
    line::Video,
    syscon, //
};
use crate::{
    bindings,
    support, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    fmt,
    prelude::*,
    sync::atomic::{
        Atomic,
        Relaxed, //
    }, //
};

const LDB_CTRL: u32 = 0x5c;
const SPLIT_MODE: u32 = 1 << 4;
const LVDS_CTRL: u32 = 0x128;
const BANDGAP_ON: u32 = 1 << 2;

/// One link's bits: `pads` in `LVDS_CTRL`, and the others in `LDB_CTRL`.
struct Channel {
    pads: u32,
    serialiser: u32,
    is_24_bit: u32,
    is_jeida: u32,
}

const CHANNELS: [Channel; 2] = [
    Channel {
        pads: 1 << 0,
        serialiser: 1 << 0,
        is_24_bit: 1 << 5,
        is_jeida: 1 << 6,
    },
    Channel {
        pads: 1 << 1,
        serialiser: 1 << 2,
        is_24_bit: 1 << 7,
        is_jeida: 1 << 8,
    },
];

struct Ldb {
    ldb_ctrl: Atomic<u32>,
    lvds_ctrl: Atomic<u32>,
    video: Video,
}

impl Ldb {
    fn register(&self, offset: u32) -> Option<&Atomic<u32>> {
        match offset {
            LDB_CTRL => Some(&self.ldb_ctrl),
            LVDS_CTRL => Some(&self.lvds_ctrl),
            _ => None,
        }
    }

    fn sending(&self) -> impl Iterator<Item = &'static Channel> {
        let (ldb, lvds) = (self.ldb_ctrl.load(Relaxed), self.lvds_ctrl.load(Relaxed));
        CHANNELS.iter().filter(move |channel| {
            lvds & BANDGAP_ON != 0 && lvds & channel.pads != 0 && ldb & channel.serialiser != 0
        })
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has = |bit: u32| self.ldb_ctrl.load(Relaxed) & bit != 0;
        if self.sending().next().is_none() {
            return writeln!(f, "none");
        }
        f.write_str(if has(SPLIT_MODE) { "split" } else { "whole" })?;
        for channel in self.sending() {
            f.write_str(match (has(channel.is_24_bit), has(channel.is_jeida)) {
                (true, false) => ", vesa-24",
                (true, true) => ", jeida-24",
                (false, _) => ", jeida-18",
            })?;
        }
        writeln!(f)
    }
}

impl syscon::Registers for Ldb {
    fn read(&self, offset: u32) -> u32 {
        self.register(offset).map_or(0, |value| value.load(Relaxed))
    }

    fn write(&self, offset: u32, value: u32) {
        if let Some(register) = self.register(offset) {
            register.store(value, Relaxed);
        }
        self.video.set(self.sending().next().is_some());
    }
}

fn probe(dev: &Device<Bound>) -> Result {
    let ldb = super::make_permanent(try_init!(Ldb {
        ldb_ctrl: Atomic::new(0),
        lvds_ctrl: Atomic::new(0),
        video: Video::new(dev)?,
    }))?;
    syscon::register(dev, ldb)?;
    support::add_controls(dev, ldb, |ldb, dir| {
        dir.read_callback_file(c_str!("stream"), *ldb, &|ldb, f| ldb.describe(f));
    })?;
    // SAFETY: `dev` is bound.
    to_result(unsafe { bindings::devm_of_platform_populate(support::raw(dev)) })
}

crate::platform_driver!(c"test,imx8mp-blk-ctrl", probe);
