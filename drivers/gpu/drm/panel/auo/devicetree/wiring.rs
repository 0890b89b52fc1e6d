// SPDX-License-Identifier: GPL-2.0

//! From the device tree to the panel's pins.
//!
//! All providers are looked up before anything is set or warned about, so a probe that has to be
//! deferred moves no pin and logs nothing.

use crate::{
    datasheet::model::{
        Model,
        Needs,
        Rail, //
    },
    device::power::Pins,
    devicetree::node::Node,
    edid::reader::{
        Ddc,
        DDC, //
    },
    kapi::{
        backlight::Backlight,
        dp_aux::Channel,
        edid::DdcBus,
        fwnode,
        gpio::Gpio,
        pwm::Pwm, //
    },
    pins::{
        dimmer::Dimmer,
        edp::{
            Edp,
            Hpd, //
        },
        features::Features,
        light::Light,
        line::{
            Control,
            Line, //
        },
        supply::{
            draws_from,
            Supply, //
        },
        vdd::Vdd, //
    }, //
};
use kernel::prelude::*;

const BACKLIGHT: &CStr = c"backlight";
const EDID_SUPPLY: &CStr = c"edid-supply";
const HPD: &CStr = c"hpd-gpios";
const LED_ENABLE: &CStr = c"led-enable-gpios";
const NO_HPD: &CStr = c"no-hpd";
const POWER: &CStr = c"power-supply";
const PWMS: &CStr = c"pwms";
const VLED: &CStr = c"vled-supply";

const GPIO_CELLS: Option<&CStr> = Some(c"#gpio-cells");

/// What a property refers to, with the name that its subsystem knows it by.
enum Kind {
    Supply(&'static CStr),
    Gpio(&'static CStr),
    Pwm,
    Backlight,
}

/// The properties for what the power sequence switches, in the order that they are looked up.
const LINES: &[(&CStr, Needs, Kind); 9] = &[
    (POWER, Needs::Nothing, Kind::Supply(c"power")),
    (c"enable-gpios", Needs::Nothing, Kind::Gpio(c"enable")),
    (BACKLIGHT, Needs::Nothing, Kind::Backlight),
    (VLED, Needs::LedDriver, Kind::Supply(c"vled")),
    (PWMS, Needs::LedDriver, Kind::Pwm),
    (LED_ENABLE, Needs::LedDriver, Kind::Gpio(c"led-enable")),
    (c"dcr-gpios", Needs::Dcr, Kind::Gpio(c"dcr")),
    (
        c"self-test-gpios",
        Needs::SelfTest,
        Kind::Gpio(c"self-test"),
    ),
    (EDID_SUPPLY, Needs::Ddc, Kind::Supply(c"edid")),
];

/// The other properties that not every model has a pin for.
const OTHERS: &[(&CStr, Needs)] = &[
    (DDC, Needs::Ddc),
    (HPD, Needs::Edp),
    (NO_HPD, Needs::Edp),
    (c"data-mapping", Needs::Lvds),
    (c"data-mirror", Needs::Lvds),
    (c"reset-gpios", Needs::Reset),
];

pub(crate) struct Wiring {
    pub(crate) pins: Pins,
    pub(crate) ddc: Option<Ddc>,
}

impl Wiring {
    /// Gets everything that the node names, and sets the supplies' voltages. Nothing is switched.
    pub(crate) fn get(
        node: &Node<'_>,
        model: &'static Model,
        aux: Option<Channel>,
    ) -> Result<Self> {
        refuse_contradictions(node, model, aux.is_some())?;

        let mut lines = [const { None }; LINES.len()];
        for (slot, (property, needs, kind)) in lines.iter_mut().zip(LINES) {
            if model.has(*needs) {
                *slot = line(node, property, kind)?;
            }
        }
        let hpd_gpio = if model.has(Needs::Edp) {
            hpd_gpio(node)?
        } else {
            None
        };
        let has_ddc = model.has(Needs::Ddc) && has_ddc(node)?;

        for (property, needs, _) in LINES {
            warn_without_pin(node, model, property, *needs);
        }
        for (property, needs) in OTHERS {
            warn_without_pin(node, model, property, *needs);
        }

        let [power, _, _, vled, pwm, .., edid_supply] = &mut lines;
        fit_supply(node, power, &model.vdd)?;
        fit_supply(node, edid_supply, &model.vdd)?;
        if let (Some(pwm), Some(driver)) = (pwm, &model.led_driver) {
            fit_supply(node, vled, &driver.vled)?;
            if let Control::Pwm(dimmer) = &mut pwm.control {
                dimmer.fit_to(node, driver.pwm_hz);
            }
        }

        let [power, enable, backlight, vled, pwm, led_enable, dcr, self_test, mut edid_supply] =
            lines;
        let needs_vdd = draws_from(node, EDID_SUPPLY, POWER);
        Ok(Self {
            pins: Pins {
                vdd: Vdd::new(&model.sequence, power, enable),
                light: match &model.led_driver {
                    Some(driver) if pwm.is_some() => Light::own(driver, vled, pwm, led_enable),
                    _ => Light::external(backlight),
                },
                edp: model.vdd_to_hpd().map(|vdd_to_hpd| Edp {
                    hpd: hpd(node, hpd_gpio),
                    aux,
                    vdd_to_hpd,
                }),
                features: Features::new(dcr, self_test, edid_supply.take_if(|_| needs_vdd)),
            },
            ddc: has_ddc.then_some(Ddc {
                supply: edid_supply,
                needs_vdd,
            }),
        })
    }
}

/// Fails where any guess at what was meant could leave the screen black.
fn refuse_contradictions(node: &Node<'_>, model: &Model, is_on_aux_bus: bool) -> Result {
    let (has_pwms, has_led_driver) = (node.has(PWMS), model.has(Needs::LedDriver));

    let (property, problem) = if is_on_aux_bus && model.has(Needs::Lvds) {
        (c"compatible", "an LVDS panel cannot be under an aux-bus")
    } else if has_pwms && !has_led_driver {
        (PWMS, "this model has bare LED strings; use backlight")
    } else if has_pwms && node.has(BACKLIGHT) {
        (PWMS, "cannot be used together with backlight")
    } else if !has_pwms && has_led_driver && node.has(VLED) {
        (VLED, "needs pwms")
    } else if !has_pwms && has_led_driver && node.has(LED_ENABLE) {
        (LED_ENABLE, "needs pwms")
    } else {
        return Ok(());
    };
    Err(node.fail(property, EINVAL, &problem))
}

fn warn_without_pin(node: &Node<'_>, model: &Model, property: &CStr, needs: Needs) {
    if !model.has(needs) && node.has(property) {
        node.warn(property, &"this model has no such pin; ignored");
    }
}

fn line(node: &Node<'_>, property: &'static CStr, kind: &Kind) -> Result<Option<KBox<Line>>> {
    let count = match kind {
        Kind::Gpio(_) => GPIO_CELLS,
        Kind::Pwm => Some(c"#pwm-cells"),
        Kind::Supply(_) | Kind::Backlight => None,
    };
    let provider = node.provider(property, count)?;

    let get = || {
        let control = match (kind, &provider) {
            // Even without the property, since gpiolib also knows the older spelling, `-gpio`.
            (Kind::Gpio(name), _) => match Gpio::get(node.dev, name)? {
                Some(gpio) => Control::Gpio(gpio),
                None => return Ok(None),
            },
            (_, None) => return Ok(None),
            (Kind::Supply(name), Some(provider)) => {
                Control::Supply(Supply::get(node.dev, name, provider)?)
            }
            (Kind::Pwm, _) => Control::Pwm(Dimmer::new(Pwm::get(node.dev)?)),
            (Kind::Backlight, Some(provider)) => {
                Control::Backlight(Backlight::find(provider).ok_or(EPROBE_DEFER)?)
            }
        };
        Line::new(node.dev, property, control).map(Some)
    };
    get().map_err(|error| node.unavailable(property, error))
}

fn fit_supply(node: &Node<'_>, line: &Option<KBox<Line>>, rail: &Rail) -> Result {
    match line.as_deref().map(|line| (&line.control, line.property)) {
        Some((Control::Supply(supply), property)) => supply.fit_to(node, property, rail),
        _ => Ok(()),
    }
}

fn hpd_gpio(node: &Node<'_>) -> Result<Option<Gpio>> {
    node.provider(HPD, GPIO_CELLS)?;
    Gpio::get_input(node.dev, c"hpd").map_err(|error| node.unavailable(HPD, error))
}

fn hpd(node: &Node<'_>, gpio: Option<Gpio>) -> Hpd {
    if !node.flag(NO_HPD) {
        return gpio.map_or(Hpd::Source, Hpd::Gpio);
    }
    if gpio.is_some() {
        node.warn(HPD, &"contradicts no-hpd; ignored");
    }
    Hpd::Unwired
}

/// The picture does not need the EDID, so only a bus that may still come is waited for.
fn has_ddc(node: &Node<'_>) -> Result<bool> {
    match node.well_formed_provider(DDC, None) {
        Some(bus) if fwnode::is_available(&bus) => match DdcBus::find(&bus) {
            Some(_) => return Ok(true),
            None => return Err(node.unavailable(DDC, EPROBE_DEFER)),
        },
        _ if node.has(DDC) => node.warn(DDC, &"is not one reference to an enabled bus; ignored"),
        _ => {}
    }
    Ok(false)
}
