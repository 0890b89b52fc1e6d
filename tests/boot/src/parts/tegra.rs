// SPDX-License-Identifier: GPL-2.0

//! Linux's own boards with B101EW05, and the bus of their display driver.

use crate::{datasheet::B101EW05, edid, output, script, toolchain, Board, Kernel};

/// The Acer Iconia Tab A500. Its panel's regulator has a ramp delay of 300 ms.
pub const ACER_A500: &str = "tegra20-acer-a500-picasso";
/// The Asus Eee Pad Transformer. Its panel's regulator claims 2.8 V.
pub const ASUS_TF101: &str = "tegra20-asus-tf101";
/// The Asus Eee Pad Slider, which has the same regulator.
pub const ASUS_SL101: &str = "tegra20-asus-sl101";

/// Returns a board's whole tree as `dtc` prints it, with one tab for each level.
fn merged_tree(name: &str) -> String {
    let source = script("scripts/kernel.sh", &["source"]);
    let preprocess = r#"cpp -nostdinc -undef -x assembler-with-cpp -P \
        -I "$0/scripts/dtc/include-prefixes" "$0/arch/arm/boot/dts/nvidia/$1.dts" | dtc -q -O dts"#;
    output(
        toolchain("sh")
            .args(["-c", preprocess])
            .arg(source)
            .arg(name),
    )
}

/// One node of such a tree.
struct Node<'a> {
    /// Its labels, each with its colon.
    labels: &'a str,
    /// All that follows its first line.
    rest: &'a str,
}

impl<'a> Node<'a> {
    /// Finds the first node called `name` in `text`.
    fn find(text: &'a str, name: &str) -> Self {
        let opening = format!("{name} {{\n");
        let starts_word = |at: &usize| text[..*at].ends_with(['\t', ' ']);
        let mut places = text.match_indices(&opening).map(|(at, _)| at);
        let at = places
            .find(starts_word)
            .unwrap_or_else(|| panic!("there is no node {name}"));
        Self {
            labels: text[..at].rsplit('\t').next().unwrap(),
            rest: &text[at + opening.len()..],
        }
    }

    fn child(&self, name: &str) -> Self {
        Self::find(self.rest, name)
    }

    fn properties(&self) -> String {
        let lines = self.rest.lines().map(str::trim);
        lines
            .take_while(|line| !line.is_empty() && *line != "};")
            .filter(|line| !line.starts_with("phandle ="))
            .collect()
    }

    /// Returns the node without its children, under `name`.
    fn as_node(&self, name: &str) -> String {
        format!("{}{name} {{ {} }};", self.labels, self.properties())
    }
}

/// Moves the boards' GPIOs, PWM and I2C pins to those of the emulated board.
const REWIRING: &str = "
    &vdd { gpio = GPIO(Vdd); };
    &backlight { enable-gpios = GPIO(Backlight); pwms = <&pwm 0 4000000 0>; };
    &{/i2cmux} { i2c-parent = <&i2c1>; };
    &iomuxc {
        state_i2cmux_ddc: ddcgrp { fsl,pins = <0xb4 0x340 0x5a4 2 1 0x4001b8b0>; };
        state_i2cmux_pta: ptagrp { fsl,pins = <0x64 0x2f0 0x5a4 0 0 0x4001b8b0>; };
        state_i2cmux_idle: idlegrp { fsl,pins = <0xb4 0x340 0 5 0 0x4001b8b0>; };
    };";

/// Returns the emulated board with the panel, backlight, regulators and `i2c-mux-pinctrl` of the
/// Tegra board `name`, from the kernel's source. The panel's EEPROM is behind the multiplexer.
pub fn board(name: &str) -> Board {
    let tree = merged_tree(name);
    let node = |name| Node::find(&tree, name);
    let (panel, regulator, mux) = (
        node("display-panel"),
        node("regulator-panel"),
        node("i2cmux"),
    );
    let nodes = format!(
        "/ {{ {} {} i2cmux {{ {} {} {} }}; }};
        {}&vdd {{ {} }};
        &backlight {{ {} }};
        &panel {{ {} {} }};",
        node("regulator-5v0").as_node("regulator-5v0"),
        node("regulator-3v3").as_node("regulator-3v3"),
        mux.properties(),
        mux.child("i2c@0").as_node("i2c@0"),
        mux.child("i2c@1").as_node("i2c@1"),
        regulator.labels,
        regulator.properties(),
        node("backlight: backlight").properties(),
        panel.properties(),
        panel.child("panel-timing").as_node("panel-timing"),
    );
    let board = Board {
        edid: Some(edid::from_datasheet(&B101EW05)),
        ..Board::rig(&B101EW05, Kernel::Hz100)
    };
    board.dts(&nodes).dts(REWIRING)
}

/// Returns `board` with its display on mainline's host1x bus. The module `panel_host1x` is then the
/// display driver. `board` must have the rig's display and no AUX bus.
pub fn behind_host1x(board: Board) -> Board {
    // host1x's registers are plain memory, and its interrupt never fires.
    board.dts(super::SPARE_MEMORY).dts(
        r#"/delete-node/ &display;
        / {
            host1x_clock: clock-host1x {
                compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <166000000>;
            };
            host1x@902000 {
                compatible = "nvidia,tegra20-host1x";
                reg = <0x902000 0x1e000>;
                interrupts-extended = <&intc 0 116 4>;
                clocks = <&host1x_clock>;
                display {
                    compatible = "test,host1x-display";
                    video-gpios = GPIO(Video);
                    port { link_out: endpoint { remote-endpoint = <&panel_in>; }; };
                };
            };
        };"#,
    )
}
