// SPDX-License-Identifier: GPL-2.0

//! From the device tree to the panel's pins.
//!
//! All providers are looked up before anything is set or warned about, so a probe that has to be
//! deferred moves no pin and logs nothing.

use super::{
    node::Node,
    supplies, //
};
use crate::{
    datasheet::{
        model::{
            LedDriver,
            Model,
            Needs,
            Rail, //
        },
        units::{
            Millis,
            Range, //
        },
    },
    edid::reader::{
        Ddc,
        DDC, //
    },
    kapi::{
        backlight::Backlight,
        dp_aux::Channel,
        fwnode,
        gpio::Gpio,
        pwm::Pwm, //
    },
    pins::{
        backlight::ExternalBacklight,
        brightness::periods_ns,
        dimmer::Dimmer,
        edp::{
            Edp,
            Hpd, //
        },
        output::{
            Control,
            Output, //
        },
        Pins,
    },
    sequence::line::{
        Line,
        PerLine, //
    },
};
use core::{
    ffi::CStr,
    ptr, //
};
use kernel::{
    device::property::FwNode,
    prelude::*,
    str::CString, //
};

const BACKLIGHT: &CStr = c"backlight";
const EDID_SUPPLY: &CStr = c"edid-supply";
const HPD: &CStr = c"hpd-gpios";
const HPD_ABSENT: &CStr = c"hpd-absent-delay-ms";
const HPD_RELIABLE: &CStr = c"hpd-reliable-delay-ms";
const LED_ENABLE: &CStr = c"led-enable-gpios";
const NO_HPD: &CStr = c"no-hpd";
const POWER: &CStr = c"power-supply";
const PWMS: &CStr = c"pwms";
const VLED: &CStr = c"vled-supply";

/// The most that the binding allows for either of the delays of HPD.
const HPD_DELAYS_MS: Range = Range::new(0, 2000);

const GPIO_CELLS: Option<&CStr> = Some(c"#gpio-cells");

/// What a property refers to, with the name that its subsystem knows it by.
enum Kind {
    Supply(&'static CStr),
    Gpio(&'static CStr),
    Pwm,
    Backlight,
}

/// Returns the property for `line`, what a model needs in order to have it, and what it refers to.
fn describe(line: Line) -> (&'static CStr, Needs, Kind) {
    match line {
        Line::VddSupply => (POWER, Needs::Nothing, Kind::Supply(c"power")),
        Line::VddSwitch => (c"enable-gpios", Needs::Nothing, Kind::Gpio(c"enable")),
        Line::Backlight => (BACKLIGHT, Needs::Nothing, Kind::Backlight),
        Line::Vled => (VLED, Needs::LedDriver, Kind::Supply(c"vled")),
        Line::Pwm => (PWMS, Needs::LedDriver, Kind::Pwm),
        Line::LedEnable => (LED_ENABLE, Needs::LedDriver, Kind::Gpio(c"led-enable")),
        Line::Dcr => (c"dcr-gpios", Needs::Dcr, Kind::Gpio(c"dcr")),
        Line::SelfTest => (
            c"self-test-gpios",
            Needs::SelfTest,
            Kind::Gpio(c"self-test"),
        ),
        Line::EdidSupply => (EDID_SUPPLY, Needs::Ddc, Kind::Supply(c"edid")),
    }
}

/// The other properties that not every model has a pin for.
const OTHERS: &[(&CStr, Needs)] = &[
    (DDC, Needs::Edid),
    (HPD, Needs::Edp),
    (HPD_ABSENT, Needs::Edp),
    (HPD_RELIABLE, Needs::Edp),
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

        let mut outputs: PerLine<Option<KBox<Output>>> = PerLine::default();
        for &line in Line::ALL {
            let (_, needs, _) = describe(line);
            if model.has(needs) {
                outputs[line] = output(node, model, line)?;
            }
        }
        let hpd_gpio = if model.has(Needs::Edp) {
            hpd_gpio(node)?
        } else {
            None
        };
        let has_ddc = model.has(Needs::Edid) && has_ddc(node);

        for &line in Line::ALL {
            let (property, needs, _) = describe(line);
            warn_without_pin(node, model, property, needs);
        }
        for (property, needs) in OTHERS {
            warn_without_pin(node, model, property, *needs);
        }

        if is_backlight_disabled(node) && !node.has(PWMS) {
            node.warn(BACKLIGHT, &"names a disabled node; ignored");
        }

        let mut pins = Pins {
            outputs,
            edp: model
                .vdd_to_hpd()
                .map(|delay| edp(node, model, delay, hpd_gpio, aux)),
            regulator_keeps_off_time: supplies::keeps_off_time(node, POWER, &model.sequence),
        };
        fit_supply(node, model, &pins, Line::VddSupply)?;
        match fit_supply(node, model, &pins, Line::EdidSupply) {
            // The voltage would damage the EEPROM, but the picture does not need that supply.
            Err(ERANGE) => pins.outputs[Line::EdidSupply] = None,
            result => result?,
        }
        if let Some(driver) = &model.led_driver {
            fit_supply(node, model, &pins, Line::Vled)?;
            fit_pwm(node, &mut pins, driver);
        }

        // The sequence switches an EDID supply that is fed from VDD, and the reader any other.
        let needs_vdd = model.has(Needs::Edp) || supplies::draws_from(node, EDID_SUPPLY, POWER);
        let supply = pins.outputs[Line::EdidSupply].take_if(|_| !needs_vdd);
        Ok(Self {
            pins,
            ddc: has_ddc.then_some(Ddc { supply, needs_vdd }),
        })
    }
}

/// Fails where any guess at what was meant could leave the screen black.
fn refuse_contradictions(node: &Node<'_>, model: &Model, is_on_aux_bus: bool) -> Result {
    let has_pwms = node.has(PWMS);
    let has_led_driver = model.has(Needs::LedDriver);

    let (property, problem) = if is_on_aux_bus && model.has(Needs::Lvds) {
        (c"compatible", "an LVDS panel cannot be under an aux-bus")
    } else if has_pwms && !has_led_driver {
        (PWMS, "this model has bare LED strings; use backlight")
    } else if has_pwms && node.has(BACKLIGHT) && !is_backlight_disabled(node) {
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

/// An overlay cannot delete `backlight`, but it can disable the node that the property names.
fn is_backlight_disabled(node: &Node<'_>) -> bool {
    fwnode::reference(node.fwnode, BACKLIGHT).is_ok_and(|it| !fwnode::is_available(&it))
}

fn warn_without_pin(node: &Node<'_>, model: &Model, property: &CStr, needs: Needs) {
    if !model.has(needs) && node.has(property) {
        node.warn(property, &"this model has no such pin; ignored");
    }
}

/// Returns the rail that `line` feeds, if it is a supply. The EDID's has VDD's limits.
fn rail(model: &Model, line: Line) -> &Rail {
    match &model.led_driver {
        Some(driver) if line == Line::Vled => &driver.vled,
        _ => &model.vdd,
    }
}

fn output(node: &Node<'_>, model: &Model, line: Line) -> Result<Option<KBox<Output>>> {
    let (property, _, kind) = describe(line);
    let count = match kind {
        Kind::Gpio(_) => GPIO_CELLS,
        Kind::Pwm => Some(c"#pwm-cells"),
        Kind::Supply(_) | Kind::Backlight => None,
    };
    let provider = node.provider(property, count)?;

    let get = || {
        let control = match (&kind, &provider) {
            // Even without the property, since gpiolib also knows the older spelling, `-gpio`.
            (Kind::Gpio(name), _) => match Gpio::get(node.dev, name)? {
                Some(gpio) => Control::Gpio(gpio),
                None => return Ok(None),
            },
            (_, None) => return Ok(None),
            (Kind::Supply(name), Some(provider)) => {
                Control::Supply(supplies::get(node, name, provider, rail(model, line))?)
            }
            (Kind::Pwm, _) => Control::Pwm(Dimmer::new(node.dev, Pwm::get(node.dev)?)),
            (Kind::Backlight, _) if is_backlight_disabled(node) => return Ok(None),
            (Kind::Backlight, Some(provider)) => {
                let device = Backlight::find(provider).ok_or(EPROBE_DEFER)?;
                let is_shared = is_shared(node, provider);
                let path = CString::try_from_fmt(fmt!("{}", &**provider))?;
                Control::Backlight(ExternalBacklight {
                    device,
                    path,
                    is_shared,
                })
            }
        };
        Output::new(node.dev, property, control).map(Some)
    };
    get().or_else(|error| match line {
        Line::Dcr | Line::SelfTest | Line::EdidSupply => {
            node.do_without(property, error).map(|()| None)
        }
        _ => Err(node.unavailable(property, error)),
    })
}

/// Returns whether another enabled node names `backlight` as its own.
fn is_shared(node: &Node<'_>, backlight: &FwNode) -> bool {
    let mut is_shared = false;
    fwnode::for_each_with_property(BACKLIGHT, |other| {
        is_shared |= !ptr::eq(other, node.fwnode)
            && fwnode::is_available(other)
            && fwnode::reference(other, BACKLIGHT).is_ok_and(|it| ptr::eq(&*it, backlight));
    });
    is_shared
}

fn fit_supply(node: &Node<'_>, model: &Model, pins: &Pins, line: Line) -> Result {
    let (property, ..) = describe(line);
    let fit = |regulator| supplies::fit(node, property, regulator, rail(model, line));
    pins.regulator(line).map_or(Ok(()), fit)
}

fn fit_pwm(node: &Node<'_>, pins: &mut Pins, driver: &LedDriver) {
    let has_led_enable = pins.outputs[Line::LedEnable].is_some();
    let allowed @ Range { min, max } = periods_ns(driver.pwm_hz);
    let asked = pins
        .dimmer()
        .map(|dimmer| dimmer.fit_to(allowed, has_led_enable));

    if let Some(asked) = asked.filter(|&asked| !allowed.contains(asked)) {
        let used = allowed.nearest(asked);
        node.warn(
            PWMS,
            &fmt!("a period of {asked} ns is outside {min}..{max} ns; using {used} ns"),
        );
    }
}

/// The board's delays can lengthen the datasheet's `vdd_to_hpd`, and never shorten it.
fn edp(
    node: &Node<'_>,
    model: &Model,
    vdd_to_hpd: Millis,
    gpio: Option<Gpio>,
    aux: Option<Channel>,
) -> Edp {
    // CAST: The range is within a `u16`.
    let delay = |property| Millis(node.number(property, HPD_DELAYS_MS).unwrap_or(0) as u16);
    Edp {
        hpd: hpd(node, gpio),
        aux,
        hpd_reliable_delay: delay(HPD_RELIABLE),
        hpd_max_delay: delay(HPD_ABSENT).max(model.vdd.rise_time + vdd_to_hpd),
    }
}

fn hpd_gpio(node: &Node<'_>) -> Result<Option<Gpio>> {
    node.provider(HPD, GPIO_CELLS)?;
    // Without HPD, the driver waits for the datasheet's worst case.
    Gpio::get_input(node.dev, c"hpd").or_else(|error| node.do_without(HPD, error).map(|()| None))
}

fn hpd(node: &Node<'_>, gpio: Option<Gpio>) -> Hpd {
    if !node.flag(NO_HPD) {
        let has_seen_it_low = false;
        return gpio.map_or(Hpd::Controller { has_seen_it_low }, Hpd::Gpio);
    }
    if gpio.is_some() {
        node.warn(HPD, &"contradicts no-hpd; ignored");
    }
    Hpd::Unwired
}

/// The picture does not need the EDID, so the probe does not wait for the bus's driver.
fn has_ddc(node: &Node<'_>) -> bool {
    let bus = node.well_formed_provider(DDC, None);
    let is_usable = bus.is_some_and(|bus| fwnode::is_available(&bus));
    if node.has(DDC) && !is_usable {
        node.warn(DDC, &"is not one reference to an enabled bus; ignored");
    }
    is_usable
}
