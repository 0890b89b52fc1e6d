// SPDX-License-Identifier: GPL-2.0

//! The backlight, and the PWM input of a panel's built-in LED driver.

use crate::devicetree::{Node, Pwm};
use crate::review::finding::{error, is_within, rounded, span, warning, Finding};
use crate::review::subject::Subject;
use crate::review::wiring::hertz;

pub(super) fn missing(subject: &Subject<'_>) -> Vec<Finding> {
    let node = subject.node;
    if node.has("pwms") || subject.backlight().is_some() {
        return Vec::new();
    }
    let problem = "Nothing controls the backlight, so it stays dark or is on without video.";
    let finding = match node.target("backlight").and_then(Node::disabled_by) {
        Some(disabled) => warning(
            disabled,
            "status",
            format!("The panel's backlight is not enabled. {problem}"),
            "Write status = \"okay\".",
        ),
        None if node.has("backlight") => return Vec::new(),
        None if subject.is_ours && subject.sheet.led_driver.is_some() => warning(
            node,
            "backlight",
            problem,
            "Add pwms for the panel's own LED driver, or add backlight.",
        ),
        None => warning(
            node,
            "backlight",
            problem,
            "Name the LED driver's node in backlight.",
        ),
    };
    vec![finding]
}

pub(super) fn led_driver(subject: &Subject<'_>) -> Vec<Finding> {
    let node = subject.node;
    let has_led_driver = subject.sheet.led_driver.is_some();
    if !node.has("pwms") {
        let pins = ["vled-supply", "led-enable-gpios"].into_iter();
        let pins = pins.filter(|name| has_led_driver && node.has(name));
        let advice = "Add pwms, or move the pin to the backlight's node.";
        return pins
            .map(|name| {
                warning(
                    node,
                    name,
                    "Without pwms, the driver cannot keep this pin's place in the power sequence.",
                    advice,
                )
            })
            .collect();
    }
    let finding = if !has_led_driver {
        let problem = format!(
            "{} has bare LED strings, and no PWM input.",
            subject.model()
        );
        Some(error(
            node,
            "pwms",
            problem,
            "Describe the board's LED driver in a node of its own, and name it in backlight.",
        ))
    } else {
        subject.backlight().map(|backlight| {
            let advice =
                format!("Remove backlight. In an overlay, give {backlight} status = \"disabled\".");
            error(
                node,
                "pwms",
                "The node also has an enabled backlight, so the driver ignores pwms.",
                advice,
            )
        })
    };
    Vec::from_iter(finding)
}

pub(super) fn levels(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |node: Node<'_>| {
        let count = node.cells("brightness-levels").count();
        let (property, problem, advice) = if !node.has("pwms") {
            (
                "pwms",
                "pwm-backlight fails its probe without a PWM.",
                "Add pwms.",
            )
        } else if count > 0 && !node.has("default-brightness-level") {
            let problem =
                "With brightness-levels, pwm-backlight fails its probe without this property.";
            (
                "default-brightness-level",
                problem,
                "Add the index of the level to start with.",
            )
        } else if count == 1 && node.cell("num-interpolated-steps").unwrap_or(0) > 0 {
            let problem = "pwm-backlight cannot interpolate one level, and fails its probe.";
            ("brightness-levels", problem, "Give at least two levels.")
        } else {
            return None;
        };
        Some(error(node, property, problem, advice))
    };
    Vec::from_iter(subject.pwm_backlight().and_then(judge))
}

/// Returns the PWM that reaches the panel's own pin, and the node that names that PWM.
fn panel_pwm<'a>(subject: &Subject<'a>) -> Option<(Node<'a>, Pwm<'a>)> {
    subject.sheet.led_driver.as_ref()?;
    let led = subject.backlight().and_then(|node| node.target("leds"));
    let mut nodes = [subject.pwm_backlight(), led, Some(subject.node)]
        .into_iter()
        .flatten();
    nodes.find_map(|node| Some((node, node.pwms().next()?)))
}

pub(super) fn frequency(subject: &Subject<'_>) -> Vec<Finding> {
    const USUAL_HZ: f64 = 1000.0;
    let judge = |(node, pwm): (Node<'_>, Pwm<'_>)| {
        let limit = subject.sheet.led_driver.as_ref()?.pwm_frequency.as_ref()?;
        let period = pwm.period_ns?;
        let nearest = |hz: f64| hz.min(limit.max.unwrap_or(hz)).max(limit.min);
        // A period is a whole number of nanoseconds, so it can miss a limit by less than one.
        let exact = |period: f64| is_within(limit, 1e9 / period);
        if [-0.5, 0.0, 0.5]
            .iter()
            .any(|rounding| exact(f64::from(period) + rounding))
        {
            return None;
        }
        let given = match period {
            0 => "The period is 0".into(),
            _ => format!("A period of {period} ns is {} Hz", hertz(period)),
        };
        let problem = format!(
            "{given}, but the PWM input of {} takes {}.",
            subject.model(),
            span(limit, "Hz")
        );
        let advice = format!(
            "Write a period of {} ns.",
            (1e9 / nearest(USUAL_HZ)).round()
        );
        Some(match node == subject.node && subject.is_ours {
            true => {
                let used = nearest(1e9 / f64::from(period));
                warning(
                    node,
                    "pwms",
                    format!(
                        "{problem} The driver will use {used} Hz, unless the \
                         controller refuses that or has other users."
                    ),
                    advice,
                )
            }
            false => error(node, "pwms", problem, advice),
        })
    };
    Vec::from_iter(panel_pwm(subject).and_then(judge))
}

pub(super) fn unknown_frequency(subject: &Subject<'_>) -> Option<String> {
    let (_, pwm) = panel_pwm(subject).filter(|(_, pwm)| pwm.period_ns.is_none())?;
    Some(format!(
        "the PWM's frequency, which {} chooses itself",
        pwm.controller
    ))
}

/// Returns the duty cycle of the dimmest level that is not off, in percent, as `pwm_bl` computes
/// it.
fn least_duty(backlight: Node<'_>) -> Option<f64> {
    let levels = Vec::from_iter(backlight.cells("brightness-levels"));
    let steps = backlight.cell("num-interpolated-steps").unwrap_or(0).max(1);
    // Between 0 and its neighbour, the interpolation adds a dimmer level.
    let beside_zero = levels.windows(2).filter(|pair| pair.contains(&0));
    let interpolated = beside_zero.map(|pair| {
        (pair[0].max(pair[1]) / steps)
            .max(1)
            .min(pair[0].max(pair[1]))
    });
    let least = levels
        .iter()
        .copied()
        .chain(interpolated)
        .filter(|&level| level > 0)
        .min()?;
    Some(100.0 * f64::from(least) / f64::from(*levels.iter().max()?))
}

pub(super) fn duty(subject: &Subject<'_>) -> Vec<Finding> {
    let judge = |node: Node<'_>| {
        let limit = subject.sheet.led_driver.as_ref()?.pwm_duty.as_ref()?;
        let given = match least_duty(node) {
            Some(least) if least >= limit.min => return None,
            Some(least) => format!("The dimmest level is a duty cycle of {} %", rounded(least)),
            None if limit.min > 0.0 => "Without a table, pwm-backlight dims almost to 0 %".into(),
            None => return None,
        };
        let (model, least) = (subject.model(), limit.min.ceil());
        let advice = format!(
            "Write brightness-levels = <{least} 100> and \
             num-interpolated-steps = <{}>, with a default-brightness-level.",
            100.0 - least
        );
        Some(warning(
            node,
            "brightness-levels",
            format!("{given}, but {model} needs at least {} %.", limit.min),
            advice,
        ))
    };
    Vec::from_iter(subject.pwm_backlight().and_then(judge))
}
