// SPDX-License-Identifier: GPL-2.0

//! Writes another tree's nodes as source for the emulated board.

use crate::{device_tree::byte_string, edid, Panel, Pin};
use panel_check::devicetree::{Gpio, Node, Pwm, Reference};

/// The rig's lines that no [`Pin`] has.
const FREE_LINES: std::ops::Range<u32> = Pin::ALL.len() as u32..32;
const PWM_CHANNELS: usize = 2;
const MOST_NODES: usize = 32;
/// For a PWM controller that chooses its own period.
const USUAL_PERIOD_NS: u32 = 1_000_000;
const USUAL_VLED_MV: u32 = 12_000;
/// A reference that leads nowhere must not find a node of the emulated board.
const NO_NODE: &str = "<0xdead>";

/// Properties that start with these refer to parts of the SoC that a panel's wiring can do without.
const LEFT_OUT: [&str; 7] = [
    "pinctrl-",
    "interrupt",
    "clocks",
    "power-domains",
    "phandle",
    "linux,phandle",
    "#",
];

/// A line of the rig, and the level at which the board's hardware is on.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) number: u32,
    pub(super) is_active_low: bool,
}

/// What stands in for a PMIC's switch, or for a backlight chip's.
#[derive(PartialEq)]
enum Owner<'a> {
    Gpio(Reference<'a>),
    StandIn(Node<'a>),
}

pub(super) struct Mover<'a> {
    panel: &'static Panel,
    pub(super) source: String,
    pub(super) kept: Vec<String>,
    pub(super) replaced: Vec<String>,
    nodes: Vec<Node<'a>>,
    lines: Vec<Owner<'a>>,
    channels: Vec<Pwm<'a>>,
}

/// A name from the other tree becomes part of the source, so it must be nothing but a name.
fn is_plain(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || ",._+-".contains(c);
    !name.is_empty() && name.chars().all(is_allowed)
}

pub(super) fn is_backlight_kept(node: Node<'_>) -> bool {
    node.is_compatible("pwm-backlight") || node.is_compatible("gpio-backlight")
}

impl<'a> Mover<'a> {
    pub(super) fn new(panel: &'static Panel) -> Self {
        Self {
            panel,
            source: String::new(),
            kept: Vec::new(),
            replaced: Vec::new(),
            nodes: Vec::new(),
            lines: Vec::new(),
            channels: Vec::new(),
        }
    }

    pub(super) fn replace(&mut self, what: String) {
        if !self.replaced.contains(&what) {
            self.replaced.push(what);
        }
    }

    /// Gives the emulated board's own panel node all that `node` has, except for its ports.
    pub(super) fn move_panel(&mut self, node: Node<'a>, has_fallback: bool) -> Result<(), String> {
        self.kept.push(node.to_string());
        let body = self.body(node, &["compatible", "status"], self.panel.vdd_mv)?;
        let fallback = if has_fallback {
            r#", "panel-lvds""#
        } else {
            ""
        };
        self.source += &format!(
            r#"&panel {{
                /delete-property/ power-supply;
                /delete-property/ no-hpd;
                /delete-property/ hpd-gpios;
            }};
            /delete-node/ &vdd;
            &panel {{ compatible = "auo,{}"{fallback};
            {body} }};
            "#,
            self.panel.id
        );
        Ok(())
    }

    /// `millivolts` is the voltage that an adjustable supply of `node` would be set to.
    fn body(
        &mut self,
        node: Node<'a>,
        skipped: &[&str],
        millivolts: u32,
    ) -> Result<String, String> {
        let mut body = String::new();
        for (name, bytes) in node.properties() {
            let is_left_out = LEFT_OUT.iter().any(|start| name.starts_with(start));
            if is_plain(name) && !is_left_out && !skipped.contains(&name) {
                let value = self.reference(node, name, millivolts)?;
                body += &format!(
                    "{name} = {};\n",
                    value.unwrap_or_else(|| byte_string(bytes))
                );
            }
        }
        for child in node.children().filter(|child| is_plain(child.name())) {
            if !matches!(child.name(), "port" | "ports") {
                body += &format!(
                    "{} {{\n{}}};\n",
                    child.name(),
                    self.body(child, &[], millivolts)?
                );
            }
        }
        Ok(body)
    }

    /// Returns the new value of a property that refers to other nodes.
    fn reference(
        &mut self,
        node: Node<'a>,
        name: &str,
        millivolts: u32,
    ) -> Result<Option<String>, String> {
        let target = node.target(name);
        let values: Vec<String> = match name {
            "hpd-gpios" | "hpd-gpio" => {
                self.replace("HPD, by a line that rises 80 ms after VDD".to_owned());
                vec!["GPIO(HpdInput)".to_owned()]
            }
            _ if Node::is_gpio_property(name) => node
                .gpios(name)
                .map(|gpio| self.gpio(gpio))
                .collect::<Result<_, _>>()?,
            "pwms" => Vec::from_iter(node.pwms().next().map(|pwm| self.pwm(pwm)).transpose()?),
            "ddc-i2c-bus" => Vec::from_iter(target.map(|bus| self.ddc(bus))),
            "backlight" => Vec::from_iter(target.map(|target| self.backlight(target)).transpose()?),
            _ if name.ends_with("-supply") => {
                let millivolts = if name == "vled-supply" {
                    USUAL_VLED_MV
                } else {
                    millivolts
                };
                Vec::from_iter(
                    target
                        .map(|target| self.regulator(target, millivolts))
                        .transpose()?,
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(match values.is_empty() {
            true => NO_NODE.to_owned(),
            false => values.join(", "),
        }))
    }

    fn line_of(&self, owner: &Owner<'a>) -> Option<u32> {
        let mut lines = FREE_LINES.zip(&self.lines);
        lines
            .find(|(_, other)| *other == owner)
            .map(|(number, _)| number)
    }

    fn claim_line(&mut self, owner: Owner<'a>) -> Result<u32, String> {
        if let Some(number) = self.line_of(&owner) {
            return Ok(number);
        }
        let number = FREE_LINES.clone().nth(self.lines.len());
        self.lines.push(owner);
        number.ok_or_else(|| {
            format!(
                "the emulated board has only {} free GPIOs",
                FREE_LINES.len()
            )
        })
    }

    /// Returns the rig's line for a GPIO that has been moved.
    pub(super) fn gpio_line(&self, gpio: Gpio<'a>) -> Option<Line> {
        Some(Line {
            is_active_low: gpio.is_active_low(),
            number: self.line_of(&Owner::Gpio(gpio.line))?,
        })
    }

    /// Returns the line that switches what stands in for `node`.
    pub(super) fn stand_in_line(&self, node: Node<'a>) -> Option<Line> {
        Some(Line {
            is_active_low: false,
            number: self.line_of(&Owner::StandIn(node))?,
        })
    }

    pub(super) fn channel(&self, pwm: Pwm<'a>) -> Option<usize> {
        self.channels
            .iter()
            .position(|other| other.is_same_channel(&pwm))
    }

    fn gpio(&mut self, gpio: Gpio<'a>) -> Result<String, String> {
        self.replace(format!("the GPIO controller {}", gpio.line.provider));
        let number = self.claim_line(Owner::Gpio(gpio.line))?;
        Ok(format!("<&pins {number} {}>", gpio.flags))
    }

    fn pwm(&mut self, pwm: Pwm<'a>) -> Result<String, String> {
        let period = pwm.period_ns.map_or(", by one that runs at 1 kHz", |_| "");
        self.replace(format!("the PWM controller {}{period}", pwm.controller));
        let channel = self.channel(pwm).unwrap_or(self.channels.len());
        if channel == PWM_CHANNELS {
            return Err(format!(
                "the emulated board has only {PWM_CHANNELS} PWM channels"
            ));
        }
        self.channels
            .extend((channel == self.channels.len()).then_some(pwm));
        let period = pwm.period_ns.unwrap_or(USUAL_PERIOD_NS);
        Ok(format!(
            "<&pwm {channel} {period} {}>",
            u8::from(pwm.is_inverted)
        ))
    }

    fn ddc(&mut self, bus: Node<'a>) -> String {
        self.replace(format!("the bus {bus}, by one with the panel's EDID"));
        let edid = edid::of(self.panel).map(|edid| format!("test,edid = {};", byte_string(&edid)));
        self.source += &format!(
            r#"/ {{ ddc: ddc {{ compatible = "test,rig-i2c"; {} {} }}; }};
            "#,
            edid.unwrap_or_default(),
            status(bus)
        );
        "<&ddc>".to_owned()
    }

    /// Adds a node with the body that `write` returns, once, and returns a reference to the node.
    fn add(
        &mut self,
        node: Node<'a>,
        write: impl FnOnce(&mut Self) -> Result<String, String>,
    ) -> Result<String, String> {
        let known = self.nodes.iter().position(|&other| other == node);
        let number = known.unwrap_or(self.nodes.len());
        if number == MOST_NODES {
            return Err(format!("the panel depends on more than {MOST_NODES} nodes"));
        }
        if known.is_none() {
            self.nodes.push(node);
            let body = write(self)?;
            let name = Some(node.base_name())
                .filter(|name| is_plain(name))
                .unwrap_or("node");
            self.source += &format!(
                "/ {{ moved{number}: {name}-moved{number} {{\n{body}{}}}; }};\n",
                status(node)
            );
        }
        Ok(format!("<&moved{number}>"))
    }

    fn keep(&mut self, node: Node<'a>, millivolts: u32) -> Result<String, String> {
        self.add(node, |mover| {
            mover
                .kept
                .extend(node.is_enabled().then(|| node.to_string()));
            match node.is_enabled() {
                true => mover.body(node, &["status"], millivolts),
                false => Ok(String::new()),
            }
        })
    }

    fn regulator(&mut self, node: Node<'a>, millivolts: u32) -> Result<String, String> {
        if node.is_discrete_regulator() {
            return self.keep(node, millivolts);
        }
        self.add(node, |mover| {
            let line = mover.claim_line(Owner::StandIn(node))?;
            let mut body = format!(
                r#"compatible = "regulator-fixed"; regulator-name = "stand-in-{line}";
                gpio = <&pins {line} 0>; enable-active-high;"#
            );
            let mut note = format!("the regulator {node}, by a fixed one with a switch");
            if let Some(range) = node.microvolts() {
                let microvolts = (1000 * millivolts).min(*range.end()).max(*range.start());
                body += &format!("regulator-min-microvolt = <{microvolts}>;");
                body += &format!("regulator-max-microvolt = <{microvolts}>;");
                note += &format!(", at {} V", f64::from(microvolts) / 1e6);
            }
            for name in [
                "regulator-always-on",
                "regulator-boot-on",
                "regulator-enable-ramp-delay",
            ] {
                body.extend(
                    node.bytes(name)
                        .map(|bytes| format!("{name} = {};", byte_string(bytes))),
                );
            }
            mover.replace(note);
            Ok(body)
        })
    }

    fn backlight(&mut self, node: Node<'a>) -> Result<String, String> {
        if is_backlight_kept(node) || !node.is_enabled() {
            return self.keep(node, USUAL_VLED_MV);
        }
        self.add(node, |mover| {
            mover.replace(format!("the backlight {node}, by a gpio-backlight"));
            let line = mover.claim_line(Owner::StandIn(node))?;
            Ok(format!(
                r#"compatible = "gpio-backlight"; gpios = <&pins {line} 0>;"#
            ))
        })
    }
}

fn status(node: Node<'_>) -> &'static str {
    match node.is_enabled() {
        true => "",
        false => r#"status = "disabled";"#,
    }
}
