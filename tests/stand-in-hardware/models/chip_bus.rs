// SPDX-License-Identifier: GPL-2.0

//! An eDP bridge chip on a board: its I2C bus, the pin that lets it run, and its panel.

use super::{
    line::Video,
    sink::Sink, //
};
use crate::{
    bindings::{
        self,
        gpio_chip,
        i2c_adapter,
        i2c_msg, //
    },
    support::{
        self,
        table, //
    }, //
};
use core::ptr;
use kernel::{
    c_str,
    device::{
        Bound,
        Device, //
    },
    error::{
        from_result,
        to_result, //
    },
    fmt,
    new_mutex,
    prelude::*,
    sync::Mutex, //
};

/// Eight bits and an acknowledgement at 400 kHz.
const BYTE_US: usize = 23;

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

    /// # Safety
    ///
    /// The buffer of `message` must be valid for its length and direction.
    unsafe fn exchange(&mut self, message: &i2c_msg) -> Result {
        let (address, length) = (message.addr, usize::from(message.len));
        let chip = self.chip.as_mut();
        let chip = chip
            .filter(|_| C::ADDRESSES.contains(&address))
            .ok_or(ENXIO)?;

        if u32::from(message.flags) & bindings::I2C_M_RD != 0 {
            // SAFETY: The caller guarantees that the buffer is valid.
            for byte in unsafe { support::blank_payload(message.buf, length) } {
                *byte = chip.read(address, self.next_register, &self.sink);
                self.next_register = self.next_register.wrapping_add(1);
            }
            return Ok(());
        }
        // SAFETY: The caller guarantees that the buffer is valid.
        if let [first, values @ ..] = unsafe { support::payload(message.buf, length) } {
            self.next_register = *first;
            for &value in values {
                chip.write(address, self.next_register, value, &mut self.sink);
                self.next_register = self.next_register.wrapping_add(1);
            }
        }
        self.video.set(self.stream().is_some());
        Ok(())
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

/// # Safety
///
/// Only for the I2C core, on the adapter that `probe` made for a `C`.
unsafe extern "C" fn xfer<C: Chip>(
    adapter: *mut i2c_adapter,
    messages: *mut i2c_msg,
    count: c_int,
) -> c_int {
    // SAFETY: `probe` stored a static board.
    let board = unsafe { &*(*adapter).algo_data.cast::<Mutex<Board<C>>>() };
    // SAFETY: The I2C core passes `count` messages with valid buffers, and allows sleep.
    let exchange = |index| unsafe {
        let message = &*messages.add(index);
        let time = (1 + usize::from(message.len)) * BYTE_US;
        bindings::usleep_range(time, time);
        board.lock().exchange(message)
    };
    from_result(|| (0..count as usize).try_for_each(exchange).map(|()| count))
}

extern "C" fn functionality(_: *mut i2c_adapter) -> u32 {
    bindings::I2C_FUNC_I2C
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

fn add_adapter<C: Chip>(dev: &Device<Bound>, board: &'static Mutex<Board<C>>) -> Result {
    let algorithm = table!(i2c_algorithm {
        __bindgen_anon_1: bindings::i2c_algorithm__bindgen_ty_1 {
            xfer: Some(xfer::<C>)
        },
        functionality: Some(functionality),
    });
    let algorithm = support::allocate(dev, algorithm)?;
    // SAFETY: The algorithm is an earlier managed resource, and the board is static.
    unsafe { support::add_i2c_adapter(dev, b"bridge-bus", algorithm, ptr::from_ref(board).cast()) }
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
    add_adapter(dev, board)
}
