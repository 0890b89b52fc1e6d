// SPDX-License-Identifier: GPL-2.0

//! From the device tree to the panel's pins.
//!
//! Whatever the kernel's lookups accept is used. A part that cannot be had costs a warning, unless
//! it switches VDD. All parts are looked up first, so that a deferred probe repeats no warning.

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
        driver_core::{
            device::may_defer,
            fwnode, //
        },
        drm::dp_aux::Channel,
        gpio::Gpio,
        pwm::Pwm, //
    },
    pins::{
        backlight::ExternalBacklight,
        brightness::periods_ns,
        dimmer::{
            Dimmer,
            LONGEST_PERIOD_NS, //
        },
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
use core::ffi::CStr;
use kernel::{
    device::property::FwNode,
    prelude::*,
    str::CString,
    sync::atomic::{
        Atomic,
        Relaxed, //
    },
};

const EDID_SUPPLY: &CStr = c"edid-supply";
const HPD: &CStr = c"hpd-gpios";
const HPD_ABSENT: &CStr = c"hpd-absent-delay-ms";
const HPD_RELIABLE: &CStr = c"hpd-reliable-delay-ms";
const NO_HPD: &CStr = c"no-hpd";
pub(crate) const POWER: &CStr = c"power-supply";
const PWMS: &CStr = c"pwms";

/// The most that the binding allows for either of the delays of HPD.
const HPD_DELAYS_MS: Range = Range::new(0, 2000);

const NO_SUCH_PIN: &str = "this model has no such pin";

const FALLBACK: &CStr = c"panel-lvds";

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
        Line::Backlight => (c"backlight", Needs::Nothing, Kind::Backlight),
        Line::Vled => (c"vled-supply", Needs::LedDriver, Kind::Supply(c"vled")),
        Line::Pwm => (PWMS, Needs::LedDriver, Kind::Pwm),
        Line::LedEnable => (
            c"led-enable-gpios",
            Needs::LedDriver,
            Kind::Gpio(c"led-enable"),
        ),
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
        if aux.is_some() && model.has(Needs::Lvds) {
            let problem = "an LVDS panel cannot be under an aux-bus";
            return Err(node.fail(c"compatible", EINVAL, &problem));
        }

        let mut pins = Pins {
            outputs: PerLine::default(),
            edp: None,
            regulator_keeps_off_time: supplies::keeps_off_time(node, POWER, &model.sequence),
        };
        // VDD comes first. A deferred probe lets another driver bind, so a voltage that would do
        // damage has to be refused before anything else is waited for.
        let mut faults: PerLine<Option<Error>> = PerLine::default();
        for &line in Line::ALL {
            faults[line] = wire(node, model, &mut pins, line)?;
        }
        if let Some(vdd_to_hpd) = model.vdd_to_hpd() {
            pins.edp = Some(edp(node, model, vdd_to_hpd, hpd_gpio(node)?, aux));
        }

        for &line in Line::ALL {
            warn_of_line(node, model, &pins, line, faults[line]);
        }
        for (property, needs) in OTHERS {
            if !model.has(*needs) && node.has(property) {
                node.warn(property, &fmt!("{}; ignored", NO_SUCH_PIN));
            }
        }
        if let Some(driver) = &model.led_driver {
            fit_pwm(node, &mut pins, driver);
        }
        let has_ddc = model.has(Needs::Edid) && has_ddc(node);

        // The sequence switches an EDID supply that is fed from VDD, and the reader any other.
        let needs_vdd = model.has(Needs::Edp) || supplies::draws_from(node, EDID_SUPPLY, POWER);
        let supply = pins.outputs[Line::EdidSupply].take_if(|_| !needs_vdd);
        Ok(Self {
            pins,
            ddc: has_ddc.then_some(Ddc { supply, needs_vdd }),
        })
    }
}

/// Returns why the property for `line` is not even looked up.
fn reason_to_ignore(
    node: &Node<'_>,
    model: &Model,
    pins: &Pins,
    line: Line,
) -> Option<&'static str> {
    let (property, needs, _) = describe(line);
    if !model.has(needs) {
        Some(NO_SUCH_PIN)
    } else if !line.is_vdd() && node.names_disabled_node(property) {
        Some("names a disabled node")
    } else if line == Line::Pwm && pins.backlight().is_some() {
        Some("cannot be used together with backlight")
    } else {
        None
    }
}

/// Adds `line` to `pins`. Returns the error, if the picture has to do without the line.
fn wire(node: &Node<'_>, model: &Model, pins: &mut Pins, line: Line) -> Result<Option<Error>> {
    let (property, needs, _) = describe(line);
    if reason_to_ignore(node, model, pins, line).is_some() {
        return Ok(None);
    }
    match output(node, model, line) {
        Ok(output) => pins.outputs[line] = output,
        Err(EPROBE_DEFER) if !Line::UNTIMED.contains(&line) || may_defer(node.dev) => {
            if !matches!(needs, Needs::Nothing) {
                warn_of_fallback(node, property);
            }
            return Err(node.unavailable(property, EPROBE_DEFER));
        }
        Err(error) if line.is_vdd() || error == ENOMEM => {
            return Err(node.unavailable(property, error));
        }
        Err(error) => return Ok(Some(error)),
    }

    let fit = |regulator| supplies::fit(node, property, regulator, rail(model, line));
    match pins.regulator(line).map_or(Ok(()), fit) {
        // The voltage would damage the EEPROM, but the picture does not need that supply.
        Err(ERANGE) if line == Line::EdidSupply => {
            pins.outputs[line] = None;
            Ok(Some(ERANGE))
        }
        result => result.map(|()| None),
    }
}

/// `panel-lvds` does not know `property`, so it binds while this driver waits for the provider.
fn warn_of_fallback(node: &Node<'_>, property: &CStr) {
    static HAS_WARNED: Atomic<u32> = Atomic::new(0);

    if fwnode::is_compatible(node.fwnode, FALLBACK) && HAS_WARNED.xchg(1, Relaxed) == 0 {
        let problem = "has no driver yet; if panel-lvds is loaded, it takes the panel without this";
        node.warn(property, &problem);
    }
}

fn warn_of_line(node: &Node<'_>, model: &Model, pins: &Pins, line: Line, fault: Option<Error>) {
    let (property, ..) = describe(line);
    let has_pwm = pins.outputs[Line::Pwm].is_some();

    if let Some(regulator) = pins.regulator(line) {
        supplies::warn_of_voltage(node, property, regulator, rail(model, line));
    }
    if pins.outputs[line].is_some() {
        if Line::LED_DRIVER.contains(&line) && !node.has(PWMS) {
            node.warn(
                property,
                &"needs pwms for the panel's own backlight sequence",
            );
        }
    } else if let Some(error) = fault {
        node.do_without(property, error);
    } else if node.has(property) && !(line == Line::Backlight && has_pwm) {
        // That exception is for an overlay, which can disable a backlight but delete no property.
        let reason = reason_to_ignore(node, model, pins, line).unwrap_or("refers to nothing");
        node.warn(property, &fmt!("{}; ignored", reason));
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
    let control = match (kind, fwnode::reference(node.fwnode, property)) {
        // Even without the property, since gpiolib also knows the older spelling, `-gpio`.
        (Kind::Gpio(name), _) => match Gpio::get(node.dev, name)? {
            Some(gpio) => Control::Gpio(gpio),
            None => return Ok(None),
        },
        (_, Err(_)) => return Ok(None),
        (Kind::Supply(name), Ok(provider)) => {
            Control::Supply(supplies::get(node, name, &provider, rail(model, line))?)
        }
        (Kind::Pwm, _) => Control::Pwm(Dimmer::new(node.dev, Pwm::get(node.dev)?)),
        (Kind::Backlight, Ok(provider)) => Control::Backlight(ExternalBacklight {
            device: Backlight::find(&provider).ok_or(EPROBE_DEFER)?,
            path: CString::try_from_fmt(fmt!("{}", &*provider))?,
            is_shared: node.shares_provider(property),
            off_delay_ns: off_delay_ns(&provider),
            blanking_when_on: None,
        }),
    };
    Output::new(node.dev, property, control).map(Some)
}

/// A backlight that only its PWM switches off stays lit until the PWM has finished its period.
fn off_delay_ns(backlight: &FwNode) -> u32 {
    match fwnode::read_cells(backlight, PWMS) {
        Some([_, _, period_ns]) if !fwnode::has(backlight, c"enable-gpios") => {
            period_ns.min(LONGEST_PERIOD_NS)
        }
        _ => 0,
    }
}

fn fit_pwm(node: &Node<'_>, pins: &mut Pins, driver: &LedDriver) {
    let has_led_enable = pins.outputs[Line::LedEnable].is_some();
    let Some(dimmer) = pins.dimmer() else {
        return;
    };
    dimmer.has_led_enable = has_led_enable;

    let allowed @ Range { min, max } = periods_ns(driver.pwm_hz);
    let asked = dimmer.period_ns();
    // Some controllers have one period for all channels, so changing it could break a neighbour.
    let is_fixed = asked != 0 && node.shares_provider(PWMS);
    if !is_fixed {
        dimmer.fit_to(allowed);
    }
    if !allowed.contains(asked) {
        let used = dimmer.period_ns();
        let reason = if is_fixed {
            ", since the controller is shared"
        } else {
            ""
        };
        node.warn(
            PWMS,
            &fmt!("a period of {asked} ns is outside {min}..{max} ns; using {used} ns{reason}"),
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
    match Gpio::get_input(node.dev, c"hpd") {
        Err(error @ (EPROBE_DEFER | ENOMEM)) => return Err(node.unavailable(HPD, error)),
        // Without HPD, the driver waits for the datasheet's worst case.
        Err(error) => node.do_without(HPD, error),
        Ok(None) if node.has(HPD) => node.warn(HPD, &"refers to nothing; ignored"),
        Ok(gpio) => return Ok(gpio),
    }
    Ok(None)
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
    let is_usable = fwnode::reference(node.fwnode, DDC).is_ok_and(|bus| fwnode::is_available(&bus));
    if node.has(DDC) && !is_usable {
        node.warn(DDC, &"names no enabled bus; ignored");
    }
    is_usable
}
