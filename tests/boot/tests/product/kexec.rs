// SPDX-License-Identifier: GPL-2.0

//! One kernel starting the next.

use crate::{capture_without_complaints, start_restarting, WHOLE_CYCLE};
use boot_tests::{for_panels, product, Kernel, Panel, Pin, Step};

for_panels!(keeps_the_off_time_and_comes_back_lit: one_per_connector);
fn keeps_the_off_time_and_comes_back_lit(panel: &'static Panel) {
    let stage = Kernel::Product.stage(None);
    let (kernel, initramfs) = ("/tmp/Image".to_owned(), "/tmp/initramfs".to_owned());
    let mut guest = start_restarting(product::board(panel));
    guest
        .step(Step::Fetch(stage.join("Image"), kernel.clone()))
        .step(Step::Fetch(stage.join("initramfs.cpio"), initramfs.clone()))
        .modeset()
        .restart(Step::Kexec { kernel, initramfs })
        .load_drivers()
        .open()
        .modeset();

    let capture = capture_without_complaints(&mut guest);
    capture.assert_proves(WHOLE_CYCLE);
    capture.assert_lit();
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video]),
        "+Vdd +Video -Video -Vdd +Vdd +Video"
    );

    // The next kernel may have a driver that does not wait.
    let handed_over = capture.said_at("kexec_core: Starting new kernel")[0];
    assert!(handed_over - capture.times(Pin::Vdd, false)[0] >= panel.off_time);
}
