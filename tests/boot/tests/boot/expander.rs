// SPDX-License-Identifier: GPL-2.0

//! Pins on an I2C expander: QEMU's PCA9554, under mainline's drivers for it and for its bus.

use crate::{assert_within, suspend};
use boot_tests::{datasheet::*, Board, Hpd, Kernel, Pin};

fn every_pin(command_line: &'static str) -> Board {
    let board = Board::new(&B101EW05).kernel(Kernel::Debug).on_expander();
    Board {
        command_line,
        ..board.built_in_backlight_if_any()
    }
}

#[test]
fn suspend_keeps_the_sequence() {
    suspend::cycles_once_through_suspend(&every_pin(""));
    suspend::cycles_once_through_suspend(&every_pin("fw_devlink=off"));
}

#[test]
fn reboot_keeps_the_sequence() {
    suspend::stops_legally(every_pin(""), "reboot -f", true);
    suspend::stops_legally(every_pin("fw_devlink=off"), "reboot -f", true);
}

#[test]
fn polling_hpd_leaves_the_bus_mostly_free() {
    /// Address, register, address and value, at 100 kHz.
    const READ_MS: f64 = 0.39;

    // Active low on a pin that is pulled up, so that the driver polls for as long as it will.
    let board = Board {
        controller: boot_tests::Controller::Rig,
        ..Board::new(&B140HTT01).platform(Hpd::Gpio).on_expander()
    };
    let mut guest = board.panel_has("hpd-gpios = <&pins 7 1>;").start();
    guest.tolerate("no HPD").tolerate("Skipping unprepare");
    let capture = guest.modeset().capture();

    let powered = capture.times(Pin::Vdd, false)[0] - capture.times(Pin::Vdd, true)[0];
    let reads = capture.text.matches(" get ").count() as f64 / 3.0;
    assert_within(reads * READ_MS / powered, 0.01, 0.15);
}
