// SPDX-License-Identifier: GPL-2.0

//! CFI checks a function's type only when it is called, so every callback has to be.

use crate::{capture_without_complaints, start_restarting};
use boot_tests::{datasheet::*, product, Board, Guest, Hpd, Kernel, Pin, Step};
use std::collections::{BTreeMap, BTreeSet};

fn inspect_module(program: &str, arguments: &[&str]) -> String {
    Kernel::Product.inspect_module("panel_auo", program, arguments)
}

/// Returns the symbol of each function whose address the module takes, and its readable name.
fn callbacks() -> Vec<(String, String)> {
    let hexadecimal = |text: &str| u64::from_str_radix(text.trim_start_matches("0x"), 16).unwrap();
    let symbols = inspect_module("llvm-objdump", &["--syms"]);
    let names = inspect_module("llvm-objdump", &["--syms", "--demangle"]);

    let mut places = BTreeMap::new();
    let mut functions = BTreeMap::new();
    for (line, readable) in symbols.lines().zip(names.lines()) {
        let words: Vec<&str> = line.split_whitespace().collect();
        if let [address, .., "F", section, _size, symbol] = words[..] {
            let name = readable
                .split_once('\t')
                .unwrap()
                .1
                .split_once(' ')
                .unwrap();
            let place = (section, hexadecimal(address));
            places.insert(symbol, place);
            functions.insert(place, (symbol.to_owned(), name.1.to_owned()));
        }
    }

    let mut taken = BTreeSet::new();
    let mut section = "";
    let relocations = inspect_module("llvm-objdump", &["--reloc"]);
    for line in relocations.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["RELOCATION", .., name] => section = name,
            [_, "R_AARCH64_ABS64" | "R_AARCH64_ADD_ABS_LO12_NC", target]
                if !section.contains("discard") =>
            {
                let (base, offset) = target.split_once('+').unwrap_or((target, "0"));
                let place = places.get(base).copied();
                taken.extend(functions.get(&place.unwrap_or((base, hexadecimal(offset)))));
            }
            _ => {}
        }
    }
    // Only Rust calls these, so the one compiler that made them has checked their types.
    taken.retain(|(_, name)| !name.ends_with(">::fmt"));
    taken.into_iter().cloned().collect()
}

/// Takes the driver through its whole life, and returns the console.
fn exercise(board: Board, callbacks: &[(String, String)], more: fn(&mut Guest)) -> String {
    let mut guest = product::restarting(board).boot();
    let probes = callbacks.iter().enumerate();
    let probes =
        probes.map(|(n, (symbol, _))| format!("p:called/callback{n} panel_auo:{symbol}\n"));
    guest
        .tolerate("] callback")
        .tolerate("gpio_value")
        .tolerate("pwm_apply")
        .tolerate("trace_kprobe: ")
        .write(
            "/sys/kernel/tracing/kprobe_events",
            probes.collect::<String>(),
        )
        .write("/sys/kernel/tracing/events/called/enable", 1)
        .load_drivers()
        .open()
        .modeset()
        .brightness(9);
    guest.read(&guest.backlight_file("actual_brightness"));
    guest.status();
    guest.display_info();
    more(&mut guest);

    guest
        .rig("display/blank_console", 1)
        .blank()
        .settle()
        .unblank()
        .suspend(0)
        .write("/sys/power/pm_test", "none")
        .sh("mkswap /dev/vda; swapon /dev/vda; echo /dev/vda >/sys/power/resume")
        .write("/sys/power/disk", "test_resume")
        .write("/sys/power/state", "disk")
        .close()
        .unbind_display()
        .sh("rmmod panel_auo")
        .bind_display()
        .load_drivers()
        .open()
        .modeset()
        .restart(Step::Shell("reboot -f".into()));
    capture_without_complaints(&mut guest).text
}

#[test]
fn every_one_is_called() {
    let callbacks = callbacks();
    let is_known = |(_, name): &(String, String)| name.contains("get_orientation");
    assert!(callbacks.iter().any(is_known), "{callbacks:#?}");

    // Only of a line that is found high is the direction asked.
    let found_high = format!("&pins {{ test,initial-high = <{}>; }};", Pin::Dcr.mask());
    let lvds = product::board(&B101EW05)
        .eeprom_powered_by(Pin::Vdd)
        .dts(&found_high)
        .panel_has("dcr-gpios = GPIO(Dcr);");
    let edp = Board {
        hpd: Hpd::Gpio,
        ..product::board(&B140HTT01).panel_has("self-test-gpios = GPIO(SelfTest);")
    };
    let console = exercise(lvds, &callbacks, |guest| {
        let dcr = "/sys/bus/platform/devices/panel/dcr";
        assert_eq!(guest.write(dcr, 1).read(dcr), "1");
    }) + &exercise(edp, &callbacks, |guest| {
        let self_test = guest.debugfs("self_test");
        assert_eq!(guest.write(&self_test, 0).read(&self_test), "0");
    });

    let uncalled: Vec<&String> = (callbacks.iter().enumerate())
        .filter(|(n, _)| !console.contains(&format!("] callback{n}: ")))
        .map(|(_, (_, name))| name)
        .collect();
    assert!(uncalled.is_empty(), "never called: {uncalled:#?}");
}

#[test]
fn a_display_attaches_and_lights() {
    let mut guest = start_restarting(product::board(&B101EW05).panel_has("rotation = <180>;"));
    let orientation = guest.step(Step::Property("panel orientation".into())).run();
    assert_eq!(orientation, "Upside Down");
    capture_without_complaints(guest.modeset()).assert_lit();
}
