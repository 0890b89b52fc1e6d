// SPDX-License-Identifier: GPL-2.0

//! A [`Board`] as device tree source.

use crate::{display_driver, Backlight, Board, Controller, Hpd, Pin, Pins};

/// Returns what `board` adds to the machine's own tree.
pub fn source(board: &Board) -> String {
    let (panel, video) = match board.controller {
        Controller::Mainline(driver) => (display_driver::source(driver, board), String::new()),
        _ => (panel(board), video(board)),
    };
    let parts = [
        pins(board),
        regulator("vdd", board.panel.vdd_mv, Pin::Vdd),
        panel,
        backlight(board),
        video,
        board.overrides.clone(),
    ];
    Pin::ALL.iter().fold(parts.join("\n"), |source, &pin| {
        source.replace(
            &format!("GPIO({pin:?})"),
            &format!("<&pins {} 0>", pin as u32),
        )
    })
}

fn pins(board: &Board) -> String {
    match board.pins {
        Pins::Soc => r#"
            pins: &gpio1 {};
            / { pwm: pwm { compatible = "pwm-gpio"; #pwm-cells = <3>; gpios = GPIO(Pwm); }; };"#
            .to_owned(),
        Pins::Expander => format!(
            r#"&i2c1 {{ pins: gpio@20 {{
                compatible = "nxp,pca9554"; reg = <0x20>; gpio-controller; #gpio-cells = <2>;
                vcc-supply = <&expander_3v3>;
            }}; }};
            / {{
                expander_3v3: regulator-expander {{
                    compatible = "regulator-fixed"; regulator-name = "expander"; regulator-always-on;
                }};
                pwm: pwm {{ compatible = "pwm-gpio"; #pwm-cells = <3>; gpios = <&gpio1 {} 0>; }};
            }};"#,
            Pin::Pwm as u32
        ),
        Pins::Rig => format!(
            r#"/ {{ pins: pwm: pins {{
                compatible = "test,rig-pins";
                gpio-controller;
                #gpio-cells = <2>;
                #pwm-cells = <3>;
                test,vdd-line = <{}>;
                test,hpd-line = <{}>;
                test,hpd-marker-line = <{}>;
            }}; }};"#,
            Pin::Vdd as u32,
            Pin::HpdInput as u32,
            Pin::Hpd as u32,
        ),
    }
}

/// Returns a fixed regulator that `pin` switches, with `name` as its label too.
pub fn regulator(name: &str, millivolts: u32, pin: Pin) -> String {
    format!(
        r#"/ {{ {name}: regulator-{name} {{
            compatible = "regulator-fixed";
            regulator-name = "{name}";
            regulator-min-microvolt = <{millivolts}000>;
            regulator-max-microvolt = <{millivolts}000>;
            gpio = GPIO({pin:?});
            enable-active-high;
        }}; }};"#
    )
}

/// Returns `bytes` as a property's value.
pub fn byte_string(bytes: &[u8]) -> String {
    let digits: Vec<String> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("[{}]", digits.join(" "))
}

fn panel(board: &Board) -> String {
    let hpd = match board.hpd {
        Hpd::Gpio => "hpd-gpios = GPIO(HpdInput);",
        Hpd::Unwired if board.panel.is_edp() => "no-hpd;",
        _ => "",
    };
    let node = format!(
        r#"panel: panel {{
            compatible = "auo,{}";
            power-supply = <&vdd>;
            {hpd}
            port {{ panel_in: endpoint {{ remote-endpoint = <&link_out>; }}; }};
        }};"#,
        board.panel.id
    );
    if !board.aux_bus {
        return format!("/ {{ {node} }};");
    }

    let edid = board.edid.as_deref().map(byte_string);
    let edid = edid.map_or(String::new(), |edid| format!("test,edid = {edid};"));
    format!(
        r#"/ {{ source: source {{
            compatible = "test,rig-edp-source";
            video-gpios = GPIO(Video);
            {edid}
            {BRIDGE_PORTS}
            aux-bus {{ {node} }};
        }}; }};"#
    )
}

fn backlight(board: &Board) -> String {
    let pwms = format!("pwms = <&pwm 0 1000000 {}>;", u8::from(board.inverted_pwm));
    let vled = regulator("vled", 12_000, Pin::Vled);
    match board.backlight {
        Backlight::Absent => String::new(),
        Backlight::External => format!(
            r#"/ {{ backlight: backlight {{
                compatible = "pwm-backlight";
                {pwms}
                enable-gpios = GPIO(Backlight);
                brightness-levels = <0 1>;
                default-brightness-level = <1>;
            }}; }};
            &panel {{ backlight = <&backlight>; }};"#
        ),
        Backlight::BuiltIn {
            vled: has_vled,
            enable,
        } => {
            let mut source = format!("&panel {{ {pwms} }};");
            if has_vled {
                source += &format!("{vled} &panel {{ vled-supply = <&vled>; }};");
            }
            if enable {
                source += "&panel { led-enable-gpios = GPIO(LedEnable); };";
            }
            source
        }
    }
}

const BRIDGE_PORTS: &str = "ports {
    #address-cells = <1>;
    #size-cells = <0>;
    port@0 { reg = <0>; bridge_in: endpoint { remote-endpoint = <&display_out>; }; };
    port@1 { reg = <1>; link_out: endpoint { remote-endpoint = <&panel_in>; }; };
};";

fn video(board: &Board) -> String {
    const TO_BRIDGE: &str = "display_out: endpoint { remote-endpoint = <&bridge_in>; };";
    const TO_PANEL: &str = "link_out: endpoint { remote-endpoint = <&panel_in>; };";

    if board.controller == Controller::Lcdif {
        let lcdif = format!(r#"display: &lcdif {{ status = "okay"; port {{ {TO_BRIDGE} }}; }};"#);
        if board.aux_bus {
            return lcdif;
        }
        // Active low, so that the pin is high while there is video.
        let line = Pin::Video as u32;
        return format!(
            r#"{lcdif} / {{
                board_3v3: regulator-board {{
                    compatible = "regulator-fixed";
                    regulator-name = "board";
                    regulator-always-on;
                }};
                source: source {{
                    compatible = "lvds-encoder";
                    power-supply = <&board_3v3>;
                    powerdown-gpios = <&pins {line} 1>;
                    {BRIDGE_PORTS}
                }};
            }};"#
        );
    }

    let (video, endpoint) = match board.aux_bus {
        true => ("", TO_BRIDGE),
        false => ("video-gpios = GPIO(Video);", TO_PANEL),
    };
    let forgetful = match board.controller {
        Controller::Forgetful => "test,forgetful;",
        _ => "",
    };
    format!(
        r#"/ {{ display: display {{
            compatible = "test,rig-display";
            {video}
            {forgetful}
            ports {{ #address-cells = <1>; #size-cells = <0>; port@0 {{ reg = <0>; {endpoint} }}; }};
        }}; }};"#
    )
}
