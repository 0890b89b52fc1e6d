// SPDX-License-Identifier: GPL-2.0

//! Hibernation to a disk, through a reset of the machine and a second kernel's boot.

use crate::{capture_without_complaints, start_restarting, WHOLE_CYCLE};
use boot_tests::{datasheet::*, for_panels, product, Capture, Guest, Pin, Step};

/// Ends in the kernel that is to load the image.
fn hibernate(guest: &mut Guest) -> &mut Guest {
    guest
        .sh("mkswap /dev/vda; swapon /dev/vda; echo from the image >/tmp/witness")
        .write("/sys/power/disk", "reboot")
        .restart(Step::Write("/sys/power/state".into(), "disk".into()))
        .sh("test ! -e /tmp/witness")
}

fn resume(guest: &mut Guest) {
    guest.write("/sys/power/resume", "/dev/vda").run();
    assert_eq!(guest.read("/tmp/witness"), "from the image");
}

/// VDD goes off for the image to be taken, and again for the restart.
fn assert_came_back_lit(capture: &Capture, power_ups: usize) {
    capture.assert_proves(WHOLE_CYCLE);
    capture.assert_lit();
    assert_eq!(capture.times(Pin::Vdd, true).len(), power_ups);
}

for_panels!(comes_back_lit: one_panel);
fn comes_back_lit(panel: &'static Panel) {
    let mut guest = start_restarting(product::board(panel));
    resume(hibernate(guest.modeset()));
    assert_came_back_lit(&capture_without_complaints(&mut guest), 3);
}

for_panels!(keeps_the_off_time_after_a_splash_screen: one_panel);
fn keeps_the_off_time_after_a_splash_screen(panel: &'static Panel) {
    let mut guest = start_restarting(product::board(panel));
    // This kernel cuts VDD just before the image takes over, which knows nothing of that.
    resume(hibernate(guest.modeset()).load_drivers().open().modeset());
    assert_came_back_lit(&capture_without_complaints(&mut guest), 4);
}

/// The machine's PL061, in which an address picks the lines that it reads and writes.
const PL061: u32 = 0x903_0000;
const PL061_DIRECTION: u32 = PL061 + 0x400;
const PL061_LINE_0: u32 = PL061 + 4;

/// Asserts that the pin of `property` ends up low after firmware has left it high.
///
/// The rig's pins are restored with the image. This one is in a register, under a driver that does
/// not restore it.
fn takes_back(property: &str) {
    let board = product::board(&B101EW05).dts(&format!(
        r#"&{{/pl061@{PL061:x}}} {{ status = "disabled"; }};
        / {{ latch: latch {{
            compatible = "wd,mbl-gpio";
            reg = <0 {PL061_LINE_0} 0 1>, <0 {PL061_DIRECTION} 0 1>;
            reg-names = "dat", "dirout";
            gpio-controller;
            #gpio-cells = <2>;
        }}; }};
        &panel {{ {property} = <&latch 0 0>; }};"#
    ));
    let is_high = |guest: &mut Guest| {
        let level = guest.sh(&format!("devmem {PL061_LINE_0} 8")).run();
        level.trim() == "0x01"
    };

    let mut guest = start_restarting(board);
    assert!(is_high(guest.modeset()));
    assert!(!is_high(guest.blank().settle()));

    hibernate(&mut guest).sh(&format!(
        "devmem {PL061_DIRECTION} 8 1; devmem {PL061_LINE_0} 8 1"
    ));
    assert!(is_high(&mut guest));
    resume(&mut guest);
    assert!(!is_high(guest.sleep(15_000)), "{property} was left high");
    assert!(is_high(guest.unblank()));
    capture_without_complaints(&mut guest);
}

#[test]
fn leds_that_firmware_enabled_go_off() {
    takes_back("led-enable-gpios");
}

#[test]
fn a_switch_that_firmware_closed_opens() {
    takes_back("enable-gpios");
}
