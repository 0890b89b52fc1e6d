// SPDX-License-Identifier: GPL-2.0

//! Suspend to idle, until the real-time clock's alarm.

use crate::WHOLE_CYCLE;
use boot_tests::{for_panels, product, Guest, Panel, Pin};

const ALARM_SECONDS: u64 = 3;

/// Sets the alarm, stays up for `awake_ms` of the time until then, and sleeps for the rest.
fn sleep_until_the_alarm(guest: &mut Guest, awake_ms: u64) {
    guest
        .write("/sys/class/rtc/rtc0/wakealarm", format!("+{ALARM_SECONDS}"))
        .sleep(awake_ms)
        .mark("sleep")
        .write("/sys/power/state", "freeze");

    let irq = guest.read("/sys/power/pm_wakeup_irq");
    let source = guest.read(&format!("/sys/kernel/irq/{irq}/actions"));
    assert_eq!(source, "rtc-pl031");
}

for_panels!(keeps_the_off_time_and_wakes_lit: one_per_link);
fn keeps_the_off_time_and_wakes_lit(panel: &'static Panel) {
    let mut guest = product::board(panel).start();
    sleep_until_the_alarm(guest.modeset(), 0);
    let capture = guest.capture();
    let shutting_down = capture.times(Pin::Vdd, false)[0] - capture.marks("sleep")[0];

    // The second time, the alarm comes when VDD has been off for 200 ms.
    sleep_until_the_alarm(
        &mut guest,
        ALARM_SECONDS * 1000 - shutting_down as u64 - 200,
    );
    let capture = guest.capture();
    capture.assert_proves(WHOLE_CYCLE);
    capture.assert_lit();

    let (on, off) = (
        capture.times(Pin::Vdd, true),
        capture.times(Pin::Vdd, false),
    );
    assert_eq!((on.len(), off.len()), (3, 2));
    // Time asleep counts toward the off time, though the monotonic clock stood still.
    let alarm = capture.marks("sleep")[0] + (ALARM_SECONDS * 1000) as f64;
    assert!(on[1] < alarm + 50.0, "{on:?} {alarm}");
    assert!(on[2] - off[1] < panel.off_time + 50.0, "{on:?} {off:?}");
    for cpu in 0..2 {
        let state = format!("/sys/devices/system/cpu/cpu{cpu}/cpuidle/state1");
        assert_ne!(guest.read(&format!("{state}/s2idle/usage")), "0");
    }
}
