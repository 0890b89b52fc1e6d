// SPDX-License-Identifier: GPL-2.0

//! From the device tree to the panel's pins.
//!
//! All providers are looked up before anything is set or warned about, so a probe that has to be
//! deferred moves no pin and logs nothing.

use crate::{
    backlight::Light,
    brightness::Dimmer,
    edid::{
        Ddc,
        DDC, //
    },
    edp::{
        Edp,
        Hpd, //
    },
    kapi::{
        backlight::Backlight,
        dp_aux::Channel,
        edid::DdcBus,
        fwnode,
        gpio::Gpio,
        pwm::Pwm, //
    },
    line::{
        Control,
        Feature,
        Line,
        Strap, //
    },
    node::Node,
    power::Pins,
    spec::{
        Link,
        Model,
        Rail, //
    },
    supply::{
        draws_from,
        Supply, //
    },
    units::ms,
    vdd::Vdd, //
};
use kernel::{
    device::Device,
    prelude::*, //
};

const BACKLIGHT: &CStr = c"backlight";
const DCR: &CStr = c"dcr-gpios";
const EDID_SUPPLY: &CStr = c"edid-supply";
const ENABLE: &CStr = c"enable-gpios";
const HPD: &CStr = c"hpd-gpios";
const LED_ENABLE: &CStr = c"led-enable-gpios";
const NO_HPD: &CStr = c"no-hpd";
const POWER: &CStr = c"power-supply";
const PWMS: &CStr = c"pwms";
const SELF_TEST: &CStr = c"self-test-gpios";
const VLED: &CStr = c"vled-supply";

pub(crate) struct Wiring {
    pub(crate) pins: Pins,
    pub(crate) ddc: Option<Ddc>,
}

impl Wiring {
    /// Gets everything that the node names, and sets the supplies' voltages. Nothing is switched.
    pub(crate) fn get(node: Node<'_>, model: &'static Model, aux: Option<Channel>) -> Result<Self> {
        let board = Board { node, model };
        board.refuse_contradictions(aux.is_some())?;

        let power = board.supply(c"power", POWER)?;
        let enable = board.output(c"enable", ENABLE)?;
        let backlight = board.backlight()?;
        let vled = board.supply(c"vled", VLED)?;
        let pwm = board.pwm()?;
        let led_enable = board.output(c"led-enable", LED_ENABLE)?;
        let hpd = board.gpio(c"hpd", HPD, Gpio::get_input)?;
        let dcr = board.output(c"dcr", DCR)?;
        let self_test = board.output(c"self-test", SELF_TEST)?;
        let edid_supply = board.supply(c"edid", EDID_SUPPLY)?;
        let has_ddc = board.has_ddc()?;

        board.warn_of_missing_pins();
        let needs_vdd = draws_from(node, EDID_SUPPLY, POWER);
        let power = board.rail(power, &model.vdd)?;
        let edid_supply = board.rail(edid_supply, &model.vdd)?;
        let (edid_on_vdd, edid_on_its_own) = if needs_vdd {
            (edid_supply, None)
        } else {
            (None, edid_supply)
        };

        let light = match (pwm, &model.led_driver) {
            (Some(pwm), Some(driver)) => {
                let vled = board.rail(vled, &driver.vled)?;
                let dimmer = Dimmer::new(node, pwm, driver.pwm_hz);
                let pwm = Line::new(node.dev, PWMS, Control::Pwm(dimmer));
                Light::own(driver, vled, pwm, led_enable)
            }
            _ => Light::external(backlight),
        };
        let strap = |feature, line: Option<Line>, wanted| {
            line.map(|line| Strap {
                feature,
                line,
                wanted,
            })
        };

        Ok(Self {
            pins: Pins {
                vdd: Vdd::new(&model.sequence, power, enable),
                light,
                edp: board.edp(hpd, aux),
                straps: [
                    strap(Feature::Dcr, dcr, false),
                    strap(Feature::SelfTest, self_test, false),
                    strap(Feature::EdidSupply, edid_on_vdd, true),
                ],
            },
            ddc: has_ddc.then_some(Ddc {
                supply: edid_on_its_own,
                needs_vdd,
            }),
        })
    }
}

/// A node, read for one model.
#[derive(Clone, Copy)]
struct Board<'a> {
    node: Node<'a>,
    model: &'static Model,
}

impl Board<'_> {
    fn is_edp(self) -> bool {
        matches!(self.model.link, Link::Edp { .. })
    }

    /// Lists the properties that only some models have a pin for, with whether this one does.
    fn optional_pins(self) -> [(&'static CStr, bool); 11] {
        let model = self.model;
        let has_ddc = !self.is_edp() && model.product_code.is_some();
        [
            (VLED, model.led_driver.is_some()),
            (LED_ENABLE, model.led_driver.is_some()),
            (DDC, has_ddc),
            (EDID_SUPPLY, has_ddc),
            (HPD, self.is_edp()),
            (NO_HPD, self.is_edp()),
            (DCR, model.has_dcr),
            (SELF_TEST, model.has_self_test),
            (c"data-mapping", !self.is_edp()),
            (c"data-mirror", !self.is_edp()),
            (c"reset-gpios", false),
        ]
    }

    fn has_pin(self, property: &CStr) -> bool {
        !self.optional_pins().contains(&(property, false))
    }

    fn warn_of_missing_pins(self) {
        for (property, has_pin) in self.optional_pins() {
            if !has_pin && self.node.has(property) {
                let name = self.model.name;
                self.node
                    .warn(property, fmt!("{name} has no such pin; ignored"));
            }
        }
    }

    /// Fails where any guess at what was meant could leave the screen black.
    fn refuse_contradictions(self, is_on_aux_bus: bool) -> Result {
        let (node, name) = (self.node, self.model.name);
        let refuse = |property, problem: kernel::fmt::Arguments<'_>| {
            Err(node.fail(property, EINVAL, problem))
        };

        if is_on_aux_bus && !self.is_edp() {
            return refuse(
                c"compatible",
                fmt!("{name} is LVDS, but is under an aux-bus"),
            );
        }
        if !node.has(PWMS) {
            let mut led_pins = [VLED, LED_ENABLE].into_iter();
            return match led_pins.find(|pin| node.has(pin) && self.has_pin(pin)) {
                Some(property) => refuse(property, fmt!("needs pwms")),
                None => Ok(()),
            };
        }
        if self.model.led_driver.is_none() {
            return refuse(PWMS, fmt!("{name} has bare LED strings; use backlight"));
        }
        if node.has(BACKLIGHT) {
            return refuse(PWMS, fmt!("cannot be used together with backlight"));
        }
        Ok(())
    }

    fn supply(self, name: &CStr, property: &'static CStr) -> Result<Option<Supply>> {
        if !self.has_pin(property) {
            return Ok(None);
        }
        Supply::get(self.node, name, property)
    }

    fn rail(self, supply: Option<Supply>, rail: &Rail) -> Result<Option<Line>> {
        let Some(supply) = supply else {
            return Ok(None);
        };
        supply.fit_to(self.node, rail)?;
        Ok(Some(Line::new(
            self.node.dev,
            supply.property,
            Control::Supply(supply),
        )))
    }

    fn gpio(
        self,
        name: &CStr,
        property: &CStr,
        get: fn(&Device, &CStr) -> Result<Option<Gpio>>,
    ) -> Result<Option<Gpio>> {
        if !self.has_pin(property) {
            return Ok(None);
        }
        self.node.provider(property, Some(c"#gpio-cells"))?;
        get(self.node.dev, name).map_err(|error| self.node.unavailable(property, error))
    }

    fn output(self, name: &CStr, property: &'static CStr) -> Result<Option<Line>> {
        let gpio = self.gpio(name, property, Gpio::get)?;
        Ok(gpio.map(|gpio| Line::new(self.node.dev, property, Control::Gpio(gpio))))
    }

    fn pwm(self) -> Result<Option<Pwm>> {
        let provider = self.node.provider(PWMS, Some(c"#pwm-cells"))?;
        let pwm = provider.map(|_| Pwm::get(self.node.dev)).transpose();
        pwm.map_err(|error| self.node.unavailable(PWMS, error))
    }

    fn backlight(self) -> Result<Option<Line>> {
        let Some(provider) = self.node.provider(BACKLIGHT, None)? else {
            return Ok(None);
        };
        let backlight = Backlight::find(&provider)
            .ok_or_else(|| self.node.unavailable(BACKLIGHT, EPROBE_DEFER))?;
        Ok(Some(Line::new(
            self.node.dev,
            BACKLIGHT,
            Control::Backlight(backlight),
        )))
    }

    /// The picture does not need the EDID, so only a bus that may still come is waited for.
    fn has_ddc(self) -> Result<bool> {
        if !self.has_pin(DDC) || !self.node.has(DDC) {
            return Ok(false);
        }
        let bus = self.node.well_formed_provider(DDC, None);
        let bus = bus.filter(|bus| fwnode::is_available(bus));
        match &bus {
            None => self
                .node
                .warn(DDC, fmt!("is not one reference to an enabled bus; ignored")),
            Some(bus) if DdcBus::find(bus).is_none() => {
                return Err(self.node.unavailable(DDC, EPROBE_DEFER));
            }
            Some(_) => {}
        }
        Ok(bus.is_some())
    }

    fn edp(self, gpio: Option<Gpio>, aux: Option<Channel>) -> Option<Edp> {
        let Link::Edp { vdd_to_hpd } = self.model.link else {
            return None;
        };
        let hpd = match (self.node.flag(NO_HPD), gpio) {
            (false, Some(gpio)) => Hpd::Gpio(gpio),
            (false, None) => Hpd::Source,
            (true, None) => Hpd::Unwired,
            (true, Some(_)) => {
                self.node.warn(HPD, fmt!("contradicts no-hpd; ignored"));
                Hpd::Unwired
            }
        };
        Some(Edp {
            hpd,
            aux,
            vdd_to_hpd: ms(vdd_to_hpd),
        })
    }
}
