// SPDX-License-Identifier: GPL-2.0

//! An eDP bridge chip on a board: its I2C bus, the pin that lets it run, and its panel.

use super::{
    line::Video,
    sink::Sink, //
};
use crate::{
    bindings::{
        self,
        gpio_chip, //
    },
    i2c_adapter,
    support::{
        self,
        table, //
    }, //
};
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::to_result,
    fmt,
    new_mutex,
    prelude::*,
    sync::Mutex, //
};

/// What a chip sends to its panel.
pub(crate) struct Stream {
    pub(crate) lanes: u8,
    pub(crate) rate_mbps: u32,
    pub(crate) bits_per_pixel: u8,
}

/// A chip's 8-bit registers: a page of 256 at each of its addresses.
pub(crate) trait Chip: Send + Unpin + 'static {
    const ADDRESSES: &'static [u16];
    const AFTER_RESET: Self;

    fn read(&self, address: u16, register: u8, sink: &Sink) -> u8;
    fn write(&mut self, address: u16, register: u8, value: u8, sink: &mut Sink);
    fn stream(&self) -> Option<Stream>;
}

struct Board<C> {
    /// `None` while its pin holds it in reset.
    chip: Option<C>,
    next_register: u8,
    sink: Sink,
    video: Video,
}

impl<C: Chip> Board<C> {
    fn stream(&self) -> Option<Stream> {
        self.chip.as_ref()?.stream()
    }

    fn set_running(&mut self, is_running: bool) {
        self.chip = is_running.then(|| self.chip.take().unwrap_or(C::AFTER_RESET));
        self.video.set(self.stream().is_some());
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stream() {
            Some(stream) => writeln!(
                f,
                "{} lanes, {} Mbit/s, {} bits",
                stream.lanes, stream.rate_mbps, stream.bits_per_pixel
            ),
            None => writeln!(f, "none"),
        }
    }
}

impl<C: Chip> i2c_adapter::Bus for Mutex<Board<C>> {
    fn select(&self, address: u16) -> Result {
        let is_there = self.lock().chip.is_some() && C::ADDRESSES.contains(&address);
        is_there.then_some(()).ok_or(ENXIO)
    }

    fn read(&self, address: u16, data: &mut [u8]) -> Result {
        let board = &mut *self.lock();
        let chip = board.chip.as_ref().ok_or(ENXIO)?;
        for byte in data {
            *byte = chip.read(address, board.next_register, &board.sink);
            board.next_register = board.next_register.wrapping_add(1);
        }
        Ok(())
    }

    fn write(&self, address: u16, data: &[u8]) -> Result {
        let board = &mut *self.lock();
        let chip = board.chip.as_mut().ok_or(ENXIO)?;
        if let [first, values @ ..] = data {
            board.next_register = *first;
            for &value in values {
                chip.write(address, board.next_register, value, &mut board.sink);
                board.next_register = board.next_register.wrapping_add(1);
            }
        }
        board.video.set(board.stream().is_some());
        Ok(())
    }
}

/// The controller of the chip's reset or enable pin.
#[repr(C)]
struct RunPin<C: 'static> {
    controller: gpio_chip,
    board: &'static Mutex<Board<C>>,
}

/// # Safety
///
/// Only for the GPIO core, on the controller of a `RunPin<C>`.
unsafe extern "C" fn drive<C: Chip>(controller: *mut gpio_chip, _: c_uint, level: c_int) -> c_int {
    // SAFETY: The controller is the first field of its pin.
    let board = unsafe { (*controller.cast::<RunPin<C>>()).board };
    board.lock().set_running(level != 0);
    0
}

extern "C" fn always_output(_: *mut gpio_chip, _: c_uint) -> c_int {
    0
}

fn add_run_pin<C: Chip>(dev: &Device<Bound>, board: &'static Mutex<Board<C>>) -> Result {
    let controller = table!(gpio_chip {
        parent: support::raw(dev),
        base: -1,
        ngpio: 1,
        can_sleep: true,
        set: Some(drive::<C>),
        direction_output: Some(drive::<C>),
        get_direction: Some(always_output),
    });
    let pin = support::allocate(dev, RunPin { controller, board })?;
    // SAFETY: `dev` is bound. The pin starts with its controller, and is an earlier resource.
    to_result(unsafe { bindings::rig_devm_gpiochip_add(support::raw(dev), pin.cast()) })
}

pub(crate) fn probe<C: Chip>(dev: &Device<Bound>) -> Result {
    let board = Board::<C> {
        chip: None,
        next_register: 0,
        sink: Sink::new(dev)?,
        video: Video::new(dev)?,
    };
    let board = super::make_permanent(new_mutex!(board))?;
    support::add_controls(dev, board, |board, dir| {
        dir.read_callback_file(c_str!("stream"), *board, &|board, f| {
            board.lock().describe(f)
        });
        dir.read_callback_file(c_str!("unanswered"), *board, &|board, f| {
            writeln!(f, "{}", board.lock().sink.unanswered)
        });
    })?;
    add_run_pin(dev, board)?;
    // SAFETY: The board is static.
    unsafe { i2c_adapter::register(dev, board) }
}
