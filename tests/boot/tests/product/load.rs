// SPDX-License-Identifier: GPL-2.0

//! Power cycles while every CPU is busy.

use crate::WHOLE_CYCLE;
use boot_tests::{for_panels, product, Panel, Pin};

for_panels!(every_limit_holds);
fn every_limit_holds(panel: &'static Panel) {
    let mut guest = product::slowed(product::board(panel)).start();
    // The probe wakes a panel on an AUX bus, which is no part of the cycles below.
    guest.settle().drain_trace();
    product::while_busy(&mut guest, |guest| {
        guest.cycle_twice();
    });
    let capture = guest.capture();
    capture.assert_proves(WHOLE_CYCLE);
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        ["+Vdd +Video -Video -Vdd"; 2].join(" ")
    );
}
