// SPDX-License-Identifier: GPL-2.0

//! Measures the board that this runs on.
//!
//! A rehearsal shows which signals move, and leaves them all at a known level. The cycles after it
//! are judged.

mod display;
mod gpio;
mod signals;
mod sysfs;
mod tracer;

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::ValueEnum;

use crate::command::options::Options;
use crate::command::pipeline::Pipeline;
use crate::command::review::{live_tree, review_tree};
use crate::devicetree::Node;
use crate::input::log::Trace;
use crate::judge::report::Report;
use crate::limits::datasheet::Datasheet;
use crate::limits::panels::Panel;
use crate::limits::setup::{CaptureInfo, Setup};
use crate::model::error::Error;
use crate::model::remark::{Remark, Topic};
use crate::model::sample::{Sample, Value};
use crate::model::signal::Source;
use crate::model::wiring::{Role, Wire};
use display::Display;
use tracer::Tracer;

/// Enough for a light that comes on after the display's call has returned.
const LIT: Duration = Duration::from_millis(1000);
/// Mainline's panel drivers keep VDD on for a second.
const POWER_OFF_DELAY: Duration = Duration::from_millis(2500);
const POLL: Duration = Duration::from_millis(10);

fn fault(what: impl Into<String>) -> impl FnOnce(io::Error) -> Error {
    let what = what.into();
    move |error| Error::Board(format!("{what}: {error}"))
}

/// Returns the only one of `found`, or the one that `option` has named.
fn choose<T>(
    mut found: Vec<(String, T)>,
    wanted: Option<&str>,
    option: &str,
    none: &str,
) -> Result<(String, T), Error> {
    let names: Vec<_> = found.iter().map(|(name, _)| name.as_str()).collect();
    let names = names.join(", ");
    found.retain(|(name, _)| wanted.is_none_or(|wanted| name == wanted));
    match found.pop() {
        Some(only) if found.is_empty() => Ok(only),
        _ if names.is_empty() => Err(Error::Board(none.into())),
        _ => Err(Error::Board(format!("give {option} with one of: {names}"))),
    }
}

fn datasheet(options: &Options, panel: Node<'_>) -> Result<Datasheet, Error> {
    options.datasheet().unwrap_or_else(|| {
        let compatibles = Vec::from_iter(panel.strings("compatible"));
        let mut models = compatibles
            .iter()
            .filter_map(|name| Some(name.split_once(',')?.1));
        let built_in = models.find_map(|model| Panel::from_str(model, false).ok());
        let cause = format!(
            "no limits are built in for {}; give --limits FILE or --panel NAME",
            compatibles.join(" or ")
        );
        built_in.ok_or(Error::Board(cause))?.datasheet()
    })
}

/// The display goes back before the trace goes away.
struct Bench<'a> {
    display: Display,
    tracer: Tracer,
    stop: &'a AtomicBool,
}

impl Bench<'_> {
    /// Switches the display, and hands the trace to `watch` for `time` or until that says enough.
    fn hold(
        &mut self,
        on: bool,
        time: Duration,
        watch: &mut dyn FnMut(&str) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.display.set(on)?;
        let start = Instant::now();
        loop {
            if self.stop.load(Ordering::Relaxed) {
                return Err(Error::Board("interrupted".into()));
            }
            if watch(&self.tracer.read()?)? || start.elapsed() >= time {
                return Ok(());
            }
            std::thread::sleep(POLL);
        }
    }

    /// Returns the trace of a cycle from off to off.
    fn rehearse(&mut self) -> Result<String, Error> {
        if self.display.was_on {
            self.hold(false, POWER_OFF_DELAY, &mut |_| Ok(false))?;
        }
        let mut trace = String::new();
        for (on, time) in [(true, LIT), (false, POWER_OFF_DELAY)] {
            self.hold(on, time, &mut |text| {
                trace += text;
                Ok(false)
            })?;
        }
        Ok(trace)
    }
}

fn feed(trace: &mut Trace<'_>, text: &str, sink: &mut dyn FnMut(Sample)) -> Result<(), Error> {
    let result = text.lines().try_for_each(|line| trace.line(line, sink));
    result.map_err(|fault| Error::Board(fault.into_cause()))
}

/// Reviews the device tree of the board that this runs on. Then blanks and unblanks its display,
/// and judges the kernel's trace.
///
/// The display and tracing are left as they were, also if `stop` is set, which ends it early.
pub fn judge_board(options: &Options, stop: &AtomicBool) -> Result<Report, Error> {
    let tree = live_tree()?;
    let review = review_tree(&tree, options)?;
    let (device, panel) = sysfs::panel(&tree, options.device.as_deref())?;
    let sheet = datasheet(options, panel)?;
    let tracer = Tracer::start()?;
    let display = Display::open(options.connector.as_deref())?;
    let mut bench = Bench {
        display,
        tracer,
        stop,
    };

    let rehearsal = bench.rehearse()?;
    let mut options = options.clone();
    let (mut remarks, guessed) = signals::complete(&mut options, panel, &rehearsal);
    if Role::WIRED
        .iter()
        .all(|&role| options.signals(role).is_empty())
    {
        let causes: Vec<_> = remarks.into_iter().map(|remark| remark.message).collect();
        return Err(Error::Board(format!(
            "nothing of {device} moves: {}",
            causes.join("; ")
        )));
    }
    let setup = Setup::new(&options, sheet)?;
    let wires = &setup.wiring.wires;
    let words: Vec<_> = wires.iter().map(Wire::argument).collect();
    let found = format!("{device} on {}: {}", bench.display.name, words.join(" "));
    remarks.insert(0, Remark::new(Topic::Reading, found));

    let waits_for_hpd =
        setup.sheet.has_pin(Role::Hpd) && panel.is_on_aux_bus() && !panel.has("no-hpd");
    let info = CaptureInfo {
        hides_hpd: waits_for_hpd && !setup.wiring.has(Role::Hpd),
        doubtful: guessed,
        ..CaptureInfo::default()
    };
    if info.hides_hpd {
        let message = "HPD goes to the eDP source, where the trace cannot see it";
        remarks.push(Remark::new(Topic::MissingSignal, message));
    }
    bench
        .tracer
        .keep_gpios(wires.iter().filter_map(|wire| match wire.signal.source {
            Source::Gpio(number) => Some(number),
            _ => None,
        }));

    let mut trace = Trace::new(&setup.wiring, false);
    let mut pipeline = Pipeline::new(&setup, &info);
    // Of the rehearsal, only the levels that it left count.
    let mut levels: Vec<Sample> = Vec::new();
    feed(&mut trace, &rehearsal, &mut |sample| {
        if matches!(sample.value, Value::Driven(_)) {
            levels.retain(|old| old.wire != sample.wire);
            levels.push(sample);
        }
    })?;
    levels.into_iter().for_each(|sample| pipeline.push(sample));

    // On; on again the moment that VDD has gone; on again at once; and off.
    let plan = [
        (true, LIT),
        (false, POWER_OFF_DELAY),
        (true, LIT),
        (false, Duration::ZERO),
        (true, LIT),
        (false, POWER_OFF_DELAY),
    ];
    for (on, time) in plan {
        let mut has_lost_vdd = false;
        bench.hold(on, time, &mut |text| {
            feed(&mut trace, text, &mut |sample| {
                has_lost_vdd |= wires[sample.wire].role == Role::Vdd
                    && sample.value == Value::Driven(Some(false));
                pipeline.push(sample);
            })?;
            Ok(has_lost_vdd && !on)
        })?;
    }
    // What goes off after VDD is a fault that has to be seen to end.
    std::thread::sleep(10 * POLL);
    bench.tracer.mark_end()?;
    feed(&mut trace, &bench.tracer.read()?, &mut |sample| {
        pipeline.push(sample)
    })?;
    bench.display.restore()?;

    let (end, notes) = trace
        .finish(&mut |sample| pipeline.push(sample))
        .map_err(Error::Board)?;
    remarks.extend(notes);
    let mut outcome = pipeline.finish(end, remarks);
    outcome.report.include(review);
    outcome.deliver(&setup)
}
