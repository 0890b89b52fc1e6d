// SPDX-License-Identifier: GPL-2.0

//! An ftrace instance of this process's own, so that nobody else's tracing is touched.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::{fault, sysfs};
use crate::model::error::Error;

const MOUNTS: [&str; 2] = ["/sys/kernel/tracing", "/sys/kernel/debug/tracing"];
const PREFIX: &str = "panel-check-";
/// An instance starts with the options of the main trace.
const OPTIONS: [&str; 7] = [
    "context-info",
    "markers",
    "nolatency-format",
    "noraw",
    "nohex",
    "nobin",
    "nofields",
];
const EVENTS: [&str; 5] = [
    "gpio",
    "regulator",
    "pwm",
    "clk/clk_enable",
    "clk/clk_disable_complete",
];

struct Instance(PathBuf);

impl Drop for Instance {
    fn drop(&mut self) {
        let _ = fs::remove_dir(&self.0);
    }
}

pub(super) struct Tracer {
    /// This is dropped first, as an instance with an open file cannot be removed.
    pipe: File,
    instance: Instance,
}

impl Tracer {
    pub(super) fn start() -> Result<Self, Error> {
        let instances = MOUNTS.map(|mount| Path::new(mount).join("instances"));
        let Some(instances) = instances.iter().find(|path| path.is_dir()) else {
            return Err(Error::Board(format!(
                "cannot reach tracefs; run as root, on a kernel with CONFIG_EVENT_TRACING, after \
                 `mount -t tracefs tracefs {}`",
                MOUNTS[0]
            )));
        };
        remove_orphans(instances);
        let path = instances.join(format!("{PREFIX}{}", std::process::id()));
        fs::create_dir(&path).map_err(fault(format!("cannot make {}", path.display())))?;
        let instance = Instance(path);

        let mut options = File::options();
        let pipe = options
            .read(true)
            .custom_flags(libc::O_NONBLOCK)
            .open(instance.0.join("trace_pipe"));
        let pipe = pipe.map_err(fault("cannot open the trace"))?;
        let tracer = Self { pipe, instance };
        tracer.write("trace_clock", "boot")?;
        tracer.write("buffer_size_kb", "2048")?;
        for option in OPTIONS {
            // A kernel that lacks an option does not have it set either.
            let _ = tracer.write("trace_options", option);
        }
        for events in EVENTS.map(|events| format!("events/{events}/enable")) {
            if tracer.instance.0.join(&events).exists() {
                tracer.write(&events, "1")?;
            }
        }
        Ok(tracer)
    }

    fn write(&self, file: &str, text: &str) -> Result<(), Error> {
        fs::write(self.instance.0.join(file), text)
            .map_err(fault(format!("cannot write the trace's {file}")))
    }

    /// Leaves out every other GPIO, since one that makes a PWM floods the trace.
    pub(super) fn keep_gpios(&self, numbers: impl Iterator<Item = u32>) {
        let tests: Vec<_> = numbers
            .chain([u32::MAX])
            .map(|number| format!("gpio == {number}"))
            .collect();
        // Without a filter the trace is only longer.
        let _ = self.write("events/gpio/filter", &tests.join(" || "));
    }

    /// Shows how long the last state lasted.
    pub(super) fn mark_end(&self) -> Result<(), Error> {
        self.write("trace_marker", "end")
    }

    /// Returns the lines since the last call.
    pub(super) fn read(&mut self) -> Result<String, Error> {
        let mut text = Vec::new();
        match self.pipe.read_to_end(&mut text) {
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => {
                Err(fault("cannot read the trace")(error))
            }
            _ => Ok(String::from_utf8_lossy(&text).into()),
        }
    }
}

/// A run that was killed outright leaves its instance. One that is in use cannot be removed.
fn remove_orphans(instances: &Path) {
    for instance in sysfs::entries(instances) {
        let name = sysfs::name(&instance);
        let pid = name
            .strip_prefix(PREFIX)
            .and_then(|pid| pid.parse::<u32>().ok());
        if pid.is_some_and(|pid| !Path::new(&format!("/proc/{pid}")).exists()) {
            let _ = fs::remove_dir(instance);
        }
    }
}
