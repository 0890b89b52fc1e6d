// SPDX-License-Identifier: GPL-2.0

//! The nodes from each real display driver to its panel.
//!
//! The model is `&model`, the real bridge is `&source`, and the panel is `&panel`.

use super::DisplayDriver;
use crate::{device_tree::byte_string, Board};

const CELLS: &str = "#address-cells = <1>; #size-cells = <0>;";

const LCDIF: &str = r#"display: &lcdif {
    status = "okay";
    port { display_out: endpoint { remote-endpoint = <&bridge_in>; }; };
};"#;

const CHIP_SUPPLY: &str = r#"chip_supply: regulator-chip {
    compatible = "regulator-fixed";
    regulator-name = "chip";
    regulator-always-on;
};"#;

/// Returns the display's nodes and the panel's.
pub(crate) fn source(driver: DisplayDriver, board: &Board) -> String {
    match driver {
        DisplayDriver::FslLdb => fsl_ldb(board),
        DisplayDriver::ExynosFimd => exynos_fimd(board),
        DisplayDriver::Anx6345 => anx6345(board),
        DisplayDriver::Sn65dsi86 => sn65dsi86(board),
    }
}

/// Returns port `number`, whose endpoint `label` is linked to `remote`.
fn port(number: u32, label: &str, remote: &str, properties: &str) -> String {
    format!(
        "port@{number} {{
            reg = <{number}>;
            {properties}
            {label}: endpoint {{ remote-endpoint = <&{remote}>; }};
        }};"
    )
}

fn ports(ports: &[String]) -> String {
    format!("ports {{ {CELLS} {} }};", ports.concat())
}

fn bridge_ports(input: &str, remote: &str) -> String {
    ports(&[
        port(0, input, remote, ""),
        port(1, "link_out", "panel_in", ""),
    ])
}

fn has_two_links(board: &Board) -> bool {
    board.panel.is_dual_link
}

fn panel(board: &Board, properties: &str) -> String {
    let links = match has_two_links(board) {
        true => ports(&[
            port(0, "panel_in", "link_out", "dual-lvds-odd-pixels;"),
            port(1, "second_in", "second_out", "dual-lvds-even-pixels;"),
        ]),
        false => "port { panel_in: endpoint { remote-endpoint = <&link_out>; }; };".to_owned(),
    };
    format!(
        r#"panel: panel {{
            compatible = "auo,{}";
            power-supply = <&vdd>;
            {properties}
            {links}
        }};"#,
        board.panel.id
    )
}

fn fsl_ldb(board: &Board) -> String {
    let mut links = vec![
        port(0, "bridge_in", "display_out", ""),
        port(1, "link_out", "panel_in", ""),
    ];
    // Seven bits a pixel, on each link's share of the pixels.
    let mut bit_clock = board.panel.clocks_khz[0] * 7000;
    if has_two_links(board) {
        links.push(port(2, "second_out", "second_in", ""));
        bit_clock /= 2;
    }
    format!(
        r#"{LCDIF} / {{
            ldb_clock: clock-ldb {{
                compatible = "fixed-clock";
                #clock-cells = <0>;
                clock-frequency = <{bit_clock}>;
            }};
            model: hardware {{
                compatible = "test,imx8mp-blk-ctrl";
                video-gpios = GPIO(Video);
                source: bridge {{
                    compatible = "fsl,imx8mp-ldb";
                    clocks = <&ldb_clock>;
                    clock-names = "ldb";
                    {}
                }};
            }};
            {}
        }};"#,
        ports(&links),
        panel(board, "")
    )
}

fn exynos_fimd(board: &Board) -> String {
    format!(
        r#"/ {{
            model: hardware@11c00000 {{
                compatible = "test,fimd-scanout";
                reg = <0x11c00000 0x1000>;
                video-gpios = GPIO(Video);
            }};
            {}
        }};
        &display {{ samsung,sysreg = <&model>; {} }};"#,
        panel(board, ""),
        ports(&[port(3, "link_out", "panel_in", "")])
    )
}

/// Returns the model of an eDP bridge, with the real driver's `node` on its bus.
fn chip_bus(board: &Board, chip: &str, node: &str) -> String {
    let edid = board.edid.as_deref().map(byte_string);
    let edid = edid.map_or(String::new(), |edid| format!("test,edid = {edid};"));
    format!(
        r#"{LCDIF} / {{
            {CHIP_SUPPLY}
            model: hardware {{
                compatible = "test,{chip}-bus";
                {CELLS}
                gpio-controller;
                #gpio-cells = <2>;
                video-gpios = GPIO(Video);
                hpd-gpios = GPIO(HpdInput);
                {edid}
                {node}
            }};
        }};"#
    )
}

fn anx6345(board: &Board) -> String {
    let bridge = format!(
        r#"source: bridge@38 {{
            compatible = "analogix,anx6345";
            reg = <0x38>;
            reset-gpios = <&model 0 1>;
            dvdd12-supply = <&chip_supply>;
            dvdd25-supply = <&chip_supply>;
            {}
        }};"#,
        bridge_ports("bridge_in", "display_out")
    );
    // The driver does not pass HPD on.
    let panel = panel(board, "no-hpd;");
    chip_bus(board, "anx6345", &bridge) + &format!("/ {{ {panel} }};")
}

fn sn65dsi86(board: &Board) -> String {
    let bridge = format!(
        r#"source: bridge@2d {{
            compatible = "ti,sn65dsi86";
            reg = <0x2d>;
            enable-gpios = <&model 0 0>;
            clocks = <&refclk>;
            clock-names = "refclk";
            vcc-supply = <&chip_supply>;
            vcca-supply = <&chip_supply>;
            vccio-supply = <&chip_supply>;
            vpll-supply = <&chip_supply>;
            gpio-controller;
            #gpio-cells = <2>;
            {}
            aux-bus {{ {} }};
        }};"#,
        bridge_ports("dsi_in", "dsi_out"),
        panel(board, "")
    );
    let host = format!(
        r#"/ {{
            refclk: clock-refclk {{
                compatible = "fixed-clock";
                #clock-cells = <0>;
                clock-frequency = <19200000>;
            }};
            dsi {{ compatible = "test,dsi-host"; {} }};
        }};"#,
        ports(&[
            port(0, "bridge_in", "display_out", ""),
            port(1, "dsi_out", "dsi_in", ""),
        ])
    );
    chip_bus(board, "sn65dsi86", &bridge) + &host
}
