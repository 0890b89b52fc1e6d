// SPDX-License-Identifier: GPL-2.0

//! Lights, blanks and suspends a board that may be wrong in any way, and keeps what happened.

use crate::{reports_a_bug, Board, Capture, Guest, Screenshot, Step, Transplant};
use std::collections::BTreeMap;

/// Marks the end of the first power cycle in the trace.
const FIRST_OFF: &str = "first cycle over";
/// Long enough for a backlight that comes on after the modeset has returned.
const LIT_MS: u64 = 300;

/// What a board did.
pub struct Trial {
    /// The driver that bound to the panel.
    pub driver: Option<String>,
    /// The driver's messages, and every warning of the kernel.
    pub messages: Vec<String>,
    /// What the display showed, or why there was no display.
    pub display: Result<Shown, String>,
    /// What the pins did.
    pub capture: Capture,
}

/// A display that took a mode.
pub struct Shown {
    /// The connector, as `modetest` lists it.
    pub connector: String,
    /// The driver's `status` file under the picture. It is empty for another driver.
    pub status: String,
    /// The picture.
    pub screenshot: Screenshot,
}

impl Trial {
    /// Tries one of the project's own boards.
    pub fn of(board: &Board) -> Self {
        Self::run(board.boot())
    }

    /// Tries the wiring of another board.
    pub fn of_transplant(transplant: &Transplant) -> Self {
        let mut guest = transplant.board.boot();
        if transplant.has_fallback {
            // As the softdep that the manual asks for does.
            guest.sh("modprobe panel_auo");
        }
        let mut trial = Self::run(guest);
        let capture = &mut trial.capture;
        capture.arguments = vec!["--panel".to_owned(), transplant.board.panel.id.to_owned()];
        capture.arguments.extend(transplant.signals.iter().cloned());
        match transplant.starts_on {
            true => capture.text = without_first_cycle(&capture.text),
            false => capture.arguments.push("--starts-off".to_owned()),
        }
        trial
    }

    fn run(mut guest: Guest) -> Self {
        let script = format!(
            "basename $(readlink /sys/bus/*/devices/{}/driver)",
            guest.device()
        );
        let driver = guest.load_drivers().sh(&script).try_run();
        let display = show(&mut guest);
        Self {
            driver: driver.ok().map(|name| name.trim().to_owned()),
            display,
            capture: guest.capture(),
            messages: guest.messages(&[]),
        }
    }

    /// Returns the `state` in the driver's `status` file under the picture.
    pub fn state(&self) -> Option<&str> {
        let mut lines = self.display.as_ref().ok()?.status.lines();
        lines.find_map(|line| line.strip_prefix("state: "))
    }

    /// Returns whether the kernel reported a bug in itself or in a driver.
    pub fn has_kernel_bug(&self) -> bool {
        self.messages.iter().any(|line| reports_a_bug(line))
    }
}

fn show(guest: &mut Guest) -> Result<Shown, String> {
    if guest.sh("test -e /dev/dri/card0").try_run().is_err() {
        let waiting = guest.read("/sys/kernel/debug/devices_deferred");
        return Err(format!(
            "No display came up. These devices wait for another:\n{waiting}"
        ));
    }
    let connector = guest.list_connector();
    let screenshot = guest.try_colour_bars()?;
    guest.mark(FIRST_OFF).open().modeset().sleep(LIT_MS).run();
    let status = guest.step(Step::Read(guest.debugfs("status"))).try_run();

    // Off and on again, first as early as the driver allows and then through a suspend.
    let past_power_off_delay = guest.panel().video_off_to_vdd_off as u64;
    guest
        .blank()
        .sleep(past_power_off_delay)
        .unblank()
        .sleep(LIT_MS);
    guest.suspend(2).settle().blank().settle().try_run()?;
    Ok(Shown {
        connector,
        status: status.unwrap_or_default(),
        screenshot,
    })
}

/// Keeps only the last level of each pin from the first cycle.
///
/// The emulator has no bootloader, so a supply that the bootloader would leave on under a picture
/// is on without video there.
fn without_first_cycle(trace: &str) -> String {
    let lines = Vec::from_iter(trace.lines());
    let end = lines
        .iter()
        .position(|line| line.ends_with(FIRST_OFF))
        .unwrap_or(0);
    let mut last_events: BTreeMap<&str, usize> = BTreeMap::new();
    for (index, line) in lines[..end].iter().enumerate() {
        let details = line
            .split_once("gpio_value:")
            .or(line.split_once("pwm_apply:"));
        let pin = details.and_then(|(_, details)| details.split_whitespace().next());
        last_events.extend(pin.map(|pin| (pin, index)));
    }
    let is_kept = |index: usize| index >= end || last_events.values().any(|&last| last == index);
    let kept = lines
        .iter()
        .enumerate()
        .filter(|(index, _)| is_kept(*index));
    kept.flat_map(|(_, line)| [line, "\n"]).collect()
}
