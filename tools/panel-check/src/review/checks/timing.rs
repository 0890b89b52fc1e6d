// SPDX-License-Identifier: GPL-2.0

//! The board's `panel-timing`, and whether the display driver can make the mode.

use crate::devicetree::Node;
use crate::limits::limit::Limit;
use crate::limits::video::Link;
use crate::review::finding::{error, rounded, span, warning, Finding, Severity};
use crate::review::subject::Subject;

const NAME: &str = "panel-timing";
const SIZE_MARGIN: f64 = 0.02;
const RATE_MARGIN: f64 = 0.1;

struct Timing {
    megahertz: f64,
    width: f64,
    height: f64,
    h_total: f64,
    v_total: f64,
}

impl Timing {
    /// The error is the name of a property, and what is wrong with it.
    fn read(node: Node<'_>) -> Result<Self, (&'static str, &'static str)> {
        let scans = ["interlaced", "doublescan", "doubleclk"];
        if let Some(name) = scans.into_iter().find(|name| node.has(name)) {
            return Err((
                name,
                "The panel takes each line and each pixel once, in order.",
            ));
        }
        let figure = |name: &'static str| match Vec::from_iter(node.cells(name).take(4))[..] {
            [typical] | [_, typical, _] => Ok(f64::from(typical)),
            _ => Err((name, "This property must be one number, or three.")),
        };
        let sum = |names: [&'static str; 4]| names.into_iter().map(figure).sum::<Result<f64, _>>();
        Ok(Self {
            megahertz: figure("clock-frequency")? / 1e6,
            width: figure("hactive")?,
            height: figure("vactive")?,
            h_total: sum(["hactive", "hfront-porch", "hsync-len", "hback-porch"])?,
            v_total: sum(["vactive", "vfront-porch", "vsync-len", "vback-porch"])?,
        })
    }

    /// Returns a sentence for each figure that the panel does not take.
    ///
    /// With `is_lenient`, it allows what `panel_auo` allows before it falls back to its own modes.
    fn violations(&self, subject: &Subject<'_>, is_lenient: bool) -> Vec<String> {
        let video = &subject.sheet.video;
        let is_own_clock = video
            .mode_clocks
            .iter()
            .any(|clock| clock.0 == self.megahertz);
        let line_rate = 1000.0 * self.megahertz / self.h_total;
        let [width, height] =
            [video.width, video.height].map(|size| size.map(|size| Limit::exactly(size.into())));
        let figures = [
            ("hactive", self.width, "", width.as_ref()),
            ("vactive", self.height, "", height.as_ref()),
            (
                "The horizontal total",
                self.h_total,
                "",
                video.h_total.as_ref(),
            ),
            (
                "The vertical total",
                self.v_total,
                "",
                video.v_total.as_ref(),
            ),
            (
                "The pixel clock",
                self.megahertz,
                "MHz",
                video.pixel_clock.as_ref().filter(|_| !is_own_clock),
            ),
            ("The line rate", line_rate, "kHz", video.line_rate.as_ref()),
            (
                "The refresh rate",
                1000.0 * line_rate / self.v_total,
                "Hz",
                video.refresh_rate.as_ref(),
            ),
        ];
        let judge = |(name, figure, unit, limit): (&str, f64, &str, Option<&Limit>)| {
            let (figure, limit) = (rounded(figure), limit?);
            let value = format!("{figure} {unit}");
            let margin = match name {
                _ if !is_lenient => 0.0,
                "hactive" | "vactive" => SIZE_MARGIN,
                _ => RATE_MARGIN,
            };
            let is_low = figure < limit.min * (1.0 - margin);
            let is_high = limit.max.is_some_and(|max| figure > max * (1.0 + margin));
            (is_low || is_high).then(|| {
                format!(
                    "{name} is {}, but {} takes {}.",
                    value.trim_end(),
                    subject.model(),
                    span(limit, unit)
                )
            })
        };
        figures.into_iter().filter_map(judge).collect()
    }

    fn is_used(&self, subject: &Subject<'_>) -> bool {
        !subject.is_ours || self.violations(subject, true).is_empty()
    }
}

pub(super) fn within_limits(subject: &Subject<'_>) -> Vec<Finding> {
    let Some(node) = subject.node.child(NAME) else {
        return Vec::new();
    };
    let (property, problem, is_used) = match Timing::read(node) {
        Ok(timing) => (
            "",
            timing.violations(subject, false).join(" "),
            timing.is_used(subject),
        ),
        Err((name, problem)) => (name, problem.into(), false),
    };
    let (severity, outcome, advice) = match (subject.is_ours, is_used) {
        (true, true) => (
            Severity::Warning,
            " The driver will use this mode, and log a warning.",
            "Correct the figures, unless the display controller needs them.",
        ),
        (true, false) => (
            Severity::Warning,
            " The driver will ignore this node, and use its built-in modes.",
            "Correct the figures, or remove the node.",
        ),
        (false, _) => (Severity::Error, "", "Correct the figures."),
    };
    Vec::from_iter(
        (!problem.is_empty())
            .then(|| Finding::new(severity, node, property, problem + outcome, advice)),
    )
}

pub(super) fn possible(subject: &Subject<'_>) -> Vec<Finding> {
    let video = &subject.sheet.video;
    let timing = subject
        .node
        .child(NAME)
        .and_then(|node| Timing::read(node).ok());
    let timing = timing.filter(|timing| timing.is_used(subject));
    let (width, clocks) = match timing {
        Some(timing) => (Some(timing.width), vec![timing.megahertz]),
        None => (
            video.width.map(f64::from),
            video.mode_clocks.iter().map(|clock| clock.0).collect(),
        ),
    };
    let links = if subject.link() == Some(Link::DualLvds) {
        2.0
    } else {
        1.0
    };

    let mut findings = Vec::new();
    for driver in subject.stages().filter_map(|stage| stage.driver) {
        let (node, name) = (subject.node, &driver.name);
        let step = driver.width_step.map(f64::from);
        if let Some((width, step)) = width.zip(step).filter(|(width, step)| width % step != 0.0) {
            let problem = format!(
                "{name} needs a width that is a multiple of {step}, so it refuses {width}."
            );
            findings.push(error(
                node,
                NAME,
                problem,
                format!("Add a {NAME} with hactive = <{}>.", width - width % step),
            ));
        }
        let Some(fastest) = driver.fastest_link_mhz.map(|megahertz| megahertz * links) else {
            continue;
        };
        let refused = Vec::from_iter(clocks.iter().filter(|&&clock| clock > fastest));
        if let Some(clock) = refused.first() {
            let problem = format!(
                "{name} sends at most {fastest} MHz, so it refuses the mode with {clock} MHz."
            );
            findings.push(match refused.len() == clocks.len() {
                true => error(
                    node,
                    NAME,
                    problem,
                    format!("Give a {NAME} with a lower clock-frequency."),
                ),
                false => warning(
                    node,
                    "",
                    problem,
                    "Nothing is needed. The panel's other modes are still offered.",
                ),
            });
        }
    }
    findings
}
