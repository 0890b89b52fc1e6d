// SPDX-License-Identifier: GPL-2.0

//! What the pins did: as edges for a test to look at, and as the report of `panel-check`.

use crate::{Board, Hpd, Pin};
use clap::Parser;
use panel_check::{Options, Report, Verdict};

/// The checks that a panel passes when it goes off and on again with its whole sequence.
pub const WHOLE_CYCLE: &[&str] = &[
    "light-off-to-video-off",
    "video-off-to-vdd-off",
    "vdd-off-time",
    "video-to-light",
];

/// A change of a pin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// When, in milliseconds since boot.
    pub at: f64,
    /// Which.
    pub pin: Pin,
    /// Whether it went on.
    pub on: bool,
}

/// A trace of a board's pins.
pub struct Capture {
    /// As the kernel wrote it.
    pub text: String,
    /// The options that tell `panel-check` how the board is wired.
    pub arguments: Vec<String>,
    board: Board,
}

impl Capture {
    /// Takes a trace of `board`.
    pub fn new(board: &Board, text: String) -> Self {
        let mut capture = Self {
            text,
            arguments: vec!["--panel".to_owned(), board.panel.id.to_owned()],
            board: board.clone(),
        };
        let is_overridden = |pin: Pin| board.overrides.contains(&format!("GPIO({pin:?})"));
        let has_switch = board.overrides.contains("enable-gpios = GPIO(Switch)");
        let backlight_pins = board.backlight.pins();

        for (is_wired, option, pin) in [
            (true, "--vdd", Pin::Vdd),
            (has_switch, "--vdd", Pin::Switch),
            (true, "--video", Pin::Video),
            (board.hpd != Hpd::Unwired, "--hpd", Pin::Hpd),
            (
                backlight_pins.contains(&Pin::Backlight),
                "--backlight",
                Pin::Backlight,
            ),
            (backlight_pins.contains(&Pin::Vled), "--vled", Pin::Vled),
            (
                backlight_pins.contains(&Pin::LedEnable),
                "--led-en",
                Pin::LedEnable,
            ),
            (is_overridden(Pin::Dcr), "--dcr", Pin::Dcr),
            (is_overridden(Pin::SelfTest), "--self-test", Pin::SelfTest),
        ] {
            if is_wired {
                let signal = format!("gpio:{}", board.pins.gpio(pin));
                capture.arguments.extend([option.to_owned(), signal]);
            }
        }
        if !board.overrides.contains("test,initial-") {
            capture.arguments.push("--starts-off".to_owned());
        }
        if backlight_pins.contains(&Pin::Pwm) {
            let inversion = if board.inverted_pwm { "!" } else { "" };
            capture
                .arguments
                .extend(["--pwm".to_owned(), format!("{inversion}pwm:0.0")]);
        }
        capture
    }

    /// Returns `panel-check`'s report.
    #[track_caller]
    pub fn report(&self) -> Report {
        let arguments = self.arguments.iter().map(String::as_str);
        let options = Options::parse_from(["panel-check"].into_iter().chain(arguments));
        panel_check::check(&options, self.text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Returns the id of each check that fails.
    #[track_caller]
    pub fn broken_limits(&self) -> Vec<String> {
        let report = self.report();
        Vec::from_iter(report.failures().iter().map(|check| check.id.clone()))
    }

    /// Asserts that a captured console has no message from the driver and no report of a bug.
    #[track_caller]
    pub fn assert_no_complaints(&self) {
        for complaint in ["] panel_auo ", "WARNING", "BUG", "CFI failure"] {
            assert!(!self.text.contains(complaint), "{}", self.text);
        }
    }

    /// Asserts that `panel-check` measures something and finds no fault, and returns its report.
    #[track_caller]
    pub fn assert_legal(&self) -> Report {
        self.assert_legal_but_for(&[])
    }

    /// The same, except for checks that the driver has no way to pass.
    #[track_caller]
    pub fn assert_legal_but_for(&self, excused: &[&str]) -> Report {
        let report = self.report();
        let is_legal = report
            .failures()
            .iter()
            .all(|check| excused.contains(&check.id.as_str()));
        assert!(
            is_legal && !report.is_empty(),
            "{report}\n{}",
            self.summary()
        );
        report
    }

    /// Asserts that the capture is legal, and that it shows each of `checks` being kept.
    #[track_caller]
    pub fn assert_proves(&self, checks: &[&str]) -> Report {
        let report = self.assert_legal();
        for id in checks {
            let verdict = report.check(id).map(|check| &check.verdict);
            assert!(
                matches!(verdict, Some(Verdict::Pass)),
                "{id} is not shown:\n{report}"
            );
        }
        report
    }

    /// Returns every change, taking each pin to start off.
    pub fn edges(&self) -> Vec<Edge> {
        let mut levels: u32 = 0;
        let mut edges = self.writes();
        edges.retain(|edge| {
            let is_change = (levels & edge.pin.mask() != 0) != edge.on;
            levels ^= if is_change { edge.pin.mask() } else { 0 };
            is_change
        });
        edges
    }

    /// Returns every write to a pin, whether or not it changed it.
    pub fn writes(&self) -> Vec<Edge> {
        let has_built_in_pwm = self.board.backlight.pins().contains(&Pin::Pwm);
        let gpios = self.events("gpio_value").filter_map(|(at, details)| {
            let (gpio, level) = details.split_once(" set ")?;
            let is_traced_as = |pin: &Pin| gpio.parse() == Ok(self.board.pins.gpio(*pin));
            let pin = Pin::ALL.into_iter().find(is_traced_as)?;
            Some(Edge {
                at,
                pin,
                on: level == "1",
            })
        });
        let pwm = self
            .pwm_settings()
            .into_iter()
            .filter(|_| has_built_in_pwm)
            .map(|setting| Edge {
                at: setting.at,
                pin: Pin::Pwm,
                on: setting.duty() > 0.0,
            });

        let mut writes: Vec<Edge> = gpios.chain(pwm).collect();
        writes.sort_by(|a, b| a.at.total_cmp(&b.at));
        writes
    }

    /// Returns when `pin` went on, or off.
    pub fn times(&self, pin: Pin, on: bool) -> Vec<f64> {
        let edges = self.edges().into_iter();
        edges
            .filter(|edge| (edge.pin, edge.on) == (pin, on))
            .map(|edge| edge.at)
            .collect()
    }

    /// Returns the time from when `from` last went on to when `to` last went on.
    #[track_caller]
    pub fn last_delay(&self, from: Pin, to: Pin) -> f64 {
        let last = |pin| self.times(pin, true).pop().expect("the pin never went on");
        last(to) - last(from)
    }

    /// Returns the duty of the PWM's last setting.
    #[track_caller]
    pub fn last_duty(&self) -> f64 {
        let setting = self.pwm_settings().pop();
        setting.expect("the PWM was never set").duty()
    }

    /// Returns whether `pin` ends up on.
    pub fn is_on(&self, pin: Pin) -> bool {
        self.edges()
            .iter()
            .rfind(|edge| edge.pin == pin)
            .is_some_and(|edge| edge.on)
    }

    /// Asserts that the panel ends up with VDD, video and the backlight on.
    #[track_caller]
    pub fn assert_lit(&self) {
        let mut pins = [Pin::Vdd, Pin::Video]
            .into_iter()
            .chain(self.board.backlight.pins());
        assert!(
            pins.all(|pin| self.is_on(pin)),
            "not lit:\n{}",
            self.summary()
        );
    }

    /// Asserts that the panel ends up with no VDD and no backlight pin on.
    #[track_caller]
    pub fn assert_off(&self) {
        let mut pins = [Pin::Vdd].into_iter().chain(self.board.backlight.pins());
        assert!(
            !pins.any(|pin| self.is_on(pin)),
            "not off:\n{}",
            self.summary()
        );
    }

    /// Returns the order of the edges on `pins`, as in `+Vdd +Video -Video -Vdd`.
    pub fn order(&self, pins: &[Pin]) -> String {
        let edges = self
            .edges()
            .into_iter()
            .filter(|edge| pins.contains(&edge.pin));
        edges
            .map(|edge| edge.to_string())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Returns every setting that the PWM took.
    pub fn pwm_settings(&self) -> Vec<PwmSetting> {
        let parse = |(at, details): (f64, &str)| {
            let field = |name: &str| -> Option<u64> {
                details
                    .split(' ')
                    .find_map(|word| word.strip_prefix(name))?
                    .parse()
                    .ok()
            };
            field("err=").filter(|error| *error == 0)?;
            Some(PwmSetting {
                at,
                period_ns: field("period=")?,
                duty_ns: field("duty_cycle=")?,
                inverted: field("polarity=")? == 1,
                enabled: field("enabled=")? == 1,
            })
        };
        self.events("pwm_apply").filter_map(parse).collect()
    }

    /// Returns when each line with `text` was written to `trace_marker`.
    pub fn marks(&self, text: &str) -> Vec<f64> {
        let marks = self.events("tracing_mark_write");
        marks
            .filter(|(_, mark)| *mark == text)
            .map(|(at, _)| at)
            .collect()
    }

    /// Returns when the console said that the guest was stopping.
    pub fn stopped_at(&self) -> Option<f64> {
        self.events("reboot").map(|(at, _)| at).last()
    }

    /// Returns when the console had each line that starts with `text`.
    pub fn said_at(&self, text: &str) -> Vec<f64> {
        let said = |line: &str| {
            let (stamp, message) = line.strip_prefix('[')?.split_once("] ")?;
            let seconds: f64 = stamp.trim().parse().ok()?;
            message.starts_with(text).then_some(seconds * 1000.0)
        };
        self.text.lines().filter_map(said).collect()
    }

    /// Returns the time and details of each event called `name`, in a trace or on the console.
    fn events<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (f64, &'a str)> {
        self.text.lines().filter_map(move |line| {
            let (head, details) = line.split_once(name)?;
            let seconds = head
                .trim_end_matches([' ', ':', ']'])
                .rsplit([' ', '['])
                .next()?;
            Some((
                seconds.parse::<f64>().ok()? * 1000.0,
                details.strip_prefix(':')?.trim(),
            ))
        })
    }

    fn summary(&self) -> String {
        let edges = self.edges();
        let lines = edges
            .iter()
            .take(400)
            .map(|edge| format!("{:.3} {edge}", edge.at));
        lines.collect::<Vec<_>>().join("\n")
    }
}

impl std::fmt::Display for Edge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{:?}", if self.on { '+' } else { '-' }, self.pin)
    }
}

/// One `pwm_apply` that succeeded.
#[derive(Clone, Copy, Debug)]
pub struct PwmSetting {
    /// When, in milliseconds since boot.
    pub at: f64,
    /// The period.
    pub period_ns: u64,
    /// The active part of it.
    pub duty_ns: u64,
    /// Whether active is low.
    pub inverted: bool,
    /// Whether it runs.
    pub enabled: bool,
}

impl PwmSetting {
    /// Returns the active fraction of the time.
    pub fn duty(&self) -> f64 {
        match self.enabled {
            true => self.duty_ns as f64 / self.period_ns as f64,
            false => 0.0,
        }
    }
}
