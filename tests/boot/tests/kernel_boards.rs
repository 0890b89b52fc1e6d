// SPDX-License-Identifier: GPL-2.0

//! The review and the demo on the kernel's own Arm boards.

use boot_tests::{datasheet::*, script, Board, Transplant, Trial};
use clap::Parser;
use panel_check::{
    devicetree::{Node, Tree},
    Options, Review, ReviewedPanel, Severity,
};
use std::{
    collections::BTreeMap,
    fs::{self, File},
    path::{Path, PathBuf},
    sync::{LazyLock, Mutex},
    thread,
};

/// A board with an LVDS or eDP panel, and the review with one of ours in that panel's place.
struct Fitted {
    file: PathBuf,
    panel: &'static Panel,
    review: Review,
}

impl Fitted {
    fn name(&self) -> &str {
        self.file.file_stem().unwrap().to_str().unwrap()
    }

    fn has(&self, checks: &[&str]) -> bool {
        let mut findings = self.review.findings.iter();
        findings.any(|finding| checks.contains(&finding.check))
    }

    /// Whether the tree is known to send the kind of video that the panel takes.
    fn is_wired_for_it(&self) -> bool {
        let is_known = |panel: &ReviewedPanel| {
            let video = panel.wiring.last().map_or("", |video| &video.devices[0]);
            let gap = format!("the driver of {},", video.split(' ').next().unwrap());
            // Only sun4i asks for the fallback in another panel's node, when it sends parallel RGB.
            let is_parallel = panel.in_place_of.is_some() && self.has(&["fallback"]);
            !is_parallel && !panel.unchecked.iter().any(|it| it.starts_with(&gap))
        };
        !self.has(&["link-type", "link-count", "graph"]) && self.review.panels.iter().any(is_known)
    }
}

fn fit(file: &Path, panel: &'static Panel) -> Fitted {
    let mut options = Options::parse_from(["panel-check", "--panel", panel.id]);
    options.dtb = Some(file.into());
    let review = panel_check::review(&options).unwrap_or_else(|error| panic!("{error}"));
    Fitted {
        file: file.into(),
        panel,
        review,
    }
}

/// Reviews every tree with each kind of link, and keeps the kind that the tree is wired for.
static BOARDS: LazyLock<Vec<Fitted>> = LazyLock::new(|| {
    let files = fs::read_dir(script("scripts/kernel-boards.sh", &[])).unwrap();
    let mut files = Vec::from_iter(files.map(|file| file.unwrap().path()));
    files.sort();
    let best_fit = |file: &PathBuf| {
        let fits = [&B101EW05, &M240HVN02, &B140HTT01].map(|panel| fit(file, panel));
        fits.into_iter().find(Fitted::is_wired_for_it)
    };
    let boards = Vec::from_iter(files.iter().filter_map(best_fit));
    let nodes: usize = boards.iter().map(|board| board.review.panels.len()).sum();
    println!(
        "{} of {} trees have {nodes} LVDS or eDP panels",
        boards.len(),
        files.len()
    );
    boards
});

#[test]
fn the_review_finds_only_the_known_faults_in_the_kernels_boards() {
    // These depend on the panel that is fitted. Any other error is a fault of the board itself.
    let from_fitting = ["voltage", "pwm-frequency", "data-mapping", "mode"];
    let known_faults = [
        // The LVDS channel is disabled.
        ("imx6q-bosch-acc", "disabled-source"),
        ("phytec-mira", "disabled-source"),
        // The panel and the backlight name the same GPIO.
        ("stm32mp235f-dk", "pin-conflict"),
        ("stm32mp257f-dk", "pin-conflict"),
    ];

    let (mut counts, mut unexpected) = (BTreeMap::new(), Vec::new());
    for board in BOARDS.iter() {
        for finding in &board.review.findings {
            *counts.entry((finding.severity, finding.check)).or_insert(0) += 1;
            let is_known = |(name, check): &(&str, &str)| {
                board.name().contains(name) && finding.check == *check
            };
            if finding.severity == Severity::Error
                && !from_fitting.contains(&finding.check)
                && !known_faults.iter().any(is_known)
            {
                unexpected.push(format!("{}: {finding}", board.name()));
            }
        }
    }
    for ((severity, check), count) in counts {
        println!("{count:4} {severity:?} {check}");
    }
    assert!(BOARDS.len() > 240, "{}", BOARDS.len());
    assert!(unexpected.is_empty(), "{}", unexpected.concat());
}

/// Describes a wiring by all that decides which pins move, and in which order.
fn shape(node: Node<'_>) -> String {
    let mut shape = String::new();
    for (name, _) in node.properties() {
        let part = match name {
            _ if Node::is_gpio_property(name) => format!(
                "{:?}",
                node.gpios(name).next().map(|gpio| gpio.is_active_low())
            ),
            "pwms" => format!("{:?}", node.pwms().next().map(|pwm| pwm.is_inverted)),
            "power-supply" | "backlight" => node.target(name).map(self::shape).unwrap_or_default(),
            "compatible" => {
                let kinds = ["regulator-fixed", "pwm-backlight", "gpio-backlight"];
                format!(
                    "{:?}",
                    kinds.iter().position(|kind| node.is_compatible(kind))
                )
            }
            "regulator-always-on" | "regulator-boot-on" | "no-hpd" | "ddc-i2c-bus" => String::new(),
            _ if name.contains("delay") => String::new(),
            _ => continue,
        };
        shape += &format!("{}({part})", name.replace("gpios", "gpio"));
    }
    shape
}

/// Returns what is wrong, if the boot goes worse than the review has said.
fn boot(board: &Fitted, node: Node<'_>) -> Option<String> {
    let trial = Trial::of_transplant(&Transplant::new(node, Board::new(board.panel)).unwrap());
    let is_refused = trial
        .messages
        .iter()
        .any(|line| line.contains("absolute maximum"));
    let broken = trial.state().map(|_| trial.capture.broken_limits());
    let is_as_reviewed = match &broken {
        _ if trial.has_kernel_bug() => false,
        None => (is_refused && board.has(&["voltage"])) || board.has(&["pin-conflict"]),
        Some(broken) => {
            let is_lit =
                trial.state() == Some("lit") || board.has(&["no-backlight", "pin-conflict"]);
            let is_foreseen = |check: &String| match check.as_str() {
                "pwm-frequency" => board.has(&["pwm-frequency"]),
                "vdd-to-video" | "vdd-without-video" => board.has(&["vdd-switch", "vdd-ramp"]),
                _ => false,
            };
            is_lit && broken.iter().all(is_foreseen)
        }
    };
    let outcome = format!("{}: {:?}, breaking {broken:?}", board.name(), trial.state());
    println!("{outcome}");
    (!is_as_reviewed).then(|| format!("{outcome}\n{}{:#?}\n", board.review, trial.messages))
}

#[test]
fn each_distinct_wiring_boots_as_its_review_says() {
    let tree = |board: &Fitted| Tree::read(File::open(&board.file).unwrap()).unwrap();
    let mut wirings = BTreeMap::new();
    for board in BOARDS.iter() {
        let tree = tree(board);
        for reviewed in &board.review.panels {
            let node = tree
                .nodes()
                .find(|node| node.to_string() == reviewed.node)
                .unwrap();
            let key = (board.panel.is_edp(), node.is_on_aux_bus(), shape(node));
            wirings.entry(key).or_insert((board, &reviewed.node));
        }
    }
    println!("{} distinct wirings", wirings.len());
    assert!(wirings.len() > 30);

    let (queue, faults) = (Mutex::new(wirings.into_values()), Mutex::new(String::new()));
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some((board, path)) = next() {
                    let tree = tree(board);
                    let fault = boot(
                        board,
                        tree.nodes().find(|node| node.to_string() == *path).unwrap(),
                    );
                    faults.lock().unwrap().extend(fault);
                }
            });
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{faults}");
}
