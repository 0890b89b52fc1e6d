// SPDX-License-Identifier: GPL-2.0

//! What is done with a board once it has booted.

use crate::case::{pick, Case, Display, Driver, Light};
use boot_tests::{Guest, Step};
use fastrand::Rng;

/// After this much idle time, every driver has come to rest.
pub(crate) const SETTLED_MS: u64 = 3000;
/// Longer than the regulator core and this driver keep an unused rail on.
const LONG_MS: u64 = 40_000;

/// Marks in the trace, around a brightness write that is made during an unblank.
pub(crate) const WRITE_BEGINS: &str = "write begins";
pub(crate) const WRITE_ENDS: &str = "write ends";

/// A link to the backlight, whose name depends on its driver.
const BACKLIGHT: &str = "/tmp/backlight";

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Action {
    /// Loads the modules.
    Load,
    /// The same, but the display controller stays unbound until [`Self::BindDisplay`].
    LoadAllButDisplay,
    BindDisplay,
    Open,
    Probe,
    Modeset,
    Blank,
    Unblank,
    /// Unblanks, and writes the brightness 20 ms into that.
    UnblankAndDim,
    Brightness(u8),
    BlPower(u8),
    Suspend,
    Idle(u64),
    /// Closes the card, and unbinds and binds the display's drivers.
    RebindDisplay,
    /// The same, and the panel's driver in between.
    RebindPanel,
    /// Mainline's drivers may crash the display driver after this, so only idle time follows.
    UnbindPanel,
}

pub(crate) fn generate(random: &mut Rng, case: &Case) -> Vec<Action> {
    use Action::*;

    let can_rebind = !matches!(case.display, Display::Real(_));
    let mut anytime = vec![Suspend];
    anytime.extend([30, 300, 700, SETTLED_MS, SETTLED_MS, LONG_MS].map(Idle));
    if case.light != Light::Uncontrolled {
        anytime.extend([
            Brightness(0),
            Brightness(1),
            Brightness(1),
            BlPower(4),
            BlPower(0),
        ]);
    }

    let mut history = vec![Load];
    if can_rebind && random.u8(..3) == 0 {
        history = vec![LoadAllButDisplay];
        history.extend((0..random.u8(1..6)).map(|_| pick(random, &anytime)));
        history.extend([Idle(SETTLED_MS), BindDisplay]);
    }
    if random.u8(..4) == 0 {
        history.push(Idle(LONG_MS));
    }
    history.push(Open);

    let mut has_mode = false;
    for _ in 0..random.u8(8..24) {
        let action = match random.u8(..20) {
            0..8 => pick(random, &anytime),
            8..11 => Probe,
            11 if can_rebind => pick(random, &[RebindDisplay, RebindPanel]),
            12 if has_mode && case.light != Light::Uncontrolled => UnblankAndDim,
            13..19 if has_mode => pick(random, &[Blank, Unblank]),
            _ => Modeset,
        };
        if action == UnblankAndDim {
            history.push(Blank);
        }
        history.push(action);
        match action {
            // A modeset would probe too, and hide what that costs.
            Modeset if !has_mode => history.insert(history.len() - 1, Probe),
            RebindDisplay | RebindPanel => history.push(Open),
            _ => {}
        }
        has_mode = action == Modeset || (has_mode && history.last() != Some(&Open));
    }
    if !history.contains(&Modeset) {
        history.extend([Probe, Modeset]);
    }
    history.push(Idle(LONG_MS));
    if random.u8(..6) == 0 {
        history.extend([UnbindPanel, Idle(SETTLED_MS)]);
    }
    history
}

impl Action {
    pub(crate) fn probes_the_panel(self, case: &Case) -> bool {
        match self {
            Self::Load | Self::LoadAllButDisplay | Self::RebindPanel => true,
            Self::RebindDisplay => case.is_on_aux_bus(),
            _ => false,
        }
    }

    pub(crate) fn queue(self, guest: &mut Guest, case: &Case, driver: Driver) {
        let display = format!("/sys/bus/platform/devices/{}", guest.display_devices()[0]);
        let (bus, device) = (guest.bus(), guest.device());
        let unbind = format!("echo {device} >/sys/bus/{bus}/devices/{device}/driver/unbind");

        match self {
            Self::Load => load(guest, case, driver),
            Self::LoadAllButDisplay => load(
                guest.write(&format!("{display}/driver_override"), "none"),
                case,
                driver,
            ),
            Self::BindDisplay => guest
                .write(&format!("{display}/driver_override"), "\n")
                .bind_display(),
            Self::Open => guest.open(),
            Self::Probe => guest.step(Step::Probe),
            Self::Modeset => guest.modeset(),
            Self::Blank => guest.blank(),
            Self::Unblank => guest.unblank(),
            Self::UnblankAndDim => guest
                .sh(&format!(
                    "(usleep 20000
                    echo {WRITE_BEGINS}; echo 1 >{BACKLIGHT}/brightness; echo {WRITE_ENDS}
                    ) >/sys/kernel/tracing/trace_marker 2>/dev/null &"
                ))
                .unblank()
                .sleep(300),
            Self::Brightness(level) => guest.write(&format!("{BACKLIGHT}/brightness"), level),
            Self::BlPower(value) => guest.write(&format!("{BACKLIGHT}/bl_power"), value),
            Self::Suspend => guest.suspend(1),
            Self::Idle(millis) => guest.sleep(millis),
            Self::RebindDisplay => guest.close().unbind_display().bind_display(),
            // A panel on an AUX bus goes and comes with its controller.
            Self::RebindPanel if case.is_on_aux_bus() => {
                guest.close().unbind_display().bind_display()
            }
            Self::RebindPanel => guest
                .close()
                .unbind_display()
                .sh(&unbind)
                .write("/sys/bus/platform/drivers_probe", device)
                .bind_display(),
            Self::UnbindPanel => guest.sh(&unbind),
        };
    }
}

fn load<'a>(guest: &'a mut Guest, case: &Case, driver: Driver) -> &'a mut Guest {
    let modules = case.first_modules.join(" ") + " ";
    let modules = modules.replace("panel ", &format!("{} ", driver.module()));
    guest
        .sh(&format!("modprobe -a {modules} {}", driver.module()))
        .load_drivers()
        .sh(&format!(
            "ln -s /sys/class/backlight/$(ls /sys/class/backlight | grep -v neighbour) {BACKLIGHT}"
        ))
}
