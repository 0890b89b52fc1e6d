// SPDX-License-Identifier: GPL-2.0

//! A kernel's `.config`.

use std::collections::BTreeMap;
use std::io::Read;

use crate::model::text::decode;

const LARGEST_FILE: u64 = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    BuiltIn,
    Module,
    Off,
}

/// The options of a kernel, without `CONFIG_`.
pub(crate) struct KernelConfig(BTreeMap<String, Setting>);

impl KernelConfig {
    pub(crate) fn read(file: impl Read) -> Result<Self, String> {
        let mut bytes = Vec::new();
        decode(file)
            .and_then(|text| text.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(|error| error.to_string())?;
        if bytes.len() as u64 > LARGEST_FILE {
            let mebibytes = LARGEST_FILE >> 20;
            return Err(format!(
                "the file is larger than {mebibytes} MiB, so it is no kernel's .config"
            ));
        }
        let text = String::from_utf8_lossy(&bytes);
        let config = Self(text.split(['\r', '\n']).filter_map(option).collect());
        // Kconfig writes this option into every .config, and leaves it out of a defconfig.
        match (
            config.0.is_empty(),
            config.0.contains_key("CC_VERSION_TEXT"),
        ) {
            (_, true) => Ok(config),
            (true, _) => Err("this is not a kernel's .config; unpack a config.gz first".into()),
            _ => Err(
                "this is a defconfig or a fragment, which leaves options out; \
                 give the .config that Kconfig makes from it"
                    .into(),
            ),
        }
    }

    /// Returns `None` if the kernel's source lacks the option, or its dependencies are not met.
    pub(super) fn get(&self, option: &str) -> Option<Setting> {
        self.0.get(option).copied()
    }

    pub(super) fn has(&self, option: &str) -> bool {
        matches!(self.get(option), Some(Setting::BuiltIn | Setting::Module))
    }
}

fn option(line: &str) -> Option<(String, Setting)> {
    let line = line.trim();
    if let Some(comment) = line.strip_prefix("# CONFIG_") {
        return Some((comment.strip_suffix(" is not set")?.into(), Setting::Off));
    }
    let (name, value) = line.strip_prefix("CONFIG_")?.split_once('=')?;
    let setting = match value {
        "m" => Setting::Module,
        "n" => Setting::Off,
        _ => Setting::BuiltIn,
    };
    Some((name.into(), setting))
}
