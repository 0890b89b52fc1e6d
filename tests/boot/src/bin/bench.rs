// SPDX-License-Identifier: GPL-2.0

//! Times the driver beside mainline's, in guest time, and says which goals hold.

use boot_tests::{datasheet::*, mainline, product, Backlight, Board, Hpd, Kernel, Pin, Step};
use std::process::ExitCode;

/// When the rig raises HPD.
const HPD_MS: f64 = 80.0;

/// Repeats at odd pauses, so that the worst case meets the tick at a bad phase.
const PAUSES_MS: [u64; 5] = [2001, 2003, 2005, 2007, 2009];

/// How far power-on to backlight-on may be over the datasheet's minimum: 0.2 %.
const POWER_ON_MARGIN: f64 = 1.002;

/// From loading the module to backlight-on, for B101EW05 V3 with `off-on-delay-us`.
const LOAD_TO_BACKLIGHT_MS: f64 = 225.0;

/// How long a brightness write may take during a modeset.
const BRIGHTNESS_WRITE_MS: f64 = 1.0;

/// Returns the goal from backlight-off to backlight-on, when a blank is undone at once.
fn off_and_on_goal_ms(board: &Board) -> Option<f64> {
    match (board.panel.id, board.backlight) {
        ("b140xw02", Backlight::BUILT_IN) => Some(472.5),
        ("b140xw02" | "b141ew05" | "b101ew05", _) => Some(401.5),
        ("m240hvn02", _) => Some(1760.5),
        ("b140htt01", _) => Some(51.5),
        _ => None,
    }
}

/// The worst of each figure for one driver on one board, in milliseconds.
struct Figures {
    vdd_to_backlight: f64,
    off_and_on: f64,
    unblank_to_vdd: f64,
    broken_limits: Vec<String>,
}

fn measure(board: &Board) -> Figures {
    let mut guest = board.boot();
    guest.load_drivers().open().modeset();
    for pause in PAUSES_MS {
        guest.blank().sleep(pause).mark("unblank").unblank();
    }
    for pause in PAUSES_MS {
        guest.sleep(pause).mark("quick").blank().unblank();
    }
    let capture = guest.blank().settle().capture();

    let backlight = board.backlight.last_pin();
    let next = |pin, on, after: f64| {
        let mut times = capture.times(pin, on).into_iter();
        times.find(|at| *at > after).expect("a missing edge")
    };
    let worst = |mark, figure: &dyn Fn(f64) -> f64| {
        capture
            .marks(mark)
            .into_iter()
            .map(figure)
            .fold(0.0, f64::max)
    };
    Figures {
        vdd_to_backlight: worst("unblank", &|at| {
            next(backlight, true, at) - next(Pin::Vdd, true, at)
        }),
        off_and_on: worst("quick", &|at| {
            next(backlight, true, at) - next(backlight, false, at)
        }),
        unblank_to_vdd: worst("unblank", &|at| next(Pin::Vdd, true, at) - at),
        broken_limits: capture.broken_limits(),
    }
}

/// Returns how long binding takes, with the panel just switched off.
fn probe_time(kernel: Kernel) -> f64 {
    let mut guest = Board::new(&B140XW02)
        .backlight(Backlight::BUILT_IN)
        .kernel(kernel)
        .start();
    guest.modeset().close().unbind_display().unbind();
    let capture = guest.mark("from").bind().mark("to").capture();
    capture.marks("to")[0] - capture.marks("from")[0]
}

/// Returns the time from loading the panel's `module` to backlight-on.
///
/// The regulator's driver has been loaded earlier.
fn load_to_backlight(board: Board, module: &str) -> f64 {
    let mut guest = board.boot();
    guest
        .sh("modprobe -a fixed pwm-gpio pwm_bl lvds-codec mxsfb")
        .settle();
    guest.mark("load").sh(&format!("modprobe {module}"));
    // The display's deferred probe runs in the background, and ends with its connector.
    guest.sh("until [ -e /sys/class/drm/card0-LVDS-1 ]; do usleep 100; done");
    let capture = guest.open().modeset().capture();
    capture.times(Pin::Backlight, true)[0] - capture.marks("load")[0]
}

fn bench_first_power_on(kernel: Kernel, goals: &mut Goals) {
    let plain = Board::new(&B101EW05).kernel(kernel);
    let guaranteed = plain.clone().dts("&vdd { off-on-delay-us = <510000>; };");

    let ours = load_to_backlight(guaranteed.clone(), "panel_auo");
    println!(
        "Module load to backlight-on, B101EW05 V3 (the datasheet's minimum is {:.0} ms):
  panel_auo     {ours:.2} ms with off-on-delay-us, {:.2} ms without
  panel-simple  {:.2} ms with off-on-delay-us",
        B101EW05.min_vdd_to_backlight(),
        load_to_backlight(plain, "panel_auo"),
        load_to_backlight(mainline::panel_simple(guaranteed), "panel-simple"),
    );
    let what = format!("{}: module load to backlight-on", kernel.flavour());
    goals.at_most(what, ours, LOAD_TO_BACKLIGHT_MS);
}

/// Returns how long a write to the brightness of `backlight` takes in the middle of a modeset.
fn brightness_write(board: &Board, backlight: &str) -> f64 {
    let mut guest = board.start();
    guest.modeset().blank().settle().sh(&format!(
        "(exec 3>/sys/kernel/tracing/trace_marker 4>/sys/class/backlight/{backlight}/brightness
        usleep 100000; echo from >&3; echo 1 >&4; echo to >&3) >/dev/null 2>&1 &"
    ));
    let capture = guest.unblank().settle().capture();
    capture.marks("to")[0] - capture.marks("from")[0]
}

/// Returns how long eight probes of a dark connector take, without the half second after each.
fn eight_probes(board: &Board) -> f64 {
    let mut guest = board.start();
    guest.step(Step::Probe).sleep(5000);
    for _ in 0..8 {
        guest.mark("from").step(Step::Probe).mark("to").sleep(500);
    }
    let capture = guest.capture();
    let total = |mark| capture.marks(mark).iter().sum::<f64>();
    total("to") - total("from")
}

fn bench_needless_waits(goals: &mut Goals) {
    let lvds = Board::new(&B101EW05);
    let ours = brightness_write(&lvds.clone().backlight(Backlight::BUILT_IN), "panel");
    let theirs = brightness_write(&mainline::panel_simple(lvds), "backlight");
    println!("A brightness write during a modeset: {ours:.2} ms; panel-simple: {theirs:.2} ms");
    goals.at_most("a brightness write".to_owned(), ours, BRIGHTNESS_WRITE_MS);

    let aux = Board::new(&B140HTT01);
    let ddc = aux
        .clone()
        .platform(Hpd::Gpio)
        .eeprom_powered_by(Pin::HpdInput);
    for (bus, board) in [("DDC", ddc), ("AUX", aux)] {
        let (ours, theirs) = (
            eight_probes(&board),
            eight_probes(&mainline::panel_edp(board)),
        );
        let what = format!("Eight probes of a dark eDP connector, {bus} bus");
        println!("{what}: {ours:.2} ms; panel-edp: {theirs:.2} ms");
        goals.at_most(what, ours, theirs);
    }
}

fn bench_under_load(goals: &mut Goals) {
    const CYCLES: u32 = 5;
    println!(
        "\nproduct, {} busy tasks on each CPU: power-on in ms, the worst of {CYCLES} cycles",
        product::TASKS_PER_CPU
    );
    for panel in ALL {
        let board = product::slowed(product::board(panel).backlight(Backlight::External));
        let past_power_off_delay = Step::Sleep(panel.video_off_to_vdd_off as u64 + 10);
        let cycle = vec![Step::Modeset(0), Step::Blank, past_power_off_delay];
        let mut guest = board.start();
        product::while_busy(guest.settle(), |guest| {
            guest.step(Step::Repeat(CYCLES, cycle));
        });

        let capture = guest.capture();
        let (powered, lit) = (
            capture.times(Pin::Vdd, true),
            capture.times(Pin::Backlight, true),
        );
        let since_power = |lit: &f64| lit - powered.iter().rfind(|at| *at < lit).unwrap();
        let wake = lit.iter().map(since_power).fold(0.0, f64::max);
        println!("{:<13}{:<44}{wake:>9.2}", "panel_auo", panel.name);
        let broken = capture.broken_limits().len() as f64;
        goals.at_most(format!("busy, {}: limits broken", panel.name), broken, 0.0);
    }
}

/// Returns a module's text and data, as `size` counts them.
fn module_size(module: &str) -> u32 {
    let table = Kernel::Hz100.inspect_module(module, "llvm-size", &[]);
    let sizes = table
        .split_whitespace()
        .filter_map(|word| word.parse::<u32>().ok());
    sizes.take(2).sum()
}

#[derive(Default)]
struct Goals {
    missed: Vec<String>,
}

impl Goals {
    fn at_most(&mut self, what: String, value: f64, goal: f64) {
        if value > goal {
            self.missed
                .push(format!("{what} is {value:.2}, over {goal:.2}"));
        }
    }
}

/// Returns each board to time with panel_auo, its name, and the minimum for its power-on.
fn our_boards() -> Vec<(Board, String, f64)> {
    let mut boards = Vec::new();
    for panel in ALL {
        let mut wirings = vec![(
            Board::new(panel).platform(Hpd::Unwired),
            "",
            panel.min_vdd_to_backlight(),
        )];
        if panel.is_edp() {
            let minimum = HPD_MS + panel.video_to_backlight;
            wirings.push((Board::new(panel).platform(Hpd::Gpio), ", HPD GPIO", minimum));
            wirings.push((Board::new(panel), ", AUX bus", minimum));
        }
        for (board, wiring, minimum) in wirings {
            let name = format!("{}{wiring}", panel.name);
            boards.push((board.clone(), name.clone(), minimum));
            if let Some(delay) = panel.led_driver_delay {
                boards.push((
                    board.backlight(Backlight::BUILT_IN),
                    name + ", built-in LED driver",
                    minimum + delay,
                ));
            }
        }
    }
    boards
}

fn print_row(driver: &str, name: &str, minimum: f64, figures: &Figures) {
    println!(
        "{driver:<13}{name:<44}{:>9.2}{minimum:>9.0}{:>12.2}{:>9.2}  {}",
        figures.vdd_to_backlight,
        figures.off_and_on,
        figures.unblank_to_vdd,
        figures.broken_limits.join(", "),
    );
}

fn print_heading(kernel: Kernel) {
    kernel.stage(None);
    println!(
        "\n{}: the worst of {} cycles, in ms of guest time",
        kernel.flavour(),
        PAUSES_MS.len()
    );
    println!(
        "{:57} power-on  minimum  off and on  unblank  limits broken",
        ""
    );
}

fn bench_ours(board: &Board, name: &str, minimum: f64, goals: &mut Goals) {
    let figures = measure(board);
    print_row("panel_auo", name, minimum, &figures);

    let what = |figure: &str| format!("{}, {name}: {figure}", board.kernel.flavour());
    goals.at_most(
        what("power-on"),
        figures.vdd_to_backlight,
        minimum * POWER_ON_MARGIN,
    );
    // The shortest of the power delays is 10 ms.
    goals.at_most(what("unblank to VDD"), figures.unblank_to_vdd, 5.0);
    goals.at_most(
        what("limits broken"),
        figures.broken_limits.len() as f64,
        0.0,
    );
    if let Some(goal) = off_and_on_goal_ms(board) {
        goals.at_most(what("off and on"), figures.off_and_on, goal);
    }
}

fn bench_mainline(lvds: Board, edp: Board) {
    for (driver, board) in [
        ("panel-lvds", mainline::panel_lvds(lvds.clone())),
        ("panel-simple", mainline::panel_simple(lvds)),
        ("panel-edp", mainline::panel_edp(edp)),
    ] {
        let minimum = board.panel.min_vdd_to_backlight();
        print_row(driver, board.panel.name, minimum, &measure(&board));
    }
}

/// Times every wiring at HZ=100.
fn bench_slowest_tick(goals: &mut Goals) {
    let kernel = Kernel::Hz100;
    print_heading(kernel);
    for (board, name, minimum) in our_boards() {
        bench_ours(&board, &name, minimum, goals);
    }
    bench_mainline(
        Board::new(&B101EW05),
        Board::new(&B140HTT01).platform(Hpd::Unwired),
    );

    bench_first_power_on(kernel, goals);
    bench_needless_waits(goals);
    let probe = probe_time(kernel);
    println!("Probe: {probe:.2} ms");
    goals.at_most("probe".to_owned(), probe, 5.0);
}

/// Repeats the comparison at HZ=250, since mainline's delays depend on the tick.
fn bench_faster_tick(goals: &mut Goals) {
    print_heading(Kernel::Product);
    let [lvds, edp] = [&B101EW05, &B140HTT01]
        .map(|panel| Board::rig(panel, Kernel::Product).platform(Hpd::Unwired));
    for board in [&lvds, &edp] {
        let panel = board.panel;
        bench_ours(board, panel.name, panel.min_vdd_to_backlight(), goals);
    }
    bench_mainline(lvds, edp);
}

fn main() -> ExitCode {
    println!(
        "power-on:    from the VDD edge to backlight-on, beside the datasheet's minimum
off and on:  from backlight-off to backlight-on, when a blank is undone at once
unblank:     from an unblank to the VDD edge, after the off time has passed"
    );
    let mut goals = Goals::default();
    bench_slowest_tick(&mut goals);
    bench_faster_tick(&mut goals);
    bench_under_load(&mut goals);

    println!("\nText and data on 32-bit Arm, in bytes");
    for module in ["panel_auo", "panel-lvds", "panel-simple", "panel-edp"] {
        println!("{module:<13}{:>7}", module_size(module));
    }

    println!("\n{} goals missed", goals.missed.len());
    for goal in &goals.missed {
        println!("  {goal}");
    }
    ExitCode::from(u8::from(!goals.missed.is_empty()))
}
