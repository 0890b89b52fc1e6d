// SPDX-License-Identifier: GPL-2.0

//! Makes captures from short scripts, and judges them.
//!
//! A script is a list of words. A number moves the clock on by that many ms. `vdd+` and `vdd-`
//! drive a pin, and `hpd?1` and `hpd?0` read one. The capture lasts until the script ends.

use clap::Parser;
use panel_check::{check, Error, Options, Report, Verdict};

/// A pin's GPIO number is its place here.
const PINS: [&str; 9] = [
    "vdd",
    "video",
    "backlight",
    "vled",
    "pwm",
    "led-en",
    "hpd",
    "dcr",
    "self-test",
];

pub(crate) const TRACE: &str = include_str!("../captures/b101ew05.trace");
pub(crate) const TRACE_OPTIONS: &str =
    "--panel b101ew05 --vdd gpio:34 --video !gpio:35 --vled gpio:36 --pwm pwm:0.0 --led-en gpio:37";

pub(crate) struct Event {
    pub(crate) micros: u64,
    pub(crate) pin: usize,
    pub(crate) high: bool,
    is_read: bool,
}

pub(crate) struct Script {
    pub(crate) events: Vec<Event>,
    end: u64,
}

pub(crate) fn trace_line(micros: u64, event: &str) -> String {
    let (whole, fraction) = (micros / 1_000_000, micros % 1_000_000);
    format!("        modetest-71      [000] ..... {whole:5}.{fraction:06}: {event}\n")
}

impl Event {
    pub(crate) fn text(&self) -> String {
        let level = u8::from(self.high);
        match (PINS[self.pin], self.is_read) {
            ("pwm", _) => format!(
                "pwm_apply: pwmchip0.0: period=1000000 duty_cycle=500000 polarity=0 \
                 enabled={level} err=0"
            ),
            (_, true) => format!("gpio_value: {} get {level}", self.pin),
            (_, false) => format!("gpio_value: {} set {level}", self.pin),
        }
    }
}

impl Script {
    /// Nothing is known of any pin at the start.
    pub(crate) fn bare(words: &str) -> Self {
        let (mut events, mut micros) = (Vec::new(), 0);
        for word in words.split_whitespace() {
            if let Ok(wait) = word.parse::<f64>() {
                micros += (wait * 1000.0).round() as u64;
                continue;
            }
            let name = word.trim_end_matches(['+', '-', '?', '0', '1']);
            events.push(Event {
                micros,
                pin: PINS.iter().position(|pin| *pin == name).expect(word),
                high: word.ends_with(['+', '1']),
                is_read: word.contains('?'),
            });
        }
        Self {
            events,
            end: micros,
        }
    }

    /// Every pin that the script drives is first written low, as by a probe long before.
    pub(crate) fn new(words: &str) -> Self {
        let driven = |pin: &&str| {
            words
                .split_whitespace()
                .any(|w| w.trim_end_matches(['+', '-']) == *pin)
        };
        let probe: Vec<_> = PINS.into_iter().filter(driven).collect();
        Self::bare(&format!("{}- 2000 {words}", probe.join("- ")))
    }

    fn pins(&self) -> impl Iterator<Item = (usize, &'static str)> + '_ {
        let is_used = |&(pin, _): &(usize, _)| self.events.iter().any(|event| event.pin == pin);
        PINS.into_iter().enumerate().filter(is_used)
    }

    pub(crate) fn trace(&self) -> String {
        let lines = self
            .events
            .iter()
            .map(|event| trace_line(event.micros, &event.text()));
        lines
            .chain([trace_line(self.end, "tracing_mark_write: end")])
            .collect()
    }

    pub(crate) fn trace_options(&self, panel: &str) -> String {
        let signals = self.pins().map(|(pin, name)| match name {
            "pwm" => " --pwm pwm:0.0".into(),
            _ => format!(" --{name} gpio:{pin}"),
        });
        format!("--panel {panel}{}", signals.collect::<String>())
    }

    pub(crate) fn vcd(&self, timescale: &str, ticks: impl Fn(u64) -> u64) -> String {
        let mut text = format!("$timescale {timescale} $end\n");
        text.extend(
            self.pins()
                .map(|(pin, name)| format!("$var wire 1 p{pin} {name} $end\n")),
        );
        text += "$enddefinitions $end\n";
        for event in &self.events {
            text += &format!(
                "#{} {}p{}\n",
                ticks(event.micros),
                u8::from(event.high),
                event.pin
            );
        }
        text + &format!("#{}\n", ticks(self.end))
    }

    /// Every pin's level, every `step` µs.
    pub(crate) fn samples(&self, step: u64) -> Vec<(u64, [u8; PINS.len()])> {
        let (mut events, mut levels) = (self.events.iter().peekable(), [0; PINS.len()]);
        let samples = (0..=self.end).step_by(step as usize).map(|micros| {
            while let Some(event) = events.next_if(|event| event.micros <= micros) {
                levels[event.pin] = event.high.into();
            }
            (micros, levels)
        });
        samples.collect()
    }

    /// A row every `step` µs, with these texts for low and high.
    pub(crate) fn csv(&self, step: u64, values: [&str; 2]) -> String {
        let pins: Vec<_> = self.pins().collect();
        let mut text = String::from("Time");
        text.extend(pins.iter().flat_map(|&(_, name)| [",", name]));
        for (micros, levels) in self.samples(step) {
            text += &format!("\n{}.{:06}", micros / 1_000_000, micros % 1_000_000);
            text.extend(
                pins.iter()
                    .flat_map(|&(pin, _)| [",", values[usize::from(levels[pin])]]),
            );
        }
        text + "\n"
    }

    pub(crate) fn vcd_options(&self, panel: &str) -> String {
        let mut options = format!("--panel {panel}");
        options.extend(self.pins().map(|(_, name)| format!(" --{name} {name}")));
        options
    }

    /// `panel` may be followed by more options.
    pub(crate) fn judge(&self, panel: &str) -> Report {
        run(&self.trace_options(panel), self.trace()).unwrap()
    }

    pub(crate) fn judge_vcd(&self, panel: &str) -> Report {
        run(&self.vcd_options(panel), self.vcd("1 us", |micros| micros)).unwrap()
    }
}

pub(crate) fn options(words: &str) -> Options {
    Options::try_parse_from(["panel-check"].into_iter().chain(words.split_whitespace())).unwrap()
}

pub(crate) fn run(words: &str, capture: impl AsRef<[u8]>) -> Result<Report, Error> {
    check(&options(words), capture.as_ref())
}

pub(crate) fn judge(panel: &str, words: &str) -> Report {
    Script::new(words).judge(panel)
}

pub(crate) fn failed(report: &Report) -> Vec<&str> {
    report
        .failures()
        .iter()
        .map(|check| check.id.as_str())
        .collect()
}

pub(crate) fn verdict(report: &Report, id: &str) -> Verdict {
    report.check(id).unwrap().verdict
}

pub(crate) fn least(report: &Report, id: &str) -> Option<f64> {
    report.check(id).unwrap().least
}

#[track_caller]
pub(crate) fn assert_passes(report: &Report) {
    assert!(report.passed(), "{report}");
}

/// Asserts that something was measured and nothing failed. The capture may show only a part.
#[track_caller]
pub(crate) fn assert_legal(report: &Report) {
    assert!(
        report.failures().is_empty() && !report.is_empty(),
        "{report}"
    );
}

#[track_caller]
pub(crate) fn assert_fails(report: &Report, ids: &[&str]) {
    assert_eq!(failed(report), ids, "{report}");
}

#[track_caller]
pub(crate) fn assert_refused(words: &str, capture: impl AsRef<[u8]>, cause: &str) {
    let message = run(words, capture).unwrap_err().to_string();
    assert!(
        message.contains(cause),
        "{message:?} does not say {cause:?}"
    );
}
