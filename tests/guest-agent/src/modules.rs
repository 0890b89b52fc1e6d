// SPDX-License-Identifier: GPL-2.0

//! Loading the modules that devices ask for, as udev does. Under emulation, a `modprobe` process
//! for each would take longer than most tests.

use anyhow::{Context, Result};
use rustix::{io::Errno, system::finit_module};
use std::{
    collections::{BTreeSet, HashSet},
    ffi::CString,
    fs::{self, File},
    path::{Path, PathBuf},
    thread::sleep,
    time::Duration,
};

/// What `depmod` wrote.
struct Index {
    directory: PathBuf,
    aliases: String,
    dependencies: String,
    command_line: String,
}

impl Index {
    fn read() -> Result<Self> {
        let release = rustix::system::uname().release().to_str()?.to_owned();
        let directory = Path::new("/lib/modules").join(release);
        Ok(Self {
            aliases: fs::read_to_string(directory.join("modules.alias"))?,
            dependencies: fs::read_to_string(directory.join("modules.dep"))?,
            command_line: fs::read_to_string("/proc/cmdline")?,
            directory,
        })
    }

    /// Returns each pattern, and the module that it names.
    fn patterns(&self) -> Vec<(&str, &str)> {
        let lines = self.aliases.lines();
        lines
            .filter_map(|line| line.strip_prefix("alias ")?.rsplit_once(' '))
            .collect()
    }

    fn load(&self, module: &str) -> Result<()> {
        let mut entries = self.dependencies.lines().filter_map(|l| l.split_once(':'));
        let (file, needs) = entries
            .find(|(file, _)| name_of(file) == module)
            .with_context(|| format!("modules.dep lacks {module}"))?;
        let mut files = needs.split_whitespace().rev().chain([file]);
        files.try_for_each(|file| self.insert(file).context(file.to_owned()))
    }

    fn insert(&self, file: &str) -> Result<()> {
        let name = name_of(file);
        if Path::new(&format!("/sys/module/{name}/initstate")).exists() {
            return Ok(());
        }
        let prefix = format!("{name}.");
        let words = self.command_line.split_whitespace();
        let options: Vec<&str> = words.filter_map(|w| w.strip_prefix(&prefix)).collect();
        let file = File::open(self.directory.join(file))?;
        match finit_module(file, &CString::new(options.join(" "))?, 0) {
            // Loaded meanwhile, not for this machine, or in `module_blacklist`.
            Err(Errno::EXIST | Errno::NODEV | Errno::PERM) => Ok(()),
            Ok(()) => wait_while(others_are_running),
            Err(error) => Err(error.into()),
        }
    }
}

fn name_of(file: &str) -> String {
    file.trim_end_matches(".ko").replace('-', "_")
}

/// Whether `alias` fits `pattern`, in which `*` stands for any text.
fn fits(pattern: &str, alias: &str) -> bool {
    if pattern.as_bytes().first() != alias.as_bytes().first() {
        return false;
    }
    let mut parts = pattern.split('*');
    let Some(mut rest) = parts.next().and_then(|first| alias.strip_prefix(first)) else {
        return false;
    };
    let Some(last) = parts.next_back() else {
        return rest.is_empty();
    };
    for part in parts {
        match rest.split_once(part) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    rest.ends_with(last)
}

/// Returns the aliases of the devices that are not yet in `seen`, and adds them to it.
fn new_aliases(seen: &mut BTreeSet<PathBuf>) -> Result<BTreeSet<String>> {
    let mut aliases = BTreeSet::new();
    for bus in fs::read_dir("/sys/bus")? {
        for device in fs::read_dir(bus?.path().join("devices"))? {
            let path = device?.path().join("modalias");
            if seen.insert(path.clone()) {
                aliases.extend(fs::read_to_string(path).map(|text| text.trim().to_owned()));
            }
        }
    }
    Ok(aliases)
}

fn others_are_running() -> Result<bool> {
    Ok(!fs::read_to_string("/proc/loadavg")?.contains(" 1/"))
}

/// Whether a task is in an uninterruptible sleep, as a probe is while it waits for its hardware.
fn others_are_busy() -> Result<bool> {
    let is_waiting = |task: fs::DirEntry| {
        let is_task = task.file_name().as_encoded_bytes()[0].is_ascii_digit();
        is_task && fs::read_to_string(task.path().join("stat")).is_ok_and(|s| s.contains(") D "))
    };
    Ok(fs::read_dir("/proc")?.flatten().any(is_waiting) || others_are_running()?)
}

/// Lets deferred probes end, which run in the background. A test may keep tasks of its own busy,
/// so this gives up in the end.
fn wait_while(is_busy: fn() -> Result<bool>) -> Result<()> {
    for pause_us in (0..12).map(|round| 250 << round) {
        if !is_busy()? {
            break;
        }
        sleep(Duration::from_micros(pause_us));
    }
    Ok(())
}

/// Loads the driver of every device, and then of the devices that those drivers add.
pub(crate) fn coldplug() -> Result<()> {
    let index = Index::read()?;
    let patterns = index.patterns();
    let mut seen = BTreeSet::new();
    loop {
        let aliases = new_aliases(&mut seen)?;
        if aliases.is_empty() {
            return Ok(());
        }
        // Nearly all patterns are for a compatible that is not here, which this finds out quickly.
        let compatibles: HashSet<&str> = aliases.iter().flat_map(|a| a.split('C')).collect();
        let may_fit = |(pattern, _): &&(&str, &str)| match pattern.strip_prefix("of:N*T*C") {
            Some(rest) => rest
                .split('C')
                .next()
                .is_some_and(|c| compatibles.contains(c)),
            None => true,
        };
        let candidates: Vec<_> = patterns.iter().filter(may_fit).collect();
        for alias in &aliases {
            for (_, module) in candidates
                .iter()
                .filter(|(pattern, _)| fits(pattern, alias))
            {
                index.load(module)?;
            }
        }
        wait_while(others_are_busy)?;
    }
}
