// SPDX-License-Identifier: GPL-2.0

//! Finds a panel's signals from its node, and from what moved in a rehearsal.

use std::collections::BTreeSet;

use super::gpio::Line;
use super::sysfs;
use crate::command::options::Options;
use crate::devicetree::Node;
use crate::input::log;
use crate::model::remark::{Remark, Topic};
use crate::model::signal::Signal;
use crate::model::signal::Source;
use crate::model::time::{Nanos, MILLISECOND};
use crate::model::wiring::{Role, Wire};

/// What a clock that runs with the video is called, the surest sign first.
const VIDEO_CLOCKS: [&str; 7] = ["ldb", "lvds", "pix", "dclk", "vclk", "tcon", "_di"];

/// A property of the tree that switches something.
struct Control<'a> {
    role: Role,
    property: &'static str,
    target: Option<Target<'a>>,
}

enum Target<'a> {
    Signal(Signal),
    Line(Line<'a>),
}

struct Finder<'a> {
    controls: Vec<Control<'a>>,
    /// Every line that may move, those behind regulators too.
    lines: Vec<Line<'a>>,
}

impl<'a> Finder<'a> {
    fn add(&mut self, role: Role, node: Node<'a>, property: &'static str) {
        if !node.has(property) {
            return;
        }
        let target = match property {
            "pwms" => pwm(node),
            _ if property.ends_with("-supply") => self.regulator(node, property),
            _ => node
                .gpios(property)
                .next()
                .and_then(Line::new)
                .map(|mut line| {
                    line.is_inverted ^= property == "powerdown-gpios";
                    self.lines.push(line.clone());
                    Target::Line(line)
                }),
        };
        self.controls.push(Control {
            role,
            property,
            target,
        });
    }

    fn regulator(&mut self, node: Node<'a>, property: &str) -> Option<Target<'a>> {
        let regulator = node.target(property)?;
        self.lines
            .extend(regulator.regulator_switch().and_then(Line::new));
        let device = sysfs::device(regulator, "/sys/class/regulator", ".")?;
        Some(Target::Signal(Signal {
            source: Source::Regulator(sysfs::attribute(&device, "name")?),
            inverted: false,
        }))
    }

    fn panel(&mut self, panel: Node<'a>) {
        for (role, property) in [
            (Role::Vdd, "power-supply"),
            (Role::Vdd, "enable-gpios"),
            (Role::Hpd, "hpd-gpios"),
            (Role::Dcr, "dcr-gpios"),
            (Role::SelfTest, "self-test-gpios"),
            (Role::Vled, "vled-supply"),
            (Role::Pwm, "pwms"),
            (Role::LedEn, "led-enable-gpios"),
        ] {
            self.add(role, panel, property);
        }
        if let Some(backlight) = panel.target("backlight") {
            for property in ["power-supply", "pwms", "enable-gpios", "gpios"] {
                self.add(Role::Backlight, backlight, property);
            }
        }
        if let Some(source) = panel.endpoints().find_map(|endpoint| endpoint.remote()) {
            self.add(Role::Video, source.device, "powerdown-gpios");
        }
    }
}

fn pwm(node: Node<'_>) -> Option<Target<'_>> {
    let pwm = node.pwms().next()?;
    let device = sysfs::device(pwm.controller, "/sys/class/pwm", "device")?;
    let chip = sysfs::name(&device).strip_prefix("pwmchip")?.parse().ok()?;
    Some(Target::Signal(Signal {
        source: Source::Pwm(chip, pwm.channel),
        inverted: pwm.is_inverted,
    }))
}

/// The events of one cycle from off to off.
struct Rehearsal(Vec<(Nanos, Source, Option<bool>)>);

impl Rehearsal {
    fn levels<'a>(
        &'a self,
        source: &'a Source,
    ) -> impl Iterator<Item = (Nanos, Option<bool>)> + 'a {
        let events = self.0.iter().filter(move |(_, other, _)| other == source);
        events.map(|&(time, _, level)| (time, level))
    }

    fn gpios(&self) -> BTreeSet<u32> {
        let numbers = self.0.iter().filter_map(|(_, source, _)| match source {
            Source::Gpio(number) => Some(*number),
            _ => None,
        });
        numbers.collect()
    }

    /// The clocks that ran for as long as the display was on, in the order that they started.
    fn display_clocks(&self) -> Vec<&str> {
        let least = super::LIT.as_nanos() as Nanos - 100 * MILLISECOND;
        let (mut running, mut clocks) = (Vec::new(), Vec::new());
        for (time, source, level) in &self.0 {
            let Source::Clock(name) = source else {
                continue;
            };
            match (running.iter().position(|(_, other)| *other == name), level) {
                (None, Some(true)) => running.push((*time, name)),
                (Some(place), Some(false)) => {
                    clocks.extend(
                        Some(running.remove(place)).filter(|(start, _)| time - start >= least),
                    );
                }
                _ => {}
            }
        }
        clocks.sort_by_key(|&(start, _)| start);
        clocks.into_iter().map(|(_, name)| name.as_str()).collect()
    }
}

/// Fills in the signals that `options` leaves open, and says what was found and what was not.
/// Also returns the roles whose signals are only a guess.
pub(super) fn complete(
    options: &mut Options,
    panel: Node<'_>,
    trace: &str,
) -> (Vec<Remark>, Vec<Role>) {
    let rehearsal = Rehearsal(trace.lines().filter_map(log::event_in).collect());
    let mut finder = Finder {
        controls: Vec::new(),
        lines: Vec::new(),
    };
    finder.panel(panel);
    let given = |role| !options.signals(role).is_empty();
    let has_light = Role::BACKLIGHT_SIGNALS.into_iter().any(given);
    finder.controls.retain(|control| {
        !(given(control.role) || (has_light && Role::BACKLIGHT_SIGNALS.contains(&control.role)))
    });

    let (traced, mut remarks, mut still) = (rehearsal.gpios(), Vec::new(), Vec::new());
    for Control {
        role,
        property,
        target,
    } in finder.controls
    {
        let signal = target.and_then(|target| match target {
            Target::Signal(signal) => Some(signal),
            Target::Line(line) => Some(Signal {
                source: Source::Gpio(line.number(&finder.lines, &traced)?),
                inverted: line.is_inverted,
            }),
        });
        // These are meant to stay low unless the user asks for them.
        let is_strap = matches!(role, Role::Dcr | Role::SelfTest);
        let Some(signal) = signal else {
            let message = format!(
                "{property} was not found in the trace; name it with {}",
                role.option()
            );
            remarks.extend((!is_strap).then(|| Remark::new(Topic::MissingSignal, message)));
            continue;
        };
        let is_shown = |(_, level)| !is_strap || level == Some(!signal.inverted);
        if rehearsal.levels(&signal.source).any(is_shown) {
            options.add(role, signal);
        } else if !is_strap {
            still.push(Wire::new(role, signal));
        }
    }
    remarks.extend(
        still
            .iter()
            .map(|wire| match options.signals(wire.role).is_empty() {
                true => Remark::on(wire, Topic::StillSignal, "never moves"),
                false => Remark::on(wire, Topic::Reading, "never moves, and is taken to be on"),
            }),
    );

    let mut guessed = Vec::new();
    if options.video.is_none() {
        remarks.push(video_clock(options, &rehearsal.display_clocks()));
        guessed.push(Role::Video);
    }
    for (roles, what) in [
        (&[Role::Vdd][..], "VDD"),
        (&Role::BACKLIGHT_SIGNALS[..], "the light"),
    ] {
        let is_known = |role: &Role| {
            !options.signals(*role).is_empty() || still.iter().any(|wire| wire.role == *role)
        };
        if !roles.iter().any(is_known) {
            let message = format!(
                "no signal was found for {what}; name one with {}",
                roles[roles.len() - 1].option()
            );
            remarks.push(Remark::new(Topic::MissingSignal, message));
        }
    }
    (remarks, guessed)
}

/// A clock starts after its parents, so of several the last is nearest to the panel.
fn video_clock(options: &mut Options, clocks: &[&str]) -> Remark {
    let mut named = VIDEO_CLOCKS
        .iter()
        .filter_map(|part| clocks.iter().rfind(|name| name.contains(part)));
    let all = match clocks {
        [] => "none".into(),
        _ => clocks.join(", "),
    };
    let Some(name) = named.next() else {
        let message = format!(
            "no signal was found for video; name one, as --video clk:NAME (clocks that ran with the display: {all})"
        );
        return Remark::new(Topic::MissingSignal, message);
    };
    let source = Source::Clock((*name).into());
    options.add(
        Role::Video,
        Signal {
            source,
            inverted: false,
        },
    );
    let message = format!(
        "video is guessed to be clk:{name}, for its name; if that clock runs just while the panel gets video, give --video clk:{name} (clocks that ran with the display: {all})"
    );
    Remark::new(Topic::Assumption, message)
}
