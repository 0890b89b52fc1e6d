// SPDX-License-Identifier: GPL-2.0

//! Files on the host, through Arm's semihosting. A serial line costs an exit for every byte.
//!
//! QEMU copies straight from and to the buffer, and cannot fault a page of it in.

use anyhow::{anyhow, Result};
use semihosting::{
    fs::File,
    io::{Read, Write},
};
use std::ffi::CString;

pub(crate) fn read(path: &str) -> Result<Vec<u8>> {
    let name = CString::new(path)?;
    let read = || -> semihosting::io::Result<_> {
        let mut file = File::open(&name)?;
        // Not zeroes, whose pages would be left unmapped.
        let mut contents = vec![0xff; file.metadata()?.len() as usize];
        file.read_exact(&mut contents)?;
        Ok(contents)
    };
    read().map_err(|error| anyhow!("cannot read the host's {path}: {error}"))
}

pub(crate) fn write(path: &str, contents: &[u8]) -> Result<()> {
    File::create(CString::new(path)?)
        .and_then(|mut file| file.write_all(contents))
        .map_err(|error| anyhow!("cannot write the host's {path}: {error}"))
}
