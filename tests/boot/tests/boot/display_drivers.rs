// SPDX-License-Identifier: GPL-2.0

//! Behind mainline's own display drivers, on modelled hardware. On each board one of mainline's
//! panel drivers is the control: what it can do there, the model allows.

use boot_tests::{
    datasheet::*,
    mainline, Board, Capture, Controller,
    DisplayDriver::{self, *},
    Guest, Pin, Step,
};
use panel_check::Verdict;

/// Nearly the latest that the datasheet allows.
const HPD_DELAY_US: u32 = 190_000;

const LVDS_CHECKS: [&str; 5] = [
    "video-to-light",
    "light-off-to-video-off",
    "video-off-to-vdd-off",
    "vdd-off-time",
    "input-while-unpowered",
];

const EDP_CHECKS: [&str; 5] = [
    "vdd-to-hpd",
    "video-off-to-vdd-off",
    "vdd-off-time",
    "video-while-unpowered",
    "input-while-unpowered",
];

/// A board that has been lit five times, and is now off.
struct Run {
    driver: DisplayDriver,
    guest: Guest,
    capture: Capture,
}

fn load(board: &Board) -> (DisplayDriver, Guest) {
    let Controller::Mainline(driver) = board.controller else {
        panic!("the board has no real display driver");
    };
    let mut guest = driver.boot(board);
    guest.rig("pins/hpd_delay_us", HPD_DELAY_US).load_drivers();
    (driver, guest)
}

impl Run {
    /// Starts user space a second after the drivers. Blanks for no time, for less than the off
    /// time and for more, then suspends. Asserts that the panel is lit after each.
    fn new(board: &Board) -> Self {
        let (driver, mut guest) = load(board);
        // A panel that is enabled first may light after the modeset, to let video start.
        let lag_ms = if driver == Anx6345 { 300 } else { 0 };
        let expect_light = |guest: &mut Guest| {
            guest.sleep(lag_ms).mark("lit").sleep(50);
        };
        expect_light(guest.sleep(1000).open().modeset());
        guest.sh("cp /sys/kernel/debug/rig-hardware/stream /tmp 2>/dev/null || true");
        for dark_ms in [0, 300, 2000] {
            expect_light(guest.blank().sleep(dark_ms).unblank());
        }
        expect_light(guest.suspend(1));

        let capture = guest.blank().settle().capture();
        let lit = capture.marks("lit");
        assert_eq!(lit.len(), 5);
        for time in lit {
            for pin in [Pin::Vdd, Pin::Video]
                .into_iter()
                .chain(board.backlight.pins())
            {
                let edges = capture.edges();
                let last = edges.iter().rfind(|e| e.pin == pin && e.at <= time);
                let is_on = last.is_some_and(|edge| edge.on);
                assert!(is_on, "no {pin:?} at {time}:\n{}", capture.order(&[pin]));
            }
        }
        capture.assert_off();
        assert!(!capture.is_on(Pin::Video));
        Self {
            driver,
            guest,
            capture,
        }
    }

    /// Asserts that the checks that fail are exactly the display driver's and `others`.
    #[track_caller]
    fn assert_breaks(&self, others: &[&str]) {
        let report = self.capture.report();
        let failures = report.failures();
        let mut broken: Vec<&str> = failures.iter().map(|check| check.id.as_str()).collect();
        let mut expected = [self.driver.breaks(), others].concat();
        broken.sort_unstable();
        expected.sort_unstable();
        assert_eq!(broken, expected, "\n{report}");
    }

    /// Asserts that only the display driver's checks fail, and that each of `checks` is shown kept.
    #[track_caller]
    fn assert_keeps(&self, checks: &[&str]) {
        self.assert_breaks(&[]);
        let report = self.capture.report();
        for id in checks {
            let verdict = report.check(id).map(|check| &check.verdict);
            assert!(matches!(verdict, Some(Verdict::Pass)), "{id}:\n{report}");
        }
    }

    /// Returns what the model sent the first time.
    fn stream(&mut self) -> String {
        self.guest.read("/tmp/stream")
    }

    #[track_caller]
    fn assert_shows_colour_bars(&mut self, panel: &Panel) {
        let screenshot = self.guest.close().show_colour_bars();
        assert_eq!(screenshot.size, panel.active);
        assert_eq!(screenshot.pixel(panel.active.0 / 2, 0), [0, 192, 0]);
    }
}

mod fsl_ldb {
    use super::*;

    #[test]
    fn lights_both_links() {
        let mut run = Run::new(&FslLdb.board_for(&M240HVN02));
        run.assert_keeps(&[&LVDS_CHECKS[..], &["vdd-to-video", "order"]].concat());
        assert_eq!(run.stream(), "split, vesa-24, vesa-24");

        // The bridge stops at 160 MHz, which leaves out 75 Hz.
        let modes = run.guest.connector().modes;
        let clocks: Vec<u32> = modes.iter().map(|mode| mode.clock_khz).collect();
        assert_eq!(clocks, [142_400, 118_650]);
        run.assert_shows_colour_bars(&M240HVN02);
    }

    #[test]
    fn lights_one_link_and_the_built_in_led_driver() {
        let mut run = Run::new(&FslLdb.board_for(&B101EW05).built_in_backlight_if_any());
        run.assert_keeps(&[&LVDS_CHECKS[..], &["vdd-to-video", "order"]].concat());
        assert_eq!(run.stream(), "whole, jeida-18");
    }

    #[test]
    fn control_is_panel_lvds() {
        let mut run = Run::new(&mainline::panel_lvds(FslLdb.board_for(&M240HVN02)));
        run.assert_breaks(&[
            "vdd-to-video",
            "video-to-light",
            "light-off-to-video-off",
            "vdd-off-time",
        ]);
        assert_eq!(run.stream(), "split, vesa-24, vesa-24");
    }
}

mod exynos_fimd {
    use super::*;

    /// The driver registers its connector without asking, so the panel can only tell it late.
    fn assert_rotates(board: Board) {
        let (_, mut guest) = load(&board.panel_has("rotation = <180>;"));
        let property = Step::Property("panel orientation".to_owned());
        let orientation = guest.open().step(Step::Probe).step(property).run();
        assert_eq!(orientation, "Upside Down");

        let late = guest.messages(&["WARNING:", "drm_mode_object.c"]);
        assert_eq!(late.len(), 2, "{late:#?}");
        guest.tolerate_backtrace("drm_connector_set_panel_orientation");
    }

    #[test]
    fn lights_the_panel() {
        let mut run = Run::new(&ExynosFimd.board());
        run.assert_keeps(&[&LVDS_CHECKS[..], &["order"]].concat());
        run.assert_shows_colour_bars(&B101EW05);
    }

    #[test]
    fn control_is_panel_lvds() {
        let run = Run::new(&mainline::panel_lvds(ExynosFimd.board()));
        run.assert_breaks(&["video-to-light", "light-off-to-video-off", "vdd-off-time"]);
    }

    /// It starts video before it prepares the panel, so `prepare` is too late for any waiting.
    #[test]
    fn the_first_off_time_is_over_before_video_starts() {
        let (_, mut guest) = load(&ExynosFimd.board());
        let capture = guest.open().modeset().capture();
        crate::assert_within(capture.last_delay(Pin::Video, Pin::Vdd), 0.0, 2.0);
    }

    #[test]
    fn is_told_the_rotation() {
        assert_rotates(ExynosFimd.board());
    }

    #[test]
    fn control_tells_it_the_rotation_likewise() {
        assert_rotates(mainline::panel_lvds(ExynosFimd.board()));
    }
}

mod anx6345 {
    use super::*;

    fn assert_works(board: &Board) -> Run {
        let mut run = Run::new(board);
        assert_eq!(run.stream(), "2 lanes, 2700 Mbit/s, 18 bits");
        assert_eq!(run.guest.rig_value("hardware/unanswered"), 0);
        run
    }

    fn assert_lights(board: &Board) -> Run {
        let mut run = assert_works(board);
        run.assert_keeps(&[&EDP_CHECKS[..], &["video-to-light"]].concat());
        run.guest
            .expect_message(&["the display kept VDD on", "710 ms"]);
        run
    }

    #[test]
    fn lights_an_external_backlight() {
        assert_lights(&Anx6345.board()).assert_shows_colour_bars(&B140HTT01);
    }

    #[test]
    fn lights_the_built_in_led_driver() {
        assert_lights(&Anx6345.board().built_in_backlight_if_any());
    }

    #[test]
    fn control_is_panel_edp() {
        let run = assert_works(&mainline::panel_edp(Anx6345.board()));
        run.assert_breaks(&["input-while-unpowered", "vdd-off-time"]);
    }
}

mod ti_sn65dsi86 {
    use super::*;

    fn hpd_on_a_gpio() -> Board {
        Sn65dsi86.board().panel_has("hpd-gpios = <&source 2 0>;")
    }

    /// The driver then refuses AUX until the display is on.
    fn no_reference_clock() -> Board {
        let node = "&source { /delete-property/ clocks; /delete-property/ clock-names; };";
        Sn65dsi86.board().dts(node)
    }

    fn assert_works(board: &Board) -> Run {
        let mut run = Run::new(board);
        run.assert_keeps(&[&EDP_CHECKS[..], &["vdd-to-video", "video-to-light"]].concat());
        assert_eq!(run.stream(), "2 lanes, 2700 Mbit/s, 24 bits");
        assert_eq!(run.guest.rig_value("hardware/unanswered"), 0);
        run
    }

    fn assert_works_with_edid(board: &Board) -> Run {
        let mut run = assert_works(board);
        assert_eq!(Some(run.guest.connector().edid), board.edid);
        run
    }

    /// The driver's `wait_hpd_asserted` never looks: it sleeps for all the time that it is given.
    #[test]
    fn lights_the_panel_with_hpd_left_to_the_bridge() {
        assert_works_with_edid(&Sn65dsi86.board()).assert_shows_colour_bars(&B140HTT01);
    }

    #[test]
    fn lights_the_panel_with_hpd_on_a_gpio_of_the_bridge() {
        assert_works_with_edid(&hpd_on_a_gpio().built_in_backlight_if_any());
    }

    #[test]
    fn lights_the_panel_without_hpd() {
        assert_works_with_edid(&Sn65dsi86.board().panel_has("no-hpd;"));
    }

    #[test]
    fn lights_the_panel_without_a_reference_clock() {
        let mut run = assert_works(&no_reference_clock());
        run.guest.expect_message(&["EDID", "cannot be read"]);
    }

    /// It keeps VDD on for a second after reading the EDID, and allows nothing for VDD to fall.
    #[test]
    fn control_is_panel_edp() {
        for board in [Sn65dsi86.board(), hpd_on_a_gpio()] {
            let board = mainline::generic_panel_edp(board);
            let mut run = Run::new(&board);
            run.assert_breaks(&["vdd-to-video", "vdd-off-time"]);
            assert_eq!(Some(run.guest.connector().edid), board.edid);
        }
    }
}

/// The panel's driver switches some other supply, so the models have nothing to talk to.
#[test]
fn no_model_sends_video_to_an_edp_panel_that_has_no_power() {
    for (driver, complaint) in [
        (Anx6345, "Failed link training"),
        (Sn65dsi86, "Link training failed"),
    ] {
        let board = mainline::panel_edp(driver.board()).panel_has("power-supply = <&chip_supply>;");
        let (_, mut guest) = load(&board);
        let capture = guest.open().modeset().capture();

        assert_eq!(capture.order(&[Pin::Vdd, Pin::Hpd, Pin::Video]), "");
        assert_ne!(guest.rig_value("hardware/unanswered"), 0);
        assert_eq!(guest.messages(&[complaint]).len(), 1);
        // Each driver also lists all else that went unanswered.
        guest.tolerate("*ERROR*");
    }
}
