// SPDX-License-Identifier: GPL-2.0

//! Power cycles whose every step is worked out from the datasheets. Times are in milliseconds.
//!
//! `+` switches a line on, `-` switches it off and `?` reads it. The first `Wait` is the probe, and
//! each later one runs the timer.

use super::{
    board::{Board, Rail::*},
    example::Example,
    hardware::{Disturbance::{self, FinishesPeriod, NeighbourPulses}, Failure::*, Misreport::*},
    start::Start::*,
    system::Call::*,
};
use crate::sequence::{
    line::Line::{self, *},
    moment::Moment,
};

const EXTERNAL: &[Line] = &[VddSupply, Backlight];
const SWITCHED: &[Line] = &[VddSupply, VddSwitch, Backlight];
const BUILT_IN: &[Line] = &[VddSupply, Vled, Pwm, LedEnable];

fn lvds(lines: &[Line]) -> Board {
    Board::new("b101ew05", Exclusive, lines)
}

fn edp(lines: &[Line]) -> Board {
    Board::new("b140htt01", Exclusive, lines)
}

/// The panel has been probed with VDD off, and is lit at 210 ms.
fn lit(name: &'static str) -> Example {
    Example::new(name, lvds(EXTERNAL), LongOff)
        .then(Wait, "0 -backlight, 0 off")
        .then(Prepare, "0 ?supply, 0 +supply, 10 powered")
        .then(Enable, "210 +backlight, 210 lit")
}

/// Returns a description of each difference from what is expected.
pub(crate) fn errors() -> String {
    let groups = [
        power_cycles(),
        edp_cycles(),
        boot_splashes(),
        system_sleep(),
        failures(),
    ];
    let mut errors: String = groups.iter().flatten().map(Example::errors).collect();

    let micros = [-5, 1000, 1001].map(|nanos| Moment(nanos).micros_since(Moment(0)));
    if micros != [0, 1, 2] {
        errors += &format!("\nmicros_since() gives {micros:?}");
    }
    errors
}

fn power_cycles() -> Vec<Example> {
    vec![
        lit("the example in state.rs")
            .reports("vdd on 0, lit 210, holds vdd, picture")
            .at(1000, Disable, "1000 -backlight, 1200 powered")
            .then(Unprepare, "1200 lingering, timer 1235")
            .then(Wait, "1235 -supply, 1235 off")
            .reports("vdd off 1235, dark 1000, may power 1745")
            .at(
                1300,
                Prepare,
                "1300 ?supply, 1745 ?supply, 1745 +supply, 1755 powered",
            ),
        lit("a mode change keeps VDD on")
            .then(UserBlanks, "210 video")
            .at(1000, Disable, "1000 -backlight, 1200 powered")
            .then(Unprepare, "1200 lingering, timer 1235")
            .at(1230, Prepare, "1230 powered")
            .then(Enable, "1430 +backlight, 1430 lit")
            .then(Unbind(true), "1430 -backlight, 1665 -supply, 1665 off")
            .reports("vdd off 1665, dark 1430, may power 2175, closed"),
        lit("VDD stays on under video that nothing can stop")
            .then(Unbind(false), "210 -backlight, 410 powered")
            .reports("vdd on 0, dark 210, holds vdd, power, closed"),
        Example::new("enable before prepare", lvds(EXTERNAL), LongOff)
            .then(Wait, "0 -backlight, 0 off")
            .then(Enable, "0 ?supply, 0 off")
            .then(Prepare, "0 ?supply, 0 +supply, 10 video, timer 310")
            .then(Wait, "310 +backlight, 310 lit"),
        Example::new("the LED pins fit inside the delay", lvds(BUILT_IN), LongOff)
            .then(Wait, "0 -pwm, 0 -led_en, 0 off")
            .then(Prepare, "0 ?supply, 0 +supply, 10 powered")
            .then(Enable, "180 +vled, 200 +pwm, 210 +led_en, 210 lit")
            .then(Brightness(3), "210 +pwm, 210 lit")
            .at(
                500,
                Brightness(0),
                "500 -led_en, 510 -pwm, 520 -vled, 520 video",
            )
            .at(600, Disable, "700 powered"),
        Example::new("a brightness that is written during a modeset", lvds(&[VddSupply, Pwm]), LongOff)
            .then(Wait, "0 -pwm, 0 off")
            .then(Prepare, "0 ?supply, 0 +supply, 10 powered")
            .then(Enable, "210 video")
            .during(0, Disturbance::Brightness(0)),
        Example::new(
            "the LED pins add to the delay",
            Board::new("b140xw02", Exclusive, BUILT_IN),
            LongOff,
        )
        .then(Wait, "0 -pwm, 0 -led_en, 0 off")
        .then(Prepare, "0 ?supply, 0 +supply, 40 powered")
        .then(Enable, "240 +vled, 260 +pwm, 270 +led_en, 270 lit")
        .at(
            500,
            Disable,
            "500 -led_en, 500 -pwm, 510 -vled, 740 powered",
        ),
        Example::new(
            "untimed pins follow video",
            lvds(&[VddSupply, Backlight, Dcr, EdidSupply]),
            LongOff,
        )
        .then(Wait, "0 -backlight, 0 -dcr, 0 off")
        .then(Setting(true), "0 ?supply, 0 off")
        .reports("vdd off long ago, dcr")
        .then(Prepare, "0 ?supply, 0 +supply, 10 powered")
        .then(Enable, "10 +dcr, 10 +edid, 210 +backlight, 210 lit")
        .then(Disable, "210 -backlight, 410 powered")
        .then(Unprepare, "410 lingering, timer 445")
        .then(Wait, "445 -dcr, 445 -edid, 445 -supply, 445 off"),
        Example::new(
            "another consumer pulses VDD",
            Board::new("b101ew05", Shared, EXTERNAL),
            JustSwitchedOff,
        )
        .then(Wait, "0 -backlight, 0 off")
        .then(
            Prepare,
            "0 ?supply, 510 ?supply, 1020 ?supply, 1020 +supply, 1030 powered",
        )
        .during(1, NeighbourPulses),
        Example::new(
            "an always-on supply behind a switch",
            Board::new("b101ew05", AlwaysOn, SWITCHED),
            JustSwitchedOff,
        )
        .then(Wait, "0 -switch, 0 -backlight, 0 off")
        .at(
            600,
            Prepare,
            "600 ?supply, 600 +supply, 600 +switch, 610 powered",
        )
        .then(Unprepare, "610 -switch, 610 -supply, 610 off"),
        Example::new(
            "no delay for a VDD that the driver does not switch",
            Board::new("b101ew05", AlwaysOn, &[Backlight]),
            Lit,
        )
        .then(Wait, "0 lit")
        .at(1000, Disable, "1000 -backlight, 1200 off"),
    ]
}

fn edp_cycles() -> Vec<Example> {
    vec![
        Example::new("AUX, and then a modeset", edp(BUILT_IN), LongOff)
            .then(Wait, "0 -pwm, 0 -led_en, 0 off")
            .then(
                UseAux,
                "0 ?supply, 0 +supply, 10 hpd, 80 lingering, timer 440",
            )
            .at(100, Prepare, "100 powered")
            .then(Enable, "120 +vled, 140 +pwm, 150 +led_en, 150 lit")
            .at(500, Disable, "500 -led_en, 500 powered")
            .then(Unprepare, "500 lingering, timer 680")
            .then(Wait, "680 -pwm, 690 -vled, 690 -supply, 690 off")
            .at(
                2000,
                UseAux,
                "2000 ?supply, 2000 +supply, 2010 hpd, 2080 lingering, timer 2440",
            ),
        Example::new("no HPD", edp(&[VddSupply]), LongOff)
            .then(Wait, "0 off")
            .then(
                UseAux,
                "0 ?supply, 0 +supply, 10 hpd, 210 -supply, 210 ?supply, 210 off",
            )
            .failing(3, Lasting)
            .reports("vdd off 210, lit long ago, may power 720, failed")
            .at(
                1000,
                Prepare,
                "1000 ?supply, 1000 +supply, 1010 hpd, 1210 -supply, \
                1720 ?supply, 1720 +supply, 1730 hpd, 1930 -supply, \
                2440 ?supply, 2440 +supply, 2450 hpd, 2650 -supply, 2650 ?supply, 2650 off",
            )
            .reports("vdd off 2650, lit long ago, may power 3160, failed, no hpd"),
        Example::new(
            "VDD waits for the PWM's period to end",
            edp(&[VddSupply, Pwm, LedEnable, SelfTest]),
            LongOff,
        )
        .then(Wait, "0 -pwm, 0 -led_en, 0 -self_test, 0 off")
        .then(Prepare, "0 ?supply, 0 +supply, 10 hpd, 80 powered")
        .then(Enable, "120 +pwm, 130 +led_en, 130 lit")
        .then(Setting(true), "130 +self_test, 130 lit")
        .at(500, Disable, "500 -led_en, 500 powered")
        .at(600, Unbind(true), "600 -pwm, 600 -self_test, 605 -supply, 605 off")
        .during(0, FinishesPeriod),
    ]
}

fn boot_splashes() -> Vec<Example> {
    vec![
        Example::new(
            "every line is written at the first modeset",
            lvds(SWITCHED),
            Lit,
        )
        .then(Wait, "0 +supply, 0 lit")
        .at(
            100,
            Prepare,
            "100 ?switch, 510 ?switch, 510 +switch, 520 lit",
        )
        .then(Enable, "720 +backlight, 720 lit"),
        Example::new("a backlight that only reads as on", lvds(EXTERNAL), Lit)
            .with(Backlight, ReadsOn)
            .then(Wait, "0 +supply, 0 lit")
            .then(Prepare, "10 lit")
            .then(Enable, "210 +backlight, 210 lit"),
        Example::new("a running PWM is claimed at once", lvds(BUILT_IN), Lit)
            .then(Wait, "0 +supply, 0 +vled, 0 +pwm, 0 lit")
            .at(1000, Prepare, "1000 lit")
            .then(Enable, "1200 +led_en, 1200 lit"),
        Example::new(
            "a dark panel waits for a display driver",
            edp(SWITCHED),
            Powered,
        )
        .then(Wait, "0 -backlight, 0 +supply, 0 lingering, timer 30000")
        .at(
            1000,
            UseAux,
            "1000 ?switch, 1000 +switch, 1010 hpd, 1010 lingering, timer 30000",
        )
        .then(Wait, "30000 -switch, 30000 -supply, 30000 off"),
        Example::new("a supply that cannot be read", lvds(EXTERNAL), Lit)
            .with(VddSupply, Unreadable)
            .then(Wait, "0 lit")
            .at(
                100,
                Prepare,
                "100 ?supply, 510 ?supply, 510 +supply, 520 lit",
            ),
        Example::new(
            "settings change under the bootloader's video",
            lvds(&[VddSupply, VddSwitch, Pwm, Dcr]),
            Lit,
        )
        .then(Wait, "0 -dcr, 0 +supply, 0 +pwm, 0 lit")
        .at(400, Brightness(0), "400 ?switch, 400 -pwm, 400 video")
        .then(
            Setting(true),
            "400 ?switch, 510 ?switch, 510 +switch, 520 +dcr, 520 video",
        ),
        Example::new(
            "VLED is left on behind a dark backlight",
            lvds(BUILT_IN),
            Lit,
        )
        .with(LedEnable, ReadsOff)
        .then(
            Wait,
            "0 -led_en, 0 -pwm, 0 +supply, 0 lingering, timer 30000",
        )
        .at(1000, Prepare, "1000 powered")
        .then(Enable, "1170 +vled, 1190 +pwm, 1200 +led_en, 1200 lit"),
        Example::new("an unused splash ends", lvds(EXTERNAL), Lit)
            .then(Wait, "0 +supply, 0 lit")
            .reports("vdd on 0, lit 0, holds vdd, picture, splash")
            .at(30_000, SplashUnused, "30000 ?backlight, 30000 -backlight, 30200 lingering, timer 30235")
            .then(Wait, "30235 -supply, 30235 off"),
        Example::new("a modeset unblanks what the user has blanked", lvds(EXTERNAL), Lit)
            .then(Wait, "0 +supply, 0 lit")
            .at(1000, PmPrepare, "1000 -backlight, 1200 powered")
            .then(Complete, "1400 +backlight, 1400 lit")
            .then(UserBlanks, "1400 video")
            .then(Prepare, "1400 video")
            .then(Enable, "1600 +backlight, 1600 lit"),
        Example::new(
            "a shared backlight goes off with the picture",
            lvds(EXTERNAL),
            Lit,
        )
        .with(Backlight, ReadsOnByOthers)
        .then(Wait, "0 +supply, 0 lit")
        .at(
            1000,
            Suspend(true),
            "1000 -backlight, 1235 -supply, 1235 off",
        )
        .at(5000, Resume, "5000 ?supply, 5000 off"),
    ]
}

fn system_sleep() -> Vec<Example> {
    vec![
        lit("a display driver that only stops video")
            .at(1000, PmPrepare, "1000 -backlight, 1200 powered")
            .then(Suspend(true), "1235 -supply, 1235 off")
            .at(5000, WakeFromSleep, "5000 off")
            .then(Resume, "5000 ?supply, 5000 +supply, 5010 powered")
            .then(Complete, "5210 +backlight, 5210 lit"),
        lit("shutdown waits for the off time")
            .at(1000, PmPrepare, "1000 -backlight, 1200 powered")
            .then(Shutdown(true), "1235 -supply, 1745 ?supply, 1745 off"),
        lit("video stops long after the backlight")
            .at(1000, PmPrepare, "1000 -backlight, 1200 powered")
            .at(2000, Disable, "2000 powered")
            .then(Unprepare, "2000 lingering, timer 2035"),
        Example::new(
            "an always-on rail drops in sleep",
            Board::new("b140xw02", AlwaysOn, &[VddSupply, Pwm]),
            JustSwitchedOff,
        )
        .then(Wait, "0 -pwm, 0 +supply, 0 lingering, timer 30000")
        .then(PmPrepare, "0 lingering, timer 30000")
        .then(Suspend(true), "0 -supply, 0 off")
        .at(5000, WakeFromDeepSleep, "5000 off")
        .then(Resume, "5000 ?supply, 5000 -pwm, 5000 off")
        .then(Prepare, "5000 ?supply, 5000 +supply, 5040 powered"),
        lit("hibernation cycles a rail that stayed enabled")
            .at(1000, PmPrepare, "1000 -backlight, 1200 powered")
            .then(Suspend(false), "1200 powered")
            .at(5000, WakeFromHibernation(true), "5000 lit")
            .then(
                Resume,
                "5000 ?supply, 5000 -backlight, 5235 -supply, \
                5745 ?supply, 5745 +supply, 5755 powered",
            ),
        Example::new(
            "HPD is awaited again after a sleep",
            edp(&[VddSupply]),
            LongOff,
        )
        .then(Wait, "0 off")
        .then(Prepare, "0 ?supply, 0 +supply, 10 hpd, 80 powered")
        .then(Suspend(false), "80 powered")
        .at(5000, WakeFromDeepSleep, "5000 powered")
        .then(Resume, "5010 hpd, 5080 powered"),
        Example::new(
            "a switch gets its off time after hibernation",
            Board::new("b101ew05", AlwaysOn, &[VddSwitch]),
            JustSwitchedOff,
        )
        .then(Wait, "0 -switch, 0 off")
        .then(Prepare, "510 +switch, 520 powered")
        .then(Suspend(false), "520 powered")
        .at(5000, WakeFromHibernation(false), "5000 powered")
        .then(Resume, "5510 +switch, 5520 powered"),
        Example::new(
            "the display driver resumes first",
            lvds(&[VddSupply]),
            LongOff,
        )
        .then(Wait, "0 off")
        .then(Suspend(true), "0 ?supply, 0 off")
        .at(5000, WakeFromSleep, "5000 off")
        .then(Prepare, "5000 ?supply, 5000 +supply, 5010 powered"),
        lit("the display driver resumes first, and only enables")
            .then(Disable, "210 -backlight, 410 powered")
            .then(Suspend(true), "445 -supply, 445 off")
            .at(5000, WakeFromSleep, "5000 off")
            .then(Enable, "5000 ?supply, 5000 +supply, 5210 +backlight, 5210 lit"),
        lit("suspend sleeps through the power-off delay")
            .then(Disable, "210 -backlight, 410 powered")
            .then(Unprepare, "410 lingering, timer 445")
            .then(Suspend(false), "445 -supply, 445 off"),
        lit("suspend switches off a backlight that was left to a follower")
            .then(Suspend(false), "210 -backlight, 410 powered"),
        lit("the backlight waits for the end of the resume")
            .then(Suspend(true), "210 -backlight, 445 -supply, 445 off")
            .at(5000, Resume, "5000 ?supply, 5000 +supply, 5010 powered"),
        lit("the display driver restarts video during a suspend")
            .then(PmPrepare, "210 -backlight, 410 powered")
            .then(Disable, "410 powered")
            .then(Enable, "610 +backlight, 610 lit")
            .then(PmPrepare, "610 -backlight, 810 powered")
            .then(Unprepare, "810 lingering, timer 845")
            .then(Prepare, "810 video, timer 1110")
            .then(Wait, "1110 +backlight, 1110 lit")
            .then(Shutdown(false), "1110 -backlight, 1310 powered"),
    ]
}

fn failures() -> Vec<Example> {
    let prepared = |name, lines| {
        let example = Example::new(name, lvds(lines), LongOff);
        let probe = if lines == EXTERNAL {
            "0 -backlight, 0 off"
        } else {
            "0 -pwm, 0 -led_en, 0 off"
        };
        example
            .then(Wait, probe)
            .then(Prepare, "0 ?supply, 0 +supply, 10 powered")
    };
    vec![
        prepared("a refused write is tried again", EXTERNAL)
            .then(Enable, "210 +backlight, 210 +backlight, 210 lit")
            .failing(1, Once)
            .reports("vdd on 0, lit 210, holds vdd, picture"),
        prepared("a backlight that fails stays unblanked", EXTERNAL)
            .then(Enable, "210 +backlight, 210 +backlight, 210 video")
            .failing(1, Lasting)
            .reports("vdd on 0, lit 210, holds vdd, picture, failed"),
        prepared("an LED pin that fails takes the others down", BUILT_IN)
            .then(
                Enable,
                "180 +vled, 200 +pwm, 200 +pwm, 200 -pwm, 210 -vled, 210 video",
            )
            .failing(3, Lasting),
        lit("a switch-off is retried by the timer")
            .at(
                1000,
                Disable,
                "1000 -backlight, 1000 -backlight, 1000 lit, timer 1010",
            )
            .failing(0, Lasting)
            .reports("vdd on 0, lit 1000, holds vdd, failed")
            .then(Wait, "1010 -backlight, 1010 lit, timer 1040")
            .then(Repair, "1010 lit, timer 1040")
            .then(Wait, "1040 -backlight, 1240 powered"),
        Example::new(
            "a switch-on ends the retries",
            lvds(&[VddSupply, Pwm]),
            LongOff,
        )
        .then(Wait, "0 -pwm, 0 off")
        .then(Suspend(true), "0 ?supply, 0 off")
        .then(WakeFromSleep, "0 off")
        .then(Enable, "0 ?supply, 0 off")
        .then(Prepare, "0 ?supply, 0 +supply, 10 video")
        .then(Resume, "10 -pwm, 10 lit, timer 310")
        .failing(0, Once)
        .then(Wait, "310 +pwm, 310 lit")
        .reports("vdd on 0, lit 310, holds vdd, picture"),
        lit("a supply that does not go off")
            .then(Disable, "210 -backlight, 410 powered")
            .then(Unprepare, "410 lingering, timer 445")
            .then(Wait, "445 -supply, 445 -supply, 445 lingering, timer 455")
            .failing(0, Lasting),
        lit("the timer serves a retry before the power-off delay")
            .then(
                Disable,
                "210 -backlight, 210 -backlight, 210 lit, timer 220",
            )
            .failing(0, Lasting)
            .then(
                Unprepare,
                "210 -backlight, 210 -backlight, 210 lit, timer 220",
            ),
    ]
}
