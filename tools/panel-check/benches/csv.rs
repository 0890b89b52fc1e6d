// SPDX-License-Identifier: GPL-2.0

//! Times panel-check beside `sigrok-cli` on tables of ten million rows, and compares its memory
//! with that for a tenth of them.

#[path = "../tests/support/sigrok.rs"]
mod sigrok;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::{Command, ExitCode, Stdio};

const ROWS: u64 = 10_000_000;
const RUNS: usize = 3;
const LEAST_RATIO: f64 = 2.0;
const MOST_GROWTH_KIB: u64 = 1024;

struct Kind {
    name: &'static str,
    /// What `sigrok-cli` has to be told of the columns.
    formats: &'static str,
    cell: fn(&mut String, f64, u64),
}

const KINDS: [Kind; 2] = [
    Kind {
        name: "logic",
        formats: "t,3l",
        cell: |row, level, _| *row += if level > 0.5 { ",1" } else { ",0" },
    },
    Kind {
        name: "volts",
        formats: "t,3a",
        // An 8-bit oscilloscope's steps and noise.
        cell: |row, level, noise| {
            *row += &format!(
                ",{:.2e}",
                ((level * 82.0).round() + (noise % 4) as f64 - 1.0) * 0.04
            )
        },
    },
];

/// Legal cycles of B141EW05 V3, of a second each, at 500 kHz.
fn write_table(path: &str, kind: &Kind, rows: u64) {
    let mut file = BufWriter::new(File::create(path).unwrap());
    writeln!(file, "Time (s),VDD,VIDEO,BL").unwrap();
    let (mut row, mut random) = (String::new(), 1u64);
    for sample in 0..rows {
        let micros = 2 * sample;
        let ms = (micros % 1_000_000) as f64 / 1000.0;
        let pulse = |on: f64, off: f64, ramp: f64| ((ms - on).min(off - ms) / ramp).clamp(0.0, 1.0);
        row.clear();
        for level in [
            pulse(10.0, 485.0, 2.0),
            pulse(30.0, 470.0, 0.001),
            pulse(240.0, 260.0, 0.001),
        ] {
            random = random
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (kind.cell)(&mut row, level, random >> 60);
        }
        writeln!(
            file,
            "{}.{:06}{row}",
            micros / 1_000_000,
            micros % 1_000_000
        )
        .unwrap();
    }
    file.flush().unwrap();
}

/// Returns the CPU seconds that `command` takes, and the most KiB that it holds.
fn measure(command: &mut Command) -> (f64, u64) {
    #[expect(clippy::zombie_processes, reason = "wait4 reaps it")]
    let child = command.stdout(Stdio::null()).spawn().unwrap();
    let mut status = 0;
    // SAFETY: `rusage` is all integers, for which zeros are valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: Both pointers are to variables that outlive the call.
    let reaped = unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) };
    assert!(reaped > 0 && status == 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    (
        seconds(usage.ru_utime) + seconds(usage.ru_stime),
        usage.ru_maxrss as u64,
    )
}

fn best(mut command: Command) -> (f64, u64) {
    let runs = (0..RUNS).map(|_| measure(&mut command));
    runs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn main() -> ExitCode {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/bench.csv");
    let own = || {
        let mut command = Command::new(env!("CARGO_BIN_EXE_panel-check"));
        command.args("--strict --panel b141ew05 --vdd VDD --video VIDEO --backlight BL".split(' '));
        command.arg(path);
        best(command)
    };

    println!("A CSV of {ROWS} rows; CPU time, the best of {RUNS} runs\n");
    println!("channels  panel-check  sigrok-cli  ratio  memory, and at a tenth of the rows");
    let mut is_met = true;
    for kind in &KINDS {
        write_table(path, kind, ROWS / 10);
        let (_, short_memory) = own();
        write_table(path, kind, ROWS);
        let (time, memory) = own();

        let mut sigrok = sigrok::sigrok_cli();
        let format = format!("csv:column_formats={}", kind.formats);
        sigrok.args(["-i", path, "-I", &format, "-O", "null"]);
        let (other_time, _) = best(sigrok);

        let ratio = other_time / time;
        println!(
            "{:8}  {time:9.2} s  {other_time:8.2} s  {ratio:5.1}  {memory} KiB, {short_memory} KiB",
            kind.name
        );
        is_met &= ratio >= LEAST_RATIO && memory <= short_memory + MOST_GROWTH_KIB;
    }
    std::fs::remove_file(path).unwrap();
    if !is_met {
        println!("\nMissed: {LEAST_RATIO} times sigrok-cli's speed, in constant memory");
    }
    ExitCode::from(u8::from(!is_met))
}
