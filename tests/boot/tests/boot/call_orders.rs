// SPDX-License-Identifier: GPL-2.0

//! The orders in which mainline's display drivers call a panel, replayed.

use crate::assert_within;
use boot_tests::{datasheet::*, for_panels, mainline, Board, Guest, Hpd, Kernel, Pin};

fn board(panel: &'static Panel) -> Board {
    let board = Board::rig(panel, Kernel::Hz100).platform(Hpd::Unwired);
    board.built_in_backlight_if_any()
}

/// Queues `calls`: the panel's operations by name, `video-on`, `video-off`, and pauses in ms.
pub(crate) fn replay<'a>(guest: &'a mut Guest, calls: &str) -> &'a mut Guest {
    for call in calls.split(' ') {
        match call.parse() {
            Ok(millis) => guest.sleep(millis),
            Err(_) => guest.write("/sys/kernel/debug/rig-display/call", call),
        };
    }
    guest
}

fn is_lit(guest: &mut Guest, board: &Board) -> bool {
    let capture = guest.capture();
    board
        .backlight
        .pins()
        .into_iter()
        .all(|pin| capture.is_on(pin))
}

for_panels!(prepared_and_enabled_is_lit_and_all_else_is_dark);
fn prepared_and_enabled_is_lit_and_all_else_is_dark(panel: &'static Panel) {
    let board = board(panel);
    let mut guest = board.start();
    // Orders like these break the maxima, which are the display's to keep.
    guest.tolerate("the limit without video");

    // Every step between the four states, in both directions.
    let (mut is_prepared, mut is_enabled) = (false, false);
    let calls = "enable prepare disable unprepare prepare enable unprepare disable \
                 enable prepare unprepare prepare disable enable disable unprepare";
    for call in calls.split(' ') {
        match call {
            "prepare" | "unprepare" => is_prepared = call == "prepare",
            _ => is_enabled = call == "enable",
        }
        replay(&mut guest, call).settle();
        assert_eq!(
            is_lit(&mut guest, &board),
            is_prepared && is_enabled,
            "{call}"
        );
        assert_eq!(guest.capture().is_on(Pin::Vdd), is_prepared, "{call}");
    }
}

/// `anx6345` enables the panel first, prepares it as it powers itself up, and then trains its link.
fn enable_first(panel: &Panel) -> String {
    // The training must fit between the panel's limits for the start of video.
    let (earliest, latest) = panel.vdd_to_video;
    let training_ms = 30.min(((latest - earliest) * 0.75) as u32);
    format!("enable prepare {training_ms} video-on 1000 video-off disable unprepare")
}

for_panels!(enabling_first_lights_after_video: one_per_connector);
fn enabling_first_lights_after_video(panel: &'static Panel) {
    let backlight = board(panel).backlight.last_pin();
    let mut guest = board(panel).start();
    // It stops its video before it disables the panel.
    let excused = [
        "order",
        "light-off-to-video-off",
        "video-off-to-vdd-off",
        "vdd-without-video",
    ];
    for pause in [0, 2000, 0] {
        replay(&mut guest, &enable_first(panel)).sleep(pause);
    }

    let capture = guest.settle().capture();
    capture.assert_legal_but_for(&excused);
    let (videos, lights) = (
        capture.times(Pin::Video, true),
        capture.times(backlight, true),
    );
    assert_eq!(lights.len(), 3);
    for (video, light) in videos.iter().zip(lights) {
        assert_within(
            light - video,
            panel.video_to_backlight,
            panel.video_to_backlight + 100.0,
        );
    }
    capture.assert_off();
}

/// `sun4i_lvds`, `stm/lvds` and `exynos_drm_dpi` keep their video running around all four calls.
const VIDEO_AROUND: &str = "video-on prepare enable 500 disable unprepare video-off";

for_panels!(video_around_all_calls_ends_before_vdd: lvds, power_off_delay);
fn video_around_all_calls_ends_before_vdd(panel: &'static Panel) {
    let mut guest = board(panel).start();
    replay(guest.settle(), VIDEO_AROUND).settle();
    let capture = replay(&mut guest, VIDEO_AROUND).settle().capture();

    capture.assert_legal_but_for(&["video-while-unpowered", "vdd-to-video"]);
    let backlight = board(panel).backlight.last_pin();
    let cycle = format!("+Video +Vdd +{backlight:?} -{backlight:?} -Video -Vdd");
    let order = capture.order(&[Pin::Video, Pin::Vdd, backlight]);
    assert_eq!(order, format!("{cycle} {cycle}"));
    // With the off time over, video drives the unpowered panel for no time to speak of.
    let early = capture.times(Pin::Vdd, true)[1] - capture.times(Pin::Video, true)[1];
    assert_within(early, 0.0, 1.0);
}

for_panels!(video_that_stops_two_frames_late_still_has_vdd: lvds, power_off_delay);
fn video_that_stops_two_frames_late_still_has_vdd(panel: &'static Panel) {
    let mut guest = board(panel).start();
    // R-Car D3 and E3, at each phase of the timer tick.
    for phase in 0..10 {
        for late_ms in [34, 0] {
            replay(&mut guest, "prepare video-on enable disable unprepare").sleep(late_ms);
            replay(&mut guest, "video-off").sleep(2000 + phase);
        }
    }
    guest.capture().assert_proves(&["video-off-to-vdd-off"]);
}

#[test]
fn a_slow_bridge_is_named_once_with_the_figure_and_the_limit() {
    let mut guest = board(&B101EW05).start();
    // `ti-sn65dsi83` is in time; `tc358775` and `lt9211` are not.
    replay(
        &mut guest,
        "prepare 23 video-on enable disable video-off 10 unprepare",
    )
    .settle();
    guest.capture().assert_proves(&["vdd-to-video"]);
    guest.check_health();

    for delay_ms in [60, 230] {
        let calls = format!("prepare {delay_ms} video-on enable disable video-off unprepare");
        replay(&mut guest, &calls).settle();
    }
    guest.expect_message(&["before enabling the panel for 70.", "is 50 ms"]);
    assert_eq!(guest.capture().times(Pin::LedEnable, true).len(), 3);
}

#[test]
fn a_late_unprepare_is_named_once_and_cuts_vdd_at_once() {
    let mut guest = board(&B101EW05).start();
    for _ in 0..2 {
        replay(
            &mut guest,
            "prepare video-on enable disable video-off 80 unprepare",
        )
        .mark("unprepared")
        .settle();
    }
    guest.expect_message(&["after disabling the panel for 80.", "is 50 ms"]);
    let capture = guest.capture();
    assert!(capture.times(Pin::Vdd, false)[1] < capture.marks("unprepared")[1]);
}

#[test]
fn mainline_lights_for_the_same_replays() {
    let board = mainline::panel_simple(Board::rig(&B101EW05, Kernel::Hz100));
    let mut guest = board.start();
    for calls in [&enable_first(&B101EW05), VIDEO_AROUND] {
        replay(&mut guest, calls).settle();
    }
    assert_eq!(guest.capture().times(Pin::Backlight, true).len(), 2);
}
