// SPDX-License-Identifier: GPL-2.0

//! The graph, the links and the mode. Each mistake stands beside the nearest right tree.

use crate::{assert_finds, bridge, volts, DUAL, EDP, TOO_FAST_FOR_LDB};

fn timing(hertz: u32, width: u32, height: u32) -> String {
    format!(
        "&panel {{ panel-timing {{
            clock-frequency = <{hertz}>; hactive = <{width}>; vactive = <{height}>;
            hfront-porch = <8>; hsync-len = <10>; hback-porch = <100 166 200>;
            vfront-porch = <3>; vsync-len = <1>; vback-porch = <20>;
        }}; }};"
    )
}

const SWAPPED: &str = "
    &first_port { /delete-property/ dual-lvds-odd-pixels; dual-lvds-even-pixels; };
    &second_port { /delete-property/ dual-lvds-even-pixels; dual-lvds-odd-pixels; };";

const IMX_LDB: &str = r#"
    /delete-node/ &bridge;
    / { ldb: ldb { compatible = "fsl,imx6q-ldb"; channel: lvds-channel@0 {
        port@0 { reg = <0>; ldb_in: endpoint { remote-endpoint = <&controller_out>; }; };
        port@4 { reg = <4>; ldb_out: endpoint { remote-endpoint = <&first_in>; }; };
    }; }; };
    &controller_out { remote-endpoint = <&ldb_in>; };
    &first_in { remote-endpoint = <&ldb_out>; };"#;

const OLDI: &str = r#"
    /delete-node/ &bridge;
    /delete-node/ &controller;
    / { dss { compatible = "ti,am625-dss";
        port { dss0: endpoint@0 { remote-endpoint = <&in0>; }; dss1: endpoint@1 { remote-endpoint = <&in1>; }; };
        oldi-transmitters {
            oldi0: oldi@0 { ti,companion-oldi = <&oldi1>; ports {
                port@0 { reg = <0>; in0: endpoint { remote-endpoint = <&dss0>; }; };
                port@1 { reg = <1>; out0: endpoint { remote-endpoint = <&first_in>; }; };
            }; };
            oldi1: oldi@1 { ti,companion-oldi = <&oldi0>; ti,secondary-oldi; ports {
                port@0 { reg = <0>; in1: endpoint { remote-endpoint = <&dss1>; }; };
                port@1 { reg = <1>; out1: endpoint { remote-endpoint = <&second_in>; }; };
            }; };
        };
    }; };
    &first_in { remote-endpoint = <&out0>; };
    &second_in { remote-endpoint = <&out1>; };"#;

#[test]
fn a_broken_graph() {
    let first_out =
        "error graph /bridge/ports/port@1/endpoint remote-endpoint | /panel/ports/port@0/endpoint";
    assert_finds(
        "&first_out { /delete-property/ remote-endpoint; };",
        &[first_out],
    );
    assert_finds(
        "&first_out { remote-endpoint = <&controller_out>; };",
        &[first_out],
    );
    let first_in = "error graph /panel/ports/port@0/endpoint remote-endpoint | Name /bridge/ports/port@1/endpoint";
    assert_finds(
        "&first_in { /delete-property/ remote-endpoint; };",
        &[first_in],
    );
    assert_finds("&first_in { remote-endpoint = <&bridge>; };", &[first_in]);
    assert_finds(
        "&controller_out { /delete-property/ remote-endpoint; };",
        &["error graph /display-controller/port/endpoint remote-endpoint"],
    );
    assert_finds(
        "&bridge_in { /delete-property/ remote-endpoint; };",
        &["error graph /bridge/ports/port@0/endpoint remote-endpoint"],
    );
    assert_finds(
        "&bridge_in { remote-endpoint = <&second_out>; };",
        &["error graph /bridge - | itself"],
    );
    let no_port = "&first_out { /delete-property/ remote-endpoint; }; /delete-node/ &panel_ports;";
    assert_finds(no_port, &["error graph /panel port"]);
}

#[test]
fn a_disabled_device_on_the_way() {
    for (label, path) in [("bridge", "/bridge"), ("controller", "/display-controller")] {
        let disabled = format!(r#"&{label} {{ status = "disabled"; }};"#);
        let expected = format!("error disabled-source {path} status");
        assert_finds(&disabled, &[&expected]);
        assert_finds(&(bridge("maker,unknown") + &disabled), &[&expected]);
    }
    let second_controller = r#"
        &controller { status = "disabled"; };
        / { other { compatible = "fsl,imx8mp-lcdif"; port { other_out: endpoint { remote-endpoint = <&other_in>; }; }; }; };
        &{/bridge/ports/port@0} { other_in: endpoint@1 { remote-endpoint = <&other_out>; }; };"#;
    assert_finds(second_controller, &[]);
}

#[test]
fn the_wrong_kind_of_link() {
    assert_finds(
        &bridge("parade,ps8640"),
        &["error link-type /panel port | sends eDP"],
    );
    assert_finds(
        &(EDP.to_owned() + &bridge("ti,sn65dsi83")),
        &["error link-type /panel port | sends LVDS"],
    );
    assert_finds(
        &bridge("fsl,imx6sx-lcdif"),
        &["warning link-type /panel port | transmitter"],
    );
}

#[test]
fn the_wrong_number_of_links() {
    let one_link = format!(
        "{DUAL} &second_out {{ /delete-property/ remote-endpoint; }}; /delete-node/ &second_port;"
    );
    assert_finds(
        &one_link,
        &["error link-count /panel port | two ports", TOO_FAST_FOR_LDB],
    );
    assert_finds(
        &(one_link.clone() + &bridge("ti,sn65dsi83")),
        &["error link-count /panel port | only one link"],
    );
    let sun4i = r#"&panel { compatible = "auo,m240hvn02", "panel-lvds"; }; &bridge { compatible = "allwinner,sun4i-a10-tcon"; };"#;
    assert_finds(
        &(one_link.clone() + sun4i),
        &[
            "error link-count /panel port | sun4i",
            "warning display-driver /bridge -",
        ],
    );
    // A transmitter can split the pixels by itself.
    assert_finds(
        &(one_link.clone()
            + &bridge("lvds-encoder")
            + "&bridge { powerdown-gpios = <&gpio 7 1>; };"),
        &[],
    );

    let single = format!(
        r#"{DUAL} {} &panel {{ compatible = "auo,b101ew05"; }};"#,
        volts("vdd", 3300, 3300)
    );
    assert_finds(&single, &["error link-count /panel ports | 2 endpoints"]);

    assert_finds(
        &(one_link.clone() + IMX_LDB),
        &["error link-count /ldb fsl,dual-channel"],
    );
    assert_finds(&(one_link + IMX_LDB + "&ldb { fsl,dual-channel; };"), &[]);
    assert_finds(
        &format!("{IMX_LDB} &ldb {{ fsl,dual-channel; }};"),
        &["error link-count /ldb fsl,dual-channel | Do not"],
    );
}

#[test]
fn odd_and_even_pixels() {
    let swapped = "error pixel-order /panel ports | cannot swap";
    assert_finds(&format!("{DUAL}{SWAPPED}"), &[swapped, TOO_FAST_FOR_LDB]);
    assert_finds(&format!("{DUAL}{SWAPPED}{}", bridge("ti,sn65dsi84")), &[]);
    assert_finds(&format!("{DUAL}{OLDI}"), &[]);
    assert_finds(&format!("{DUAL}{OLDI}{SWAPPED}"), &[swapped]);
    let unpaired = "&oldi0 { /delete-property/ ti,companion-oldi; };";
    assert_finds(
        &format!("{DUAL}{OLDI}{unpaired}"),
        &["error pixel-order /dss/oldi-transmitters/oldi@0 ti,companion-oldi"],
    );
    let unmarked = "&second_port { /delete-property/ dual-lvds-even-pixels; };";
    assert_finds(
        &format!("{DUAL}{OLDI}{unmarked}"),
        &["error pixel-order /panel ports | which link"],
    );
}

#[test]
fn a_data_format_that_gives_wrong_colours() {
    let mapping = |name: &str| format!(r#"&panel {{ data-mapping = "{name}"; }};"#);
    assert_finds(
        &mapping("vesa-24"),
        &[r#"error data-mapping /panel data-mapping | "jeida-18""#],
    );
    assert_finds(&mapping("jeida-24"), &[]);
    assert_finds(
        &mapping("jeida18"),
        &["warning data-mapping /panel data-mapping | does not know"],
    );
    assert_finds(
        &format!("{DUAL}{OLDI}{}", mapping("jeida-24")),
        &[r#"error data-mapping /panel data-mapping | "vesa-24""#],
    );

    let (stm, early) = (
        bridge("st,stm32mp25-lvds"),
        "warning display-driver /bridge -",
    );
    assert_finds(
        &stm,
        &[
            r#"warning data-mapping /panel data-mapping | "jeida-24""#,
            early,
        ],
    );
    assert_finds(&(stm + &mapping("jeida-24")), &[early]);

    let width = |bits: u32| {
        format!(
            r#"{IMX_LDB} &channel {{ fsl,data-mapping = "spwg"; fsl,data-width = <{bits}>; }};"#
        )
    };
    assert_finds(
        &width(24),
        &["error data-mapping /ldb/lvds-channel@0 fsl,data-mapping"],
    );
    assert_finds(&width(18), &[]);
}

#[test]
fn what_is_known_about_the_display_driver() {
    assert_finds(
        &bridge("lvds-encoder"),
        &["warning display-driver /bridge powerdown-gpios | before VDD is on"],
    );
    assert_finds(
        &bridge("toshiba,tc358775"),
        &["warning display-driver /bridge - | 60 ms | 50 ms"],
    );
    assert_finds(
        &(bridge("toshiba,tc358775") + r#"&panel { compatible = "auo,b140xw02"; };"#),
        &[],
    );
    let mtk_dp = EDP.to_owned() + &bridge("mediatek,mt8195-edp-tx");
    assert_finds(&mtk_dp, &[]);
    assert_finds(
        &(mtk_dp + "&panel { no-hpd; };"),
        &["warning display-driver /panel no-hpd"],
    );
}

#[test]
fn a_timing_outside_the_panels_range() {
    let outside = "warning panel-timing /panel/panel-timing -";
    assert_finds(&timing(74_250_000, 1280, 800), &[]);
    let interlaced = timing(74_250_000, 1280, 800) + "&panel { panel-timing { interlaced; }; };";
    assert_finds(
        &interlaced,
        &["warning panel-timing /panel/panel-timing interlaced"],
    );
    assert_finds(
        &timing(62_000_000, 1280, 800),
        &[&format!(
            "{outside} | 62 MHz | 64 to 85 MHz | will use this mode"
        )],
    );
    assert_finds(
        &timing(71_200_000, 1024, 800),
        &[&format!("{outside} | hactive is 1024 | built-in modes")],
    );
    assert_finds(
        "&panel { panel-timing {}; };",
        &["warning panel-timing /panel/panel-timing clock-frequency | built-in modes"],
    );
}

#[test]
fn a_mode_that_the_display_driver_refuses() {
    assert_finds(
        &timing(84_000_000, 1280, 800),
        &["error mode /panel panel-timing | 80 MHz"],
    );
    let tilcdc = r#"&controller { compatible = "ti,am33xx-tilcdc"; }; &panel { compatible = "auo,b140xw02"; };"#;
    assert_finds(tilcdc, &["error mode /panel panel-timing | 1366 | <1360>"]);
    assert_finds(
        &(timing(72_000_000, 1360, 768) + tilcdc),
        &["warning panel-timing /panel/panel-timing - | will use this mode"],
    );
}
