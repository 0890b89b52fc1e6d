// SPDX-License-Identifier: GPL-2.0

//! Runs a case with one driver, and keeps what can be seen from outside that driver.

use crate::{
    case::{Case, Display, Driver},
    history::{Action, WRITE_BEGINS, WRITE_ENDS},
    tree,
};
use boot_tests::{Board, Capture, Edge, Pin};
use std::{fmt, iter, ops::Range};

const BEGINS: &str = "action begins";
const ENDS: &str = "action ends";
const TRACING_ON: &str = "/sys/kernel/tracing/tracing_on";

/// What the pins show at one moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub(crate) vdd: bool,
    pub(crate) video: bool,
    /// This is always so if nothing controls the backlight.
    pub(crate) light: bool,
}

/// An action that succeeded. Times are in milliseconds since boot.
pub(crate) struct Done {
    pub(crate) action: Action,
    pub(crate) time: Range<f64>,
    pub(crate) uevents: u32,
}

pub(crate) struct Outcome {
    /// The history, up to its first action that failed.
    pub(crate) done: Vec<Done>,
    /// When each brightness write ran that was made during an unblank.
    pub(crate) writes: Vec<Range<f64>>,
    pub(crate) broken_limits: Vec<String>,
    /// The clock and width of each mode at the end, if there is a connector.
    pub(crate) modes: Vec<(u32, u32)>,
    pub(crate) has_kernel_bug: bool,
    /// Starts with the pins that the bootloader left on.
    pub(crate) edges: Vec<Edge>,
    light_pins: Vec<Pin>,
    failure: Option<String>,
    messages: Vec<String>,
}

/// What is read from the guest.
struct Record {
    trace: String,
    /// Before the first action, and after each.
    uevent_counts: Vec<u32>,
    modes: Vec<(u32, u32)>,
    failure: Option<String>,
    messages: Vec<String>,
}

impl Record {
    fn of(case: &Case, board: &Board, driver: Driver) -> Self {
        let mut guest = match case.display {
            Display::Real(display) => display.boot(board),
            _ => board.boot(),
        };

        // The guest's clock races between two requests, so the whole history is one.
        let count_uevents = "read count </sys/kernel/uevent_seqnum; echo $count >>/tmp/uevents";
        guest.sh(count_uevents);
        for action in &case.history {
            action.queue(guest.mark(BEGINS), case, driver);
            guest.mark(ENDS).sh(count_uevents);
        }
        let failure = guest.write(TRACING_ON, 0).try_run().err();
        if failure.is_some() {
            // The failed step has cancelled the steps after it.
            guest.write(TRACING_ON, 0).run();
        }

        let has_connector = failure.is_none() && !case.history.contains(&Action::UnbindPanel);
        let modes = has_connector.then(|| guest.connector().modes);
        let modes = modes
            .iter()
            .flatten()
            .map(|mode| (mode.clock_khz, mode.horizontal[0]));
        let counts = guest.read("/tmp/uevents");
        Self {
            trace: match tree::pwm_board(case) {
                Some(pwm) => pwm.capture(&mut guest).text,
                None => guest.capture().text,
            },
            uevent_counts: counts.lines().map(|it| it.parse().unwrap()).collect(),
            modes: modes.collect(),
            failure,
            messages: guest.messages(&[]),
        }
    }
}

impl Outcome {
    pub(crate) fn of(case: &Case, driver: Driver) -> Self {
        let board = tree::board(case, driver);
        let Record {
            trace,
            uevent_counts,
            modes,
            failure,
            messages,
        } = Record::of(case, &board, driver);
        let mut capture = Capture::new(&board.backlight(tree::light_pins(case)), trace);
        if case.panel.led_driver_delay.is_none() {
            // The PWM goes to an LED driver on the board.
            let options = capture.arguments.iter_mut().filter(|it| *it == "--pwm");
            options.for_each(|option| *option = "--backlight".to_owned());
        }
        let spans = |begins, ends| iter::zip(capture.marks(begins), capture.marks(ends));
        let done = iter::zip(
            &case.history,
            spans(BEGINS, ENDS).zip(uevent_counts.windows(2)),
        );
        let edges = edges(case, &capture);

        Self {
            done: Vec::from_iter(done.map(|(&action, ((begin, end), counts))| Done {
                action,
                time: begin..end,
                uevents: counts[1] - counts[0],
            })),
            writes: Vec::from_iter(spans(WRITE_BEGINS, WRITE_ENDS).map(|(begin, end)| begin..end)),
            // A panel that was refused has left nothing to judge.
            broken_limits: match failure {
                Some(_) => Vec::new(),
                None => capture.broken_limits(),
            },
            modes,
            has_kernel_bug: messages.iter().any(|line| boot_tests::reports_a_bug(line)),
            edges,
            light_pins: tree::light_pins(case).pins(),
            failure,
            messages,
        }
    }

    pub(crate) fn has_logged(&self, text: &str) -> bool {
        self.messages.iter().any(|line| line.contains(text))
    }

    /// Returns the last edge on `pin` up to the time `at`.
    pub(crate) fn last_edge(&self, pin: Pin, at: f64) -> Option<&Edge> {
        self.edges
            .iter()
            .rfind(|edge| edge.pin == pin && edge.at <= at)
    }

    pub(crate) fn state_at(&self, at: f64) -> State {
        let is_on = |pin| self.last_edge(pin, at).is_some_and(|edge| edge.on);
        State {
            vdd: is_on(Pin::Vdd),
            video: is_on(Pin::Video),
            light: self.light_pins.iter().all(|&pin| is_on(pin)),
        }
    }

    /// Returns for how long video reached the unpowered panel during `time`.
    pub(crate) fn unpowered_video_ms(&self, time: &Range<f64>) -> f64 {
        let inside = self
            .edges
            .iter()
            .map(|edge| edge.at)
            .filter(|at| time.contains(at));
        let times = Vec::from_iter(iter::once(time.start).chain(inside).chain([time.end]));
        let is_unpowered = |span: &&[f64]| {
            let state = self.state_at(span[0]);
            state.video && !state.vdd
        };
        times
            .windows(2)
            .filter(is_unpowered)
            .map(|span| span[1] - span[0])
            .sum()
    }
}

fn edges(case: &Case, capture: &Capture) -> Vec<Edge> {
    let at_boot = |pin| Edge {
        at: 0.0,
        pin,
        on: true,
    };
    let mut edges = Vec::from_iter(tree::pins_at_boot(case).into_iter().map(at_boot));
    for write in capture.writes().into_iter().filter(|it| it.pin != Pin::Hpd) {
        let last = edges.iter().rfind(|edge| edge.pin == write.pin);
        if last.is_some_and(|edge| edge.on) != write.on {
            edges.push(write);
        }
    }
    edges
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut edges = self.edges.iter().peekable();
        for (index, done) in self.done.iter().enumerate() {
            let (action, time, uevents) = (done.action, &done.time, done.uevents);
            let millis = time.end - time.start;
            write!(
                f,
                "  {index:2} {:9.1} {action:?}, {millis:.1} ms, {uevents} uevents:",
                time.start
            )?;
            while let Some(edge) = edges.next_if(|edge| edge.at <= time.end) {
                write!(f, " {edge} {:.1}", (edge.at - time.start).max(0.0))?;
            }
            writeln!(f)?;
        }
        writeln!(
            f,
            "  modes {:?}, broken limits {:?}",
            self.modes, self.broken_limits
        )?;
        for line in self.failure.iter().chain(self.messages.iter().take(12)) {
            writeln!(f, "  {line}")?;
        }
        Ok(())
    }
}
