// SPDX-License-Identifier: GPL-2.0

//! Probing in any order, and with each lookup and allocation failing.

use crate::{assert_within, checked_board};
use boot_tests::{datasheet::*, edid, for_panels, Backlight, Board, Guest, Kernel, Pin};

for_panels!(loads_by_modalias_and_says_nothing);
fn loads_by_modalias_and_says_nothing(panel: &'static Panel) {
    let mut guest = Board::new(panel).built_in_backlight_if_any().start();
    assert!(guest.is_bound());
    assert_eq!(guest.messages(&["panel_auo "]), [""; 0]);
    assert_moves_only_what_aux_needs(&mut guest, panel.is_edp());
}

/// A panel on an AUX bus is powered so that the eDP controller can read it. No other panel is.
#[track_caller]
fn assert_moves_only_what_aux_needs(guest: &mut Guest, is_on_aux_bus: bool) {
    let capture = guest.settle().capture();
    let mut edges = capture.edges();
    edges.retain(|edge| !is_on_aux_bus || !matches!(edge.pin, Pin::Vdd | Pin::Hpd));
    assert_eq!(edges, []);
    capture.assert_off();
}

/// Loads the panel's driver first, then one provider at a time.
fn defers_through(board: Board, providers: &[(&str, &str)]) {
    let board = Board {
        edid: Some(edid::from_datasheet(&B101EW05)),
        // Otherwise the driver core would hold the probe back itself.
        command_line: "fw_devlink=off",
        ..board
            .kernel(Kernel::Debug)
            .panel_has("ddc-i2c-bus = <&i2c1>; dcr-gpios = GPIO(Dcr);")
    };
    let mut guest = board.boot();
    guest.sh("modprobe panel_auo");

    for (property, module) in providers {
        let deferred = guest.sleep(100).read("/sys/kernel/debug/devices_deferred");
        let reason = format!("/panel: {property}: waiting for its provider");
        assert!(deferred.contains(&reason), "{property}: {deferred}");
        assert_eq!(guest.capture().edges(), []);
        guest.sh(&format!("modprobe {module}"));
    }
    // The DDC bus still has no driver.
    assert!(guest.sleep(100).is_bound());
    guest.load_drivers().open().modeset().capture().assert_lit();
}

#[test]
fn waits_quietly_for_regulator_gpio_and_backlight() {
    let expander = r#"/ { expander: expander {
        compatible = "test,rig-pins"; gpio-controller; #gpio-cells = <2>; #pwm-cells = <3>;
    }; };"#;
    let board = Board::new(&B101EW05)
        .dts(expander)
        .panel_has("enable-gpios = <&expander 1 0>;");
    let providers = [
        ("power-supply", "fixed"),
        ("enable-gpios", "panel_rig"),
        ("backlight", "-a pwm-gpio pwm_bl"),
    ];
    defers_through(board, &providers);
}

#[test]
fn waits_quietly_for_the_pwm() {
    let providers = [("power-supply", "fixed"), ("pwms", "pwm-gpio")];
    defers_through(
        Board::new(&B101EW05).backlight(Backlight::BUILT_IN),
        &providers,
    );
}

#[test]
fn an_optional_pin_whose_driver_never_comes_is_done_without_in_the_end() {
    let mut board = Board::new(&B101EW05)
        .dts(r#"/ { absent: expander { compatible = "test,absent"; gpio-controller; #gpio-cells = <2>; }; };"#)
        .panel_has("dcr-gpios = <&absent 0 0>;");
    board.command_line = "deferred_probe_timeout=10";
    let mut guest = board.boot();
    guest
        .tolerate("ignoring dependency")
        .load_drivers()
        .sleep(60_000);
    guest.open().modeset().capture().assert_lit();
    guest.expect_message(&["dcr-gpios: cannot be obtained"]);
}

#[test]
fn a_late_display_controller_causes_no_flash() {
    let mut guest = Board::new(&B101EW05).kernel(Kernel::Debug).boot();
    guest
        .sh("modprobe -a fixed pwm-gpio pwm_bl panel_auo lvds-codec")
        .sleep(3000);
    // Not even user space can light the backlight early.
    guest.write("/sys/class/backlight/backlight/bl_power", 0);

    let capture = guest.sh("modprobe mxsfb").open().modeset().capture();
    capture.assert_proves(&["video-to-light"]);
    assert_eq!(
        capture.order(&[Pin::Vdd, Pin::Video, Pin::Backlight]),
        "+Vdd +Video +Backlight"
    );
}

#[test]
fn probe_waits_for_no_power_delay() {
    let mut guest = Board::rig(&B140XW02, Kernel::Hz100)
        .backlight(Backlight::BUILT_IN)
        .start();
    guest
        .modeset()
        .close()
        .unbind_display()
        .unbind()
        .mark("from")
        .bind()
        .mark("to");
    let capture = guest.capture();
    // The shortest delay is 10 ms.
    assert_within(capture.marks("to")[0] - capture.marks("from")[0], 0.0, 9.0);
}

fn every_provider() -> Board {
    let properties = r#"enable-gpios = GPIO(Switch); dcr-gpios = GPIO(Dcr); label = "front";"#;
    checked_board(&B101EW05)
        .backlight(Backlight::BUILT_IN)
        .panel_has(properties)
}

#[test]
fn a_gpio_that_cannot_be_had_or_driven_is_named() {
    let mut guest = every_provider().start();
    guest.tolerate("gpio-").close().unbind_display().unbind();

    for (pin, property, is_essential) in [
        (Pin::Switch, ": enable-gpios", true),
        (Pin::LedEnable, "led-enable-gpios", false),
        (Pin::Dcr, "dcr-gpios", false),
    ] {
        // A write that fails at probe may work later, so it never costs the panel.
        for (control, works) in [
            ("pins/fail_request", !is_essential),
            ("pins/fail_low", true),
        ] {
            let status = format!("test -e {}", guest.debugfs("status"));
            let has_panel = guest.rig(control, pin.mask()).bind().sh(&status).try_run();
            assert_eq!(has_panel.is_ok(), works, "{property}, {control}");
            guest.rig(control, 0).expect_message(&[property, "cannot"]);
            guest.unbind();
        }
    }
    assert_eq!(guest.capture().edges(), []);
    guest
        .bind()
        .bind_display()
        .open()
        .modeset()
        .capture()
        .assert_lit();
}

fn survives_each_allocation_failing(board: &Board, steps: &[&str]) {
    let mut guest = board.start();
    let (bus, device) = (guest.bus(), guest.device());
    guest.close().unbind().sh(&format!(
        "cd /sys/kernel/debug/failslab; echo N >ignore-gfp-wait; echo 0 >verbose
        cd /sys/bus/{bus}/drivers/panel_auo
        exec 3>/proc/self/fail-nth 4>bind 2>/dev/null
        # Twice each, since the driver core allocates less after a failure than after an unbind.
        attempt=1 left=0
        while [ $left = 0 ]; do
            echo '<4>next attempt' >/dev/kmsg
            echo $(((attempt += 1) / 2)) >&3
            echo {device} >&4 || true
            read left </proc/self/fail-nth || left=0
            echo 0 >&3 || true
            [ ! -e {device} ] || echo {device} >unbind
        done"
    ));

    // Other subsystems may log their own errors, but none may report a bug.
    let reported = guest.messages(&[""]).join("\n");
    assert!(
        !reported.contains("cut here") && !reported.contains("BUG"),
        "{reported}"
    );
    for attempt in reported.split("next attempt") {
        let is_ours = |line: &&str| line.contains("] panel_auo ") && line.contains("cannot");
        assert!(attempt.lines().filter(is_ours).count() <= 1, "{attempt}");
    }

    for step in steps {
        assert!(reported.contains(step), "{step} never failed: {reported}");
    }
    assert_moves_only_what_aux_needs(&mut guest, board.aux_bus);
    guest
        .bind()
        .unbind_display()
        .bind_display()
        .open()
        .modeset()
        .capture()
        .assert_lit();
}

#[test]
fn each_allocation_fails_in_turn() {
    let steps = [
        "power-supply",
        "enable-gpios",
        "vled-supply",
        "label",
        "allocate the runner",
        "allocate the panel",
        "start the timer",
        "register the backlight",
        "create the dcr attribute",
        "create the debugfs files",
        "register for reboots",
        "register the panel",
    ];
    survives_each_allocation_failing(&every_provider(), &steps);
}

#[test]
fn each_allocation_fails_in_turn_on_the_aux_bus() {
    survives_each_allocation_failing(
        &checked_board(&B140HTT01),
        &["AUX channel", "register the panel"],
    );
}
