// SPDX-License-Identifier: GPL-2.0

//! A case as a board: for this driver, or with the nearest equal node for one of mainline's.

use crate::case::{Boot, Case, Display, Driver, Light, Oddity, Supply, Timing};
use boot_tests::{
    device_tree, mainline,
    parts::{with_high_pins, PanelDriver, PwmBoard, PwmChip, Wiring},
    Backlight, Board, Controller, Kernel, Pin,
};

/// Returns what the case adds to the machine's own tree for this driver.
pub(crate) fn source(case: &Case) -> String {
    let source = device_tree::source(&board(case, Driver::Auo));
    Vec::from_iter(source.split_whitespace()).join(" ")
}

/// Returns the part of the board that models a real PWM controller.
pub(crate) fn pwm_board(case: &Case) -> Option<PwmBoard> {
    let wiring = match case.light {
        Light::BuiltIn(_, pins) => Wiring::Pwms(pins),
        _ => Wiring::PwmBacklight(PanelDriver::Auo),
    };
    Some(PwmBoard {
        splash_duty: (case.boot == Boot::Splash).then_some(0.25),
        ..PwmBoard::new(case.panel, case.light.pwm_chip()?, wiring)
    })
}

/// Returns the pins that make light.
pub(crate) fn light_pins(case: &Case) -> Backlight {
    match case.light {
        Light::BuiltIn(_, pins) => pins,
        Light::PwmBacklight(Some(_)) => Backlight::PWM_ONLY,
        Light::Uncontrolled => Backlight::Absent,
        _ => Backlight::External,
    }
}

/// Returns the pins that are on when the kernel starts.
pub(crate) fn pins_at_boot(case: &Case) -> Vec<Pin> {
    let mut pins = match case.boot {
        Boot::Cold => return Vec::new(),
        Boot::Powered => Vec::new(),
        Boot::Splash => [light_pins(case).pins(), vec![Pin::Video]].concat(),
    };
    pins.push(Pin::Vdd);
    pins
}

pub(crate) fn board(case: &Case, driver: Driver) -> Board {
    let board = with_display(case);
    let board = with_supply(with_light(board, case, driver), case);
    let board = with_properties(as_left_by_the_bootloader(board, case), case);
    let board = match (driver, case.timing) {
        (Driver::Auo, None) => board,
        (Driver::Auo | Driver::Lvds, timing) => board.panel_has(&lvds_properties(case, timing)),
        _ => board,
    };
    let board = match driver {
        Driver::Auo if case.has_fallback => {
            let id = case.panel.id;
            board.panel_has(&format!(r#"compatible = "auo,{id}", "panel-lvds";"#))
        }
        Driver::Auo => board,
        Driver::Lvds => board.panel_has(r#"compatible = "panel-lvds";"#),
        Driver::Simple => mainline::panel_simple(board),
        Driver::Edp => mainline::panel_edp(board),
    };
    Board {
        is_booted_once: true,
        ..board
    }
}

fn with_display(case: &Case) -> Board {
    let mut board = match case.display {
        Display::Real(driver) => driver.board_for(case.panel),
        _ => Board::rig(case.panel, Kernel::Hz100),
    };
    if let Some(hpd) = case.platform_hpd {
        board = board.platform(hpd);
    }
    match case.display {
        Display::Lcdif => Board {
            controller: Controller::Lcdif,
            ..board
        },
        Display::Sleepless => board.dts(r#"&display { compatible = "test,rig-plain-display"; };"#),
        _ => board,
    }
}

fn with_light(mut board: Board, case: &Case, driver: Driver) -> Board {
    let period = if case.has(Oddity::FastPwm) {
        40_000
    } else {
        1_000_000
    };
    let pwms = match case.light.pwm_chip() {
        Some(PwmChip::CrosEc) => "pwms = <&real_pwm 1>;".to_owned(),
        Some(_) => format!("pwms = <&real_pwm 0 {period} 0>;"),
        None => format!("pwms = <&pwm 0 {period} 0>;"),
    };
    if let Some(pwm) = pwm_board(case) {
        let pwm = pwm.board();
        board = board.backlight(pwm.backlight).dts(&pwm.overrides);
    }
    if case.has(Oddity::SpareCell) {
        board = board.dts("&pwm { #pwm-cells = <2>; };");
    }
    if case.has(Oddity::PwmNeighbour) {
        board = board.dts(&format!(
            r#"/ {{ neighbour {{
                compatible = "pwm-backlight"; pwms = <&real_pwm 1 {period} 0>;
                brightness-levels = <0 1>; default-brightness-level = <1>;
            }}; }};"#
        ));
    }

    match case.light {
        Light::PwmBacklight(_) => board.dts(&format!("&backlight {{ {pwms} }};")),
        Light::BuiltIn(_, pins) if driver == Driver::Auo => board.backlight(pins).panel_has(&pwms),
        Light::BuiltIn(_, pins) => through_pwm_backlight(board.backlight(pins), &pwms),
        Light::GpioBacklight => board.dts(
            r#"/delete-node/ &backlight;
            / { light: light { compatible = "gpio-backlight"; gpios = GPIO(Backlight); }; };
            &panel { backlight = <&light>; };"#,
        ),
        Light::Chip(chip) => chip.on(board),
        Light::Uncontrolled => board.backlight(Backlight::Absent),
    }
}

/// Hands the pins of the panel's LED driver to `pwm-backlight`, with the same lowest duty.
fn through_pwm_backlight(board: Board, pwms: &str) -> Board {
    let property = |pin, text| match board.backlight.pins().contains(&pin) {
        true => text,
        false => "",
    };
    let supply = property(Pin::Vled, "power-supply = <&vled>;");
    let enable = property(Pin::LedEnable, "enable-gpios = GPIO(LedEnable);");
    board.dts(&format!(
        r#"/ {{ backlight: backlight {{
            compatible = "pwm-backlight"; {pwms} {supply} {enable}
            brightness-levels = <0 5 100>; default-brightness-level = <2>;
        }}; }};
        &panel {{
            /delete-property/ pwms;
            /delete-property/ vled-supply;
            /delete-property/ led-enable-gpios;
            backlight = <&backlight>;
        }};"#
    ))
}

fn with_supply(board: Board, case: &Case) -> Board {
    let at = |mv: u32| {
        format!(
            "&vdd {{ regulator-min-microvolt = <{mv}000>; regulator-max-microvolt = <{mv}000>; }};"
        )
    };
    let rail = |properties: &str| {
        format!(
            r#"/ {{ rail: regulator-rail {{
                compatible = "regulator-fixed"; regulator-name = "rail"; {properties}
            }}; }};"#
        )
    };
    let switch = if case.has(Oddity::OldSpelling) {
        "enable-gpio"
    } else {
        "enable-gpios"
    };
    board.dts(&match case.supply {
        Supply::Switched => String::new(),
        Supply::AlwaysOn => "&vdd { regulator-always-on; };".to_owned(),
        Supply::HeldByAnother => {
            rail("vin-supply = <&vdd>; gpio = GPIO(Spare); regulator-always-on;")
        }
        Supply::SharedWithBacklight => "&backlight { power-supply = <&vdd>; };".to_owned(),
        Supply::Slow => "&vdd { startup-delay-us = <25000>; };".to_owned(),
        Supply::KeepsOffTime => {
            format!(
                "&vdd {{ off-on-delay-us = <{}000>; }};",
                case.panel.off_time
            )
        }
        Supply::SwitchedByParent => {
            rail("vin-supply = <&vdd>;") + "&panel { power-supply = <&rail>; };"
        }
        Supply::LoadSwitch => format!(
            r#"{} &vdd {{ status = "disabled"; }};
            &panel {{ power-supply = <&rail>; {switch} = GPIO(Vdd); }};"#,
            rail("regulator-always-on;")
        ),
        Supply::TooLow => at(case.panel.vdd_mv * 4 / 5),
        Supply::Damaging => at(case.panel.vdd_mv * 2),
    })
}

fn as_left_by_the_bootloader(mut board: Board, case: &Case) -> Board {
    let mut pins = pins_at_boot(case);
    pins.retain(|pin| *pin != Pin::Pwm);
    for (pin, regulator) in [(Pin::Vdd, "vdd"), (Pin::Vled, "vled")] {
        if pins.contains(&pin) {
            board = board.dts(&format!("&{regulator} {{ regulator-boot-on; }};"));
        }
    }
    if case.boot == Boot::Splash {
        board = board.dts("&pins { test,initial-pwm = <1000000 250000 0>; };");
    }
    match case.boot {
        Boot::Cold => board,
        _ => with_high_pins(board, &pins),
    }
}

fn with_properties(board: Board, case: &Case) -> Board {
    case.oddities
        .iter()
        .fold(board, |board, oddity| match oddity {
            Oddity::Rotated => board.panel_has("rotation = <90>;"),
            Oddity::Mirrored => board.panel_has("data-mirror;"),
            Oddity::Labelled => board.panel_has(r#"label = "front"; width-mm = <200>;"#),
            Oddity::VendorDelays => {
                board.panel_has("prepare-delay-ms = <20>; bus-format = <0x1010>;")
            }
            Oddity::Ddc => board.eeprom_powered_by(Pin::Vdd),
            _ => board,
        })
}

/// Returns what `panel-lvds` requires.
fn lvds_properties(case: &Case, timing: Option<Timing>) -> String {
    let panel = case.panel;
    let ((mut width, height), (h_total, v_total)) = (panel.active, panel.total);
    let mut clock_hz = panel.clocks_khz[0] * 1000;
    match timing {
        Some(Timing::OtherClock) => clock_hz += clock_hz / 25,
        Some(Timing::RoundedWidth) => width -= width % 16,
        _ => {}
    }
    let [h_front, h_sync, v_front, v_sync] = panel.porches;
    let h_back = h_total - width - h_front - h_sync;
    let v_back = v_total - height - v_front - v_sync;
    let (width_mm, height_mm) = panel.size_mm;
    let mapping = if panel.bpc == 6 {
        "jeida-18"
    } else {
        "vesa-24"
    };
    format!(
        r#"width-mm = <{width_mm}>; height-mm = <{height_mm}>; data-mapping = "{mapping}";
        panel-timing {{
            clock-frequency = <{clock_hz}>; hactive = <{width}>; vactive = <{height}>;
            hfront-porch = <{h_front}>; hsync-len = <{h_sync}>; hback-porch = <{h_back}>;
            vfront-porch = <{v_front}>; vsync-len = <{v_sync}>; vback-porch = <{v_back}>;
        }};"#
    )
}
