// SPDX-License-Identifier: GPL-2.0

//! `test,rave-sp-port`: a serial port with the supervisory processor of a Zodiac RDU1 on it.
//!
//! The processor acknowledges every command. Its `output-gpios` is high while the backlight is on.

use super::line::Line;
use crate::{
    bindings::{
        self,
        serdev_controller, //
    },
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    prelude::*, //
};

const START: u8 = 0x02;
const END: u8 = 0x03;
const ESCAPE: u8 = 0x10;

const GET_STATUS: u8 = 0xa0;
const STATUS_SIZE: usize = 48;
const SET_BACKLIGHT: u8 = 0xa6;
const BACKLIGHT_ENABLE: u8 = 1 << 7;
const COMMAND_TO_REPLY: u8 = 0x20;

/// Ten bits at 38400 baud.
const BYTE_US: usize = 260;

/// Returns the command, its sequence number and its first argument.
fn unframe(frame: &[u8]) -> [u8; 3] {
    let mut bytes = frame.iter().copied().skip(1);
    core::array::from_fn(|_| match bytes.next() {
        Some(ESCAPE) => bytes.next().unwrap_or(0),
        byte => byte.unwrap_or(0),
    })
}

/// Sends a reply whose data is `zeros` zero bytes.
fn reply(mut send: impl FnMut(u8), code: u8, sequence: u8, zeros: usize) {
    let checksum = code.wrapping_add(sequence).wrapping_neg();
    let data = &[0; STATUS_SIZE][..zeros];
    send(START);
    for &byte in [&[code, sequence], data, &[checksum]].into_iter().flatten() {
        if [START, END, ESCAPE].contains(&byte) {
            send(ESCAPE);
        }
        send(byte);
    }
    send(END);
}

/// The driver writes each frame in one call.
///
/// # Safety
///
/// Only for the serdev core, on the port that `probe` made.
unsafe extern "C" fn write(port: *mut serdev_controller, data: *const u8, length: usize) -> isize {
    // This driver's writes may sleep.
    support::sleep_us(length * BYTE_US);
    // SAFETY: `probe` stored a static pin, and the serdev core passes `length` bytes.
    let (backlight, frame) = unsafe {
        let backlight = &*(*port).dev.driver_data.cast::<Line>();
        (backlight, support::payload(data, length))
    };
    let [command, sequence, argument] = unframe(frame);
    if command == SET_BACKLIGHT {
        backlight.set(argument > BACKLIGHT_ENABLE);
    }
    let send = |byte: u8| {
        // SAFETY: The port is open, and the byte is valid for the call.
        unsafe { bindings::serdev_controller_receive_buf(port, &byte, 1) };
    };
    let zeros = usize::from(command == GET_STATUS) * STATUS_SIZE;
    let code = command.wrapping_add(COMMAND_TO_REPLY);
    reply(send, code, sequence, zeros);
    length as isize
}

extern "C" fn open(_: *mut serdev_controller) -> c_int {
    0
}

extern "C" fn set_parity(_: *mut serdev_controller, _: bindings::serdev_parity) -> c_int {
    0
}

const OPS: &bindings::serdev_controller_ops = &table!(serdev_controller_ops {
    open: Some(open),
    write_buf: Some(write),
    set_parity: Some(set_parity),
});

fn probe(dev: &Device<Bound>) -> Result {
    let backlight = super::make_permanent(Line::output(dev)?)?;
    let dev = support::raw(dev);
    // SAFETY: `dev` is valid, the port is ours alone until it is added, and it is never freed.
    unsafe {
        let port = bindings::serdev_controller_alloc(dev, dev, 0);
        if port.is_null() {
            return Err(ENOMEM);
        }
        (*port).ops = OPS;
        (*port).dev.driver_data = ptr::from_ref(backlight).cast_mut().cast();
        to_result(bindings::serdev_controller_add(port))
    }
}

crate::platform_driver!(c"test,rave-sp-port", probe);
