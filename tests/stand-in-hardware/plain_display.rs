// SPDX-License-Identifier: GPL-2.0

//! `test,rig-plain-display`: the display without sleep or shutdown callbacks, as `pl111` is.

use crate::{
    display::Display,
    kapi::of,
    platform, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*, //
};

pub(crate) struct Driver {
    _display: Display,
}

of::device_table!(OF_TABLE, (), [(c"test,rig-plain-display", ())]);

impl platform::Driver for Driver {
    const OF_ID_TABLE: of::IdTable<()> = OF_TABLE;

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        Display::probe(dev).map(|_display| Self { _display })
    }
}
