// SPDX-License-Identifier: GPL-2.0

//! A panel's signals and limits as its file gives them, before any allowance for ramps.

use toml::Spanned;

use super::ids::{SupplyIds, RESERVED};
use super::interval::{Definition, Event, Interval};
use super::limit::{Limit, LogicLevels};
use super::syntax::{Document, Named, Pin, TypedInterval};
pub(crate) use super::syntax::{LedDriver, Power, Supply};
use super::video::Video;
use crate::model::time::{nanos, Nanos};
use crate::model::wiring::Role;

const MOST_INTERVALS: usize = 64;
const LONGEST_NAME: usize = 40;

/// A place in the file, and what is wrong there.
type Mistake = (usize, String);

pub(crate) struct Datasheet {
    /// The file's name, without its extension.
    pub(crate) name: String,
    maker: Option<String>,
    pub(crate) model: String,
    pub(crate) compatible: Option<String>,
    pub(crate) has_edid: bool,
    pub(crate) video: Video,
    pub(crate) power: Power,
    pub(crate) led_driver: Option<LedDriver>,
    /// The optional pins that must be low while VDD is off.
    pub(crate) inputs: Vec<Role>,
    /// The name of each [`Role::Further`].
    further: Vec<String>,
    pub(super) supplies: Vec<(Role, Supply)>,
    logic_levels: Vec<(Role, LogicLevels)>,
    /// The intervals from the table `[intervals]`.
    pub(crate) intervals: Vec<Interval>,
}

fn in_file_order<T>(table: Named<T>) -> Vec<(Spanned<String>, T)> {
    let mut entries = Vec::from_iter(table);
    entries.sort_by_key(|(name, _)| name.span().start);
    entries
}

/// Adds the place and the name of an entry to what is wrong with the entry.
fn blame(name: &Spanned<String>) -> impl FnOnce(String) -> Mistake + '_ {
    let shown: String = name.get_ref().chars().take(LONGEST_NAME).collect();
    move |cause| (name.span().start, format!("`{shown}`: {cause}"))
}

fn check_name(name: &str) -> Result<(), String> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    match (1..=LONGEST_NAME).contains(&name.len()) && name.chars().all(is_allowed) {
        true => Ok(()),
        false => Err(format!(
            "a name has 1 to {LONGEST_NAME} letters, digits, - and _"
        )),
    }
}

impl Datasheet {
    pub(super) fn new(name: String, document: Document) -> Result<Self, Mistake> {
        let power = &document.power;
        let vdd = Supply {
            voltage: power.vdd_voltage.clone(),
            rise: power.vdd_rise.clone(),
            fall: power.vdd_fall.clone(),
            off_time: power.vdd_off_time.clone(),
        };
        let mut supplies = vec![(Role::Vdd, vdd)];
        if let Some(leds) = &document.led_driver {
            let vled = Supply {
                voltage: leds.vled_voltage.clone(),
                rise: leds.vled_rise.clone(),
                fall: leds.vled_fall.clone(),
                off_time: None,
            };
            supplies.push((Role::Vled, vled));
        }
        let is_listed = |role: &Role| {
            document
                .inputs
                .iter()
                .any(|name| *name.get_ref() == role.key())
        };
        let inputs = [Role::Dcr, Role::SelfTest]
            .into_iter()
            .filter(is_listed)
            .collect();
        let mut sheet = Self {
            name,
            maker: document.maker.map(|maker| maker.0),
            model: document.model.0,
            compatible: document.compatible.map(|name| name.0),
            has_edid: document.edid.unwrap_or(true),
            video: document.video,
            power: document.power,
            led_driver: document.led_driver,
            inputs,
            further: Vec::new(),
            supplies,
            logic_levels: Vec::new(),
            intervals: Vec::new(),
        };

        for (name, supply) in in_file_order(document.supplies) {
            let role = sheet.add_signal(name.get_ref()).map_err(blame(&name))?;
            sheet.supplies.push((role, supply));
        }
        for (name, pin) in in_file_order(document.pins) {
            sheet.add_pin(name.get_ref(), &pin).map_err(blame(&name))?;
        }
        for name in &document.inputs {
            sheet.add_input(name.get_ref()).map_err(blame(name))?;
        }
        for (name, interval) in in_file_order(document.intervals) {
            sheet
                .add_interval(name.get_ref(), interval)
                .map_err(blame(&name))?;
        }
        Ok(sheet)
    }

    fn add_signal(&mut self, name: &str) -> Result<Role, String> {
        check_name(name)?;
        if self.role(name).is_some() {
            return Err("another signal has this name".into());
        }
        if self.further.len() == Role::MOST_FURTHER {
            return Err(format!(
                "a file may add at most {} signals",
                Role::MOST_FURTHER
            ));
        }
        self.further.push(name.into());
        Ok(Role::Further(self.further.len() as u8 - 1))
    }

    fn add_pin(&mut self, name: &str, pin: &Pin) -> Result<(), String> {
        let role = match self.role(name) {
            Some(role) if self.supply(role).is_some() => {
                return Err("this is a supply, not a logic pin".into())
            }
            Some(role) => self.existing(role)?,
            None => self.add_signal(name)?,
        };
        let [low, high] =
            [&pin.low, &pin.high].map(|level| level.as_ref().map(|level| level.0 as f32));
        if low.zip(high).is_some_and(|(low, high)| low >= high) {
            return Err("low must be below high".into());
        }
        if self.logic_levels(role).is_some() {
            return Err("another pin has this name".into());
        }
        self.logic_levels.push((role, LogicLevels { low, high }));
        Ok(())
    }

    fn add_input(&mut self, name: &str) -> Result<(), String> {
        match self.role(name) {
            Some(role) if self.inputs.contains(&role) => {}
            Some(role @ Role::Further(_)) => self.inputs.push(role),
            _ => {
                return Err(
                    "an input is `dcr`, `self-test`, or a signal that this file adds".into(),
                )
            }
        }
        Ok(())
    }

    fn add_interval(&mut self, id: &str, typed: TypedInterval) -> Result<(), String> {
        check_name(id)?;
        if self.intervals.len() == MOST_INTERVALS {
            return Err(format!(
                "a file may name at most {MOST_INTERVALS} intervals"
            ));
        }
        if self.is_reserved(id) {
            return Err("a built-in check has this name; use its own key, or another name".into());
        }
        let from = self.event(&typed.from.0)?;
        let to = self.event(&typed.to.0)?;
        if (from.role, from.is_on) == (to.role, to.is_on) {
            return Err(
                "from and to are the same edge; a supply's ramps are `rise` and `fall`".into(),
            );
        }
        let limit = typed.into_limit()?;
        if limit.min < 0.0 && from.is_on != to.is_on {
            return Err("a negative min needs two `on` edges or two `off` edges".into());
        }
        self.intervals.push(Interval {
            id: id.into(),
            definition: Definition::named(from, to),
            limit,
        });
        Ok(())
    }

    /// Whether an interval with this id could clash with another check or figure.
    fn is_reserved(&self, id: &str) -> bool {
        let is_of_supply = |&(role, _): &(Role, Supply)| {
            let ids = self.supply_ids(role);
            [ids.rise, ids.fall, ids.voltage]
                .iter()
                .any(|other| other == id)
                || (role != Role::Vled && ids.off_time == id)
        };
        RESERVED.contains(&id) || self.supplies.iter().any(is_of_supply)
    }

    /// Reads `video on` or `vdd off at 10%`.
    fn event(&self, text: &str) -> Result<Event, String> {
        let words = Vec::from_iter(text.split_whitespace());
        let expected =
            || format!("`{text}` is not an edge, such as `video on` or `vdd off at 10%`");
        let [name, level @ ("on" | "off"), rest @ ..] = &words[..] else {
            return Err(expected());
        };
        let role = self.role(name);
        let role = role
            .ok_or_else(|| format!("`{name}` is not a signal; add it to [supplies] or [pins]"))?;
        let at_10_percent = match rest.concat().as_str() {
            "" => false,
            "at10%" | "at90%" if self.supply(role).is_none() => {
                return Err(format!(
                    "`{name}` is not a supply, so its edge has no percentage"
                ));
            }
            "at10%" => true,
            "at90%" => false,
            _ => return Err(expected()),
        };
        Ok(Event {
            role: match self.existing(role)? {
                Role::Backlight => Role::BacklightLit,
                role => role,
            },
            is_on: *level == "on",
            at_10_percent,
        })
    }

    fn existing(&self, role: Role) -> Result<Role, String> {
        let needed = match role {
            _ if self.has_pin(role) => return Ok(role),
            Role::Hpd => "`vdd-to-hpd` or `hpd-to-video`",
            Role::Dcr | Role::SelfTest => "an entry in `inputs`",
            _ => "the table [led-driver]",
        };
        Err(format!(
            "the panel has no {} pin without {needed}",
            role.name()
        ))
    }

    /// Whether the panel's connector has this signal.
    pub(crate) fn has_pin(&self, role: Role) -> bool {
        match role {
            Role::Hpd => self.power.vdd_to_hpd.is_some() || self.power.hpd_to_video.is_some(),
            Role::Dcr | Role::SelfTest => self.inputs.contains(&role),
            Role::Vled | Role::Pwm | Role::LedEn => self.led_driver.is_some(),
            _ => true,
        }
    }

    /// The signals that the file adds.
    pub(crate) fn further_roles(&self) -> impl Iterator<Item = Role> {
        (0..self.further.len() as u8).map(Role::Further)
    }

    /// A signal's name in the file, in options and in the ids of checks.
    pub(crate) fn key(&self, role: Role) -> String {
        match role {
            Role::Further(place) => self.further[usize::from(place)].clone(),
            Role::BacklightLit | Role::BacklightActive => Role::Backlight.key(),
            _ => role.key(),
        }
    }

    /// The signal that has this name. Case does not matter, and `_` equals `-`.
    pub(crate) fn role(&self, name: &str) -> Option<Role> {
        let normal = |name: &str| name.to_ascii_lowercase().replace('_', "-");
        let mut roles = Role::WIRED.into_iter().chain(self.further_roles());
        roles.find(|&role| normal(&self.key(role)) == normal(name))
    }

    pub(crate) fn supply(&self, role: Role) -> Option<&Supply> {
        let found = self.supplies.iter().find(|(other, _)| *other == role);
        found.map(|(_, supply)| supply)
    }

    pub(crate) fn supply_ids(&self, role: Role) -> SupplyIds {
        SupplyIds::new(&self.key(role))
    }

    pub(crate) fn logic_levels(&self, role: Role) -> Option<LogicLevels> {
        let found = self.logic_levels.iter().find(|(other, _)| *other == role);
        found.map(|&(_, levels)| levels)
    }

    /// The model, after its maker.
    pub(crate) fn title(&self) -> String {
        match &self.maker {
            Some(maker) => format!("{maker} {}", self.model),
            None => self.model.clone(),
        }
    }
}

impl LedDriver {
    pub(crate) fn greatest_hertz(&self) -> Option<f64> {
        self.pwm_frequency.as_ref()?.max
    }

    /// The period of the slowest PWM that is expected.
    pub(crate) fn longest_period(&self) -> Nanos {
        const USUAL_LEAST_HERTZ: f64 = 100.0;
        let stated = self.pwm_frequency.as_ref().map(|limit: &Limit| limit.min);
        nanos(1000.0 / stated.filter(|&min| min > 0.0).unwrap_or(USUAL_LEAST_HERTZ))
    }
}
