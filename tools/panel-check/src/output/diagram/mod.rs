// SPDX-License-Identifier: GPL-2.0

//! Draws one power cycle as an SVG timing diagram.

mod layout;

use svg::node::element::{Group, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use layout::{text_width, Axis, Lanes};

use crate::judge::cycle::{Cycle, Mark};
use crate::judge::report::Report;
use crate::model::check::{Basis, Verdict};
use crate::model::text::plain;
use crate::model::time::seconds;
use crate::model::wiring::{Role, Wiring};

// The diagram brings its own background, so it reads the same on a light or a dark page.
const PAPER: &str = "#ffffff";
const INK: &str = "#1f2933";
const FAINT_INK: &str = "#616e7c";
const RULE: &str = "#cbd2d9";
const BLUE: &str = "#1d5fb8";
const PALE_BLUE: &str = "#dfebfa";
const GREEN: &str = "#1a7f45";
const AMBER: &str = "#9a6700";
const PALE_AMBER: &str = "#fff1c2";
const RED: &str = "#d1242f";

const MARGIN: f64 = 24.0;
const FIRST_ROW: f64 = 84.0;
const ROW_PITCH: f64 = 42.0;
const WAVE_HEIGHT: f64 = 24.0;
const LANE_PITCH: f64 = 48.0;
const LARGE: f64 = 13.0;
const SMALL: f64 = 11.0;

fn text(content: &str, x: f64, y: f64, size: f64, colour: &str) -> Text {
    Text::new(plain(content))
        .set("x", x)
        .set("y", y)
        .set("font-size", size)
        .set("fill", colour)
}

fn stroke(outline: String, colour: &str, width: f64) -> Path {
    Path::new()
        .set("d", outline)
        .set("fill", "none")
        .set("stroke", colour)
        .set("stroke-width", width)
}

fn block(x: f64, y: f64, width: f64, height: f64, colour: &str) -> Rectangle {
    Rectangle::new()
        .set("x", x)
        .set("y", y)
        .set("width", width)
        .set("height", height)
        .set("fill", colour)
}

/// Each wired role, with the names of its signals.
fn rows(wiring: &Wiring) -> Vec<(Role, String)> {
    let roles = wiring.wires.chunk_by(|a, b| a.role == b.role);
    roles
        .map(|wires| {
            let names: Vec<_> = wires.iter().map(|wire| wire.signal.to_string()).collect();
            (wires[0].role, names.join(" & "))
        })
        .collect()
}

/// One role's level: filled while on, and dashed at half height while unknown.
fn wave(role: Role, cycle: &Cycle, axis: &Axis, top: f64) -> Group {
    let bottom = top + WAVE_HEIGHT;
    let steps = cycle.steps.iter().filter(|step| step.role == role);
    let ends = steps
        .map(|step| (axis.x(step.time), step.level))
        .chain([(axis.right, None)]);

    let mut group = Group::new();
    let mut outline = String::new();
    let (mut x, mut level, mut pen) = (axis.left, cycle.initial[role.index()], 'M');
    for (end, next) in ends {
        if let Some(on) = level {
            let y = if on { top } else { bottom };
            outline += &format!("{pen}{x} {y}H{end}");
            if on {
                group.append(block(x, top, end - x, WAVE_HEIGHT, PALE_BLUE));
            }
        } else {
            let middle = format!("M{x} {}H{end}", top + WAVE_HEIGHT / 2.0);
            group.append(stroke(middle, FAINT_INK, 1.0).set("stroke-dasharray", "5 4"));
        }
        pen = if level.is_some() { 'L' } else { 'M' };
        (x, level) = (end, next);
    }
    group.add(stroke(outline, BLUE, 2.0).set("stroke-linejoin", "round"))
}

/// Draws a supply's back-powering and sags over its wave, each at its height and with its voltage.
fn plateaus(role: Role, cycle: &Cycle, axis: &Axis, top: f64) -> Group {
    let bottom = top + WAVE_HEIGHT;
    let mut group = Group::new()
        .set("class", "voltage")
        .set("text-anchor", "middle");
    for (_, plateau) in cycle.plateaus.iter().filter(|(other, _)| *other == role) {
        let (left, right) = (axis.x(plateau.from), axis.x(plateau.until));
        let height = (f64::from(plateau.share).clamp(0.0, 1.2) * WAVE_HEIGHT).round();
        group.append(block(
            left,
            top - 2.0,
            right - left,
            WAVE_HEIGHT + 4.0,
            PAPER,
        ));
        group.append(block(
            left,
            bottom - height,
            right - left,
            height,
            PALE_AMBER,
        ));
        group.append(stroke(
            format!("M{left} {}H{right}", bottom - height),
            AMBER,
            2.0,
        ));
        let label = format!("{} V", (plateau.volts * 100.0).round() / 100.0);
        let y = if plateau.share < 0.4 {
            bottom - height - 4.0
        } else {
            top - 6.0
        };
        group
            .append(text(&label, (left + right) / 2.0, y, SMALL, AMBER).set("font-weight", "bold"));
    }
    group
}

/// The line above a mark's arrow and the line below it.
fn captions(mark: &Mark, report: &Report) -> (String, String) {
    let (Some(check), Some(value), Some(_)) = (report.check(&mark.id), mark.value, mark.start)
    else {
        return (mark.id.clone(), mark.failure.clone().unwrap_or_default());
    };
    let symbol = check.symbol.as_deref().unwrap_or_default();
    let relation = match (mark.is_bound, check.max) {
        (false, _) => "=",
        (true, Some(max)) if value <= max => "≤",
        (true, _) => "≥",
    };
    let relation = if symbol.is_empty() && !mark.is_bound {
        ""
    } else {
        relation
    };
    // A near miss must not be rounded into a legal value.
    let decimals = if mark.failure.is_some() { 3 } else { 1 };
    let star = if check.basis == Some(Basis::Inferred) {
        "*"
    } else {
        ""
    };
    (
        format!("{symbol} {relation} {value:.decimals$} ms")
            .trim()
            .into(),
        format!("{} {}{star}", mark.id, check.limits().replace(">=", "≥")),
    )
}

/// The marks below the waves, with guides up to the edges they refer to.
struct Annotations {
    guides: Group,
    labels: Group,
    bottom: f64,
}

fn annotate(report: &Report, cycle: &Cycle, axis: &Axis, top: f64) -> Annotations {
    let (mut guides, mut labels) = (Group::new(), Group::new().set("text-anchor", "middle"));
    let mut lanes = Lanes::default();
    // Violations come last, so that their guides lie on top.
    let mut marks: Vec<_> = cycle.marks.iter().collect();
    marks.sort_by_key(|mark| mark.failure.is_some());
    for mark in marks {
        let (start, end) = (axis.x(mark.start.unwrap_or(mark.end)), axis.x(mark.end));
        let (from, to) = (start.min(end), start.max(end));
        let (above, below) = captions(mark, report);
        let (above_half, below_half) = (
            text_width(&above, LARGE) / 2.0,
            text_width(&below, SMALL) / 2.0,
        );
        let half = above_half.max(below_half);
        let centre = ((from + to) / 2.0)
            .min(axis.right - half)
            .max(MARGIN + half);
        let lane = lanes.take(from.min(centre - half), to.max(centre + half));
        let y = top + 24.0 + lane as f64 * LANE_PITCH;

        let (colour, faint, guide) = match mark.failure {
            Some(_) => (RED, RED, RED),
            None => (INK, FAINT_INK, RULE),
        };
        let lines = format!("M{from} {FIRST_ROW}V{y}M{to} {FIRST_ROW}V{y}");
        guides.append(stroke(lines, guide, 1.0).set("stroke-dasharray", "3 3"));
        let bracket = format!("M{from} {}v8m0 -4H{to}m0 -4v8", y - 4.0);
        labels.append(
            Group::new()
                .set(
                    "class",
                    if mark.failure.is_some() {
                        "violation"
                    } else {
                        "interval"
                    },
                )
                .add(block(
                    centre - above_half,
                    y - 20.0,
                    2.0 * above_half,
                    16.0,
                    PAPER,
                ))
                .add(block(
                    centre - below_half,
                    y + 5.0,
                    2.0 * below_half,
                    14.0,
                    PAPER,
                ))
                .add(stroke(bracket, colour, 1.5))
                .add(text(&above, centre, y - 7.0, LARGE, colour).set("font-weight", "bold"))
                .add(text(&below, centre, y + 16.0, SMALL, faint)),
        );
    }
    let bottom = top + lanes.count() as f64 * LANE_PITCH;
    Annotations {
        guides,
        labels,
        bottom,
    }
}

fn subtitle(cycle: &Cycle, axis: &Axis) -> String {
    let Some(start) = axis.start() else {
        return "No signal has a known level.".into();
    };
    format!(
        "{} {} from {:.3} s. Time is not to scale.",
        if cycle.is_cut { "Part of the" } else { "The" },
        if cycle.has_failure() {
            "first failing cycle,"
        } else {
            "cycle"
        },
        seconds(start)
    )
}

pub(crate) fn draw(report: &Report, cycle: &Cycle, wiring: &Wiring) -> String {
    let rows = rows(wiring);
    let names = rows.iter().map(|(role, signals)| {
        text_width(signals, SMALL).max(text_width(wiring.name(*role), LARGE))
    });
    let axis = Axis::new(cycle, MARGIN + names.fold(72.0, f64::max) + 8.0);

    let mut waves = Group::new();
    let mut top = FIRST_ROW;
    for (role, signals) in &rows {
        waves.append(
            text(wiring.name(*role), MARGIN, top + 11.0, LARGE, INK).set("font-weight", "bold"),
        );
        waves.append(text(signals, MARGIN, top + 25.0, SMALL, FAINT_INK));
        waves.append(wave(*role, cycle, &axis, top));
        waves.append(plateaus(*role, cycle, &axis, top));
        top += ROW_PITCH;
    }
    let annotations = annotate(report, cycle, &axis, top);

    let (width, height) = (axis.right + MARGIN, annotations.bottom + 44.0);
    let title = format!("{} power sequence", report.model);
    let verdict_colour = match report.verdict {
        Verdict::Pass if report.incomplete.is_empty() => GREEN,
        Verdict::Pass => AMBER,
        Verdict::Fail => RED,
        Verdict::NotObserved | Verdict::Incomplete => FAINT_INK,
    };
    let verdict = text(&report.summary(), axis.right, 38.0, LARGE, verdict_colour);
    let legend = "Limits are in ms between the captured edges, with the rails' ramps allowed for. \
                  * marks an inferred figure.";
    let document = Document::new()
        .set("viewBox", (0.0, 0.0, width, height))
        .set("width", width)
        .set("height", height)
        .set("font-family", "Helvetica, Arial, sans-serif")
        .add(Title::new(title.as_str()))
        .add(
            block(0.5, 0.5, width - 1.0, height - 1.0, PAPER)
                .set("rx", 8)
                .set("stroke", RULE),
        )
        .add(text(&title, MARGIN, 38.0, 17.0, INK).set("font-weight", "bold"))
        .add(verdict.set("font-weight", "bold").set("text-anchor", "end"))
        .add(text(
            &subtitle(cycle, &axis),
            MARGIN,
            58.0,
            SMALL,
            FAINT_INK,
        ))
        .add(annotations.guides)
        .add(waves)
        .add(annotations.labels)
        .add(text(legend, MARGIN, height - 18.0, SMALL, FAINT_INK));
    format!("{document}\n")
}
