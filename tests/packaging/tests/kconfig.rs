// SPDX-License-Identifier: GPL-2.0

//! The driver's Kconfig entry, resolved by the kernel's own `conf`.

use packaging_tests::{
    command::Outcome,
    files::{edit, read, write, Scratch},
    project::{kernel, kernel_source, top, DRIVER},
};
use std::{collections::BTreeMap, os::unix::fs::symlink, path::PathBuf, process::Command};

/// The files that define what the driver uses. Parsing all of Kconfig for each combination would
/// take a hundred times as long.
const KERNEL_FILES: [&str; 9] = [
    "drivers/gpio/Kconfig",
    "drivers/gpu/drm/Kconfig",
    "drivers/gpu/drm/bridge/Kconfig",
    "drivers/gpu/drm/display/Kconfig",
    "drivers/gpu/drm/panel/Kconfig",
    "drivers/i2c/Kconfig",
    "drivers/pwm/Kconfig",
    "drivers/regulator/Kconfig",
    "drivers/video/backlight/Kconfig",
];

/// Stands in for the rest of the kernel. The AUX bus has no prompt, so something must select it.
const SURROUNDINGS: &str = r#"
config MODULES
	def_bool y
	modules
config HAS_DMA
	def_bool y
config AGP
	tristate
config RUST
	bool "Rust"
config RUSTC_VERSION
	int
	default 108500
config OF
	bool "Device tree"
config VIDEOMODE_HELPERS
	bool
config AUX_BUS_USER
	tristate "An eDP source"
	depends on DRM && OF
	select DRM_DISPLAY_DP_AUX_BUS
"#;

const SUBSYSTEMS: [&str; 7] = [
    "DRM",
    "BACKLIGHT_CLASS_DEVICE",
    "PWM",
    "I2C",
    "REGULATOR",
    "GPIOLIB",
    "AUX_BUS_USER",
];

/// In the order in which code can call them: a symbol reaches those at or above its own value.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
enum Value {
    Off,
    Module,
    BuiltIn,
}

type Request = Vec<(&'static str, Value)>;

struct Config(BTreeMap<String, Value>);

impl Config {
    fn get(&self, symbol: &str) -> Value {
        self.0.get(symbol).copied().unwrap_or(Value::Off)
    }

    /// Returns the highest value at which the driver would link, going by what its code calls.
    fn linkable(&self) -> Value {
        let needed = [
            "RUST",
            "OF",
            "DRM",
            "DRM_PANEL",
            "BACKLIGHT_CLASS_DEVICE",
            "I2C",
        ];
        // Without these, it calls stubs or nothing.
        let optional = ["PWM", "REGULATOR", "GPIOLIB", "DRM_DISPLAY_DP_AUX_BUS"];
        let present = optional.into_iter().filter(|s| self.get(s) != Value::Off);
        let values = needed.into_iter().chain(present).map(|s| self.get(s));
        values.fold(Value::BuiltIn, Value::min)
    }
}

struct Resolver {
    conf: PathBuf,
    directory: Scratch,
    kconfig: String,
}

impl Resolver {
    /// Sources `entry`, a path in this project, as if the project were a kernel's subdirectory.
    fn new(entry: &str) -> Self {
        let (source, directory) = (kernel_source(), Scratch::default());
        let mut kconfig = String::from(SURROUNDINGS);
        for file in KERNEL_FILES {
            let text = read(&source.join(file));
            let lines = text.split_inclusive('\n');
            kconfig.extend(lines.filter(|line| !line.starts_with("source ")));
        }
        kconfig += &format!("source \"vendor/{entry}\"\n");
        write(&directory.join("Kconfig"), &kconfig);
        symlink(top(""), directory.join("vendor")).unwrap();
        Self {
            conf: kernel("hz100").join("scripts/kconfig/conf"),
            directory,
            kconfig,
        }
    }

    fn values_of(&self, symbol: &str) -> &'static [Value] {
        if self.kconfig.contains(&format!("config {symbol}\n\tbool")) {
            &[Value::Off, Value::BuiltIn]
        } else {
            &[Value::Off, Value::Module, Value::BuiltIn]
        }
    }

    /// Fails on any warning, such as one of an unmet dependency.
    fn resolve(&self, request: &Request) -> Config {
        let line = |(symbol, value): &(&str, Value)| {
            format!("CONFIG_{symbol}={}\n", ["n", "m", "y"][*value as usize])
        };
        let wanted = Vec::from_iter(request.iter().map(line)).concat();
        write(&self.directory.join("wanted"), &wanted);
        let mut conf = Command::new(&self.conf);
        conf.current_dir(&*self.directory);
        conf.env("KCONFIG_ALLCONFIG", "wanted");
        Outcome::of(conf.args(["--allnoconfig", "Kconfig"])).succeeds_quietly();

        let parse = |line: &str| match line.strip_prefix("CONFIG_")?.split_once('=')? {
            (symbol, "y") => Some((symbol.into(), Value::BuiltIn)),
            (symbol, "m") => Some((symbol.into(), Value::Module)),
            _ => None,
        };
        let config = read(&self.directory.join(".config"));
        Config(config.lines().filter_map(parse).collect())
    }
}

fn everything_built_in() -> Request {
    let symbols = SUBSYSTEMS
        .into_iter()
        .chain(["RUST", "OF", "DRM_PANEL_AUO"]);
    symbols.map(|symbol| (symbol, Value::BuiltIn)).collect()
}

#[test]
fn every_combination_offers_the_driver_exactly_as_far_as_it_would_link() {
    let resolver = Resolver::new(&format!("{DRIVER}/Kconfig"));
    let mut requests = Vec::from([Value::Module, Value::BuiltIn].map(|driver| {
        vec![
            ("DRM_PANEL_AUO", driver),
            ("RUST", Value::BuiltIn),
            ("OF", Value::BuiltIn),
        ]
    }));
    for symbol in SUBSYSTEMS {
        let values = resolver.values_of(symbol);
        let extend = |request: Request| {
            values
                .iter()
                .map(move |value| [&request[..], &[(symbol, *value)]].concat())
        };
        requests = requests.into_iter().flat_map(extend).collect();
    }

    let mut seen = [false; 3];
    for request in requests {
        let config = resolver.resolve(&request);
        let (asked, limit) = (request[0].1, config.linkable());
        let driver = config.get("DRM_PANEL_AUO");
        assert_eq!(driver, asked.min(limit), "{request:?}");
        seen[driver as usize] = true;

        let mut helpers = vec!["VIDEOMODE_HELPERS"];
        if config.get("DRM_DISPLAY_DP_AUX_BUS") != Value::Off {
            // The DP helpers call the KMS helpers, but do not select them.
            helpers.extend([
                "DRM_DISPLAY_HELPER",
                "DRM_DISPLAY_DP_HELPER",
                "DRM_KMS_HELPER",
            ]);
        }
        for helper in helpers {
            assert!(config.get(helper) >= driver, "{helper} in {request:?}");
        }
    }
    assert_eq!(seen, [true; 3], "the driver was not each of n, m and y");
}

#[test]
fn the_driver_is_not_offered_without_rust_or_a_device_tree() {
    let resolver = Resolver::new(&format!("{DRIVER}/Kconfig"));
    let with_both = resolver.resolve(&everything_built_in());
    assert_eq!(with_both.get("DRM_PANEL_AUO"), Value::BuiltIn);
    for missing in ["RUST", "OF"] {
        let mut request = everything_built_in();
        request.retain(|(symbol, _)| *symbol != missing);
        let driver = resolver.resolve(&request).get("DRM_PANEL_AUO");
        assert_eq!(driver, Value::Off, "without {missing}");
    }
}

#[test]
fn with_an_old_rustc_a_comment_takes_the_place_of_the_driver() {
    let resolver = Resolver::new(&format!("{DRIVER}/Kconfig"));
    let has_comment = || read(&resolver.directory.join(".config")).contains("need rustc 1.85");
    resolver.resolve(&everything_built_in());
    assert!(!has_comment());

    edit(&resolver.directory.join("Kconfig"), "108500", "108401");
    let config = resolver.resolve(&everything_built_in());
    assert_eq!(config.get("DRM_PANEL_AUO"), Value::Off);
    assert!(has_comment());
}

#[test]
fn the_top_level_kconfig_can_be_sourced() {
    let config = Resolver::new("Kconfig").resolve(&everything_built_in());
    assert_eq!(config.get("DRM_PANEL_AUO"), Value::BuiltIn);
}
