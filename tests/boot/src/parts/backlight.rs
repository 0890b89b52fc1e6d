// SPDX-License-Identifier: GPL-2.0

//! Backlights other than `pwm-backlight`. Each shows its LEDs on [`crate::Pin::Backlight`].

use crate::Board;

/// A backlight, and so one of mainline's drivers.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum BacklightChip {
    /// `rave-sp-backlight` registers as on, and leaves the first write to the panel's driver.
    RaveSp,
    /// `lp855x` enables its supply, and lights the LEDs at its own probe if it has `init-brt`.
    Lp8556,
    /// `led-backlight`, over `leds-gpio`, registers as blanked even if its LED is on.
    Led,
}

impl BacklightChip {
    /// Returns `board` with this backlight, as `&chip`, in place of `pwm-backlight`.
    pub fn on(self, board: Board) -> Board {
        let nodes = match self {
            Self::RaveSp => {
                r#"hardware {
                    compatible = "test,rave-sp-port";
                    output-gpios = GPIO(Backlight);
                    mcu {
                        compatible = "zii,rave-sp-rdu1";
                        current-speed = <38400>;
                        chip: backlight { compatible = "zii,rave-sp-backlight"; };
                    };
                };"#
            }
            Self::Lp8556 => {
                r#"chip_supply: regulator-chip {
                    compatible = "regulator-fixed";
                    regulator-name = "chip";
                    regulator-always-on;
                };
                hardware {
                    compatible = "test,register-chip-bus";
                    #address-cells = <1>;
                    #size-cells = <0>;
                    output-gpios = GPIO(Backlight);
                    chip: backlight@2c {
                        compatible = "ti,lp8556";
                        reg = <0x2c>;
                        dev-ctrl = /bits/ 8 <0x85>;
                        init-brt = /bits/ 8 <0x80>;
                        power-supply = <&chip_supply>;
                    };
                };"#
            }
            Self::Led => {
                r#"leds {
                    compatible = "gpio-leds";
                    led: led { gpios = GPIO(Backlight); default-state = "keep"; };
                };
                chip: backlight {
                    compatible = "led-backlight";
                    leds = <&led>;
                    default-brightness-level = <1>;
                };"#
            }
        };
        board
            .dts(&format!("/delete-node/ &backlight; / {{ {nodes} }};"))
            .panel_has("backlight = <&chip>;")
    }
}
