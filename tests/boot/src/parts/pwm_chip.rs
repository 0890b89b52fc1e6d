// SPDX-License-Identifier: GPL-2.0

//! PWM controllers: their nodes, and what each one's registers put on its pin.
//!
//! The register layouts are those in mainline's drivers.

/// The first registers of a chip, as the rig traces them.
pub(super) type Registers = [u32; 16];

/// A PWM controller, and so one of mainline's drivers.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum PwmChip {
    /// `pwm-imx27`. A new duty takes effect, and can be read back, only in the next period.
    Imx27,
    /// `pwm-mtk-disp`, for the MT8183. It holds its clocks only after an apply.
    MtkDisp,
    /// `pwm-cros-ec`. It accepts only a period of 65535 ns.
    CrosEc,
    /// `pwm-sprd`. It takes a clock reference at each read. On 32 bits, what it reads is wrong.
    Sprd,
    /// `pwm-sl28cpld`. It has four periods, with 16 to 128 steps.
    Sl28cpld,
    /// `pwm-imx-tpm`. Its channels share one period, and it refuses to suspend while enabled.
    ImxTpm,
    /// `pwm-sophgo-sg2042`. Its pin is high while it is disabled.
    Sg2042,
}

/// What a running PWM puts out, in cycles of its clock.
#[derive(Clone, Copy)]
pub(super) struct Wave {
    pub(super) period: u32,
    pub(super) high: u32,
}

impl Wave {
    fn new(period: u32, high: u32, prescaler: u32) -> Self {
        Self {
            period: period * prescaler,
            high: high.min(period) * prescaler,
        }
    }

    fn inverted_if(self, is_inverted: bool) -> Self {
        let low = self.period - self.high;
        Self {
            high: if is_inverted { low } else { self.high },
            ..self
        }
    }
}

fn bits(register: u32, lowest: u32, count: u32) -> u32 {
    (register >> lowest) & ((1 << count) - 1)
}

impl PwmChip {
    /// Returns a usual rate for its clock.
    pub(super) fn clock_hz(self) -> u32 {
        match self {
            Self::Imx27 => 66_000_000,
            // At 26 MHz, this driver's divider for 1 kHz overflows on a 32-bit kernel.
            Self::MtkDisp => 13_000_000,
            Self::Sprd => 26_000_000,
            // The EC's firmware chooses the real frequency. Here it is 1 kHz.
            Self::CrosEc => 65_535_000,
            Self::Sl28cpld => 32_000,
            Self::ImxTpm => 24_000_000,
            Self::Sg2042 => 100_000_000,
        }
    }

    /// Returns the output, unless the registers stop it.
    pub(super) fn wave(self, registers: &Registers) -> Option<Wave> {
        match self {
            Self::Imx27 => {
                let [control, _, _, sample, period, ..] = *registers;
                let wave = Wave::new(period + 2, sample, bits(control, 4, 12) + 1);
                (control & 1 != 0).then_some(wave.inverted_if(bits(control, 18, 2) == 1))
            }
            Self::MtkDisp => {
                let [enable, _, _, _, _, _, con0, con1, ..] = *registers;
                let divider = bits(con0, 16, 10) + 1;
                let wave = Wave::new(bits(con1, 0, 12) + 1, bits(con1, 16, 13), divider);
                (enable & 1 != 0).then_some(wave)
            }
            Self::CrosEc => Some(Wave::new(65_535, registers[0], 1)),
            Self::Sprd => {
                let [prescale, modulus, duty, _, _, _, enable, ..] = *registers;
                (enable & 1 != 0).then(|| Wave::new(modulus, duty, prescale + 1))
            }
            Self::Sl28cpld => {
                let [.., control, cycle, _, _] = *registers;
                (control & 0x80 != 0).then(|| Wave::new(128 >> bits(control, 0, 2), cycle, 1))
            }
            Self::ImxTpm => {
                let [_, _, _, _, status, _, modulus, _, channel, value, ..] = *registers;
                let wave = Wave::new(modulus + 1, value, 1 << bits(status, 0, 3));
                let edges = bits(channel, 2, 2);
                (edges != 0).then_some(wave.inverted_if(edges == 1))
            }
            Self::Sg2042 => {
                let [high, period, ..] = *registers;
                (period != 0).then(|| Wave::new(period, high, 1))
            }
        }
    }

    /// Returns the level of the pin while the PWM is stopped, or `None` if the pin is not driven.
    pub(super) fn rests_high(self) -> Option<bool> {
        match self {
            Self::ImxTpm => None,
            _ => Some(self == Self::Sg2042),
        }
    }

    /// Returns the registers after a reset.
    pub(super) fn after_reset(self) -> Registers {
        let mut registers = Registers::default();
        match self {
            Self::Imx27 => registers[4] = 0xfffe,
            // The number of channels.
            Self::ImxTpm => registers[1] = 2,
            _ => {}
        }
        registers
    }

    /// Returns whether the tests know how a bootloader leaves it running.
    pub fn has_firmware_setting(self) -> bool {
        matches!(
            self,
            Self::Imx27 | Self::MtkDisp | Self::CrosEc | Self::ImxTpm
        )
    }

    /// Returns the registers for 1 kHz and `duty`.
    pub(super) fn running_at(self, duty: f64, clock_hz: u32) -> Registers {
        let part_of = |period: u32| (f64::from(period) * duty).round() as u32;
        let cycles = clock_hz / 1000;
        let first: &[u32] = match self {
            Self::Imx27 => {
                let extra_division = cycles >> 16;
                let period = cycles / (extra_division + 1);
                let control = (2 << 16) | (extra_division << 4) | 1;
                &[control, 0, 0, part_of(period), period - 2]
            }
            Self::MtkDisp => {
                let extra_division = cycles >> 12;
                let period = cycles / (extra_division + 1);
                let con1 = (part_of(period) << 16) | (period - 1);
                &[1, 0, 0, 0, 0, 0, extra_division << 16, con1]
            }
            Self::CrosEc => &[part_of(cycles)],
            Self::ImxTpm => &[0, 2, 0, 0, 0x08, 0, cycles - 1, 0, 0x28, part_of(cycles)],
            _ => panic!("there is no firmware setting for {self:?}"),
        };
        let mut registers = Registers::default();
        registers[..first.len()].copy_from_slice(first);
        registers
    }

    /// Returns the model's node with `properties`, and the real driver's node as `&real_pwm`.
    pub(super) fn nodes(self, properties: &str) -> String {
        let memory_mapped = |model: &str, compatible: &str, clocks: &[&str]| {
            let reg = "reg = <0x902000 0x1000>;";
            let providers = vec!["<&model>"; clocks.len()].join(", ");
            format!(
                r#"model: hardware@902000 {{
                    compatible = "test,{model}"; {reg} #clock-cells = <0>; {properties}
                }};
                real_pwm: pwm@902000 {{
                    compatible = "{compatible}"; {reg} #pwm-cells = <3>;
                    clocks = {providers}; clock-names = "{}";
                }};"#,
                clocks.join(r#"", ""#)
            )
        };
        let plain = |compatible, clocks| memory_mapped("register-block", compatible, clocks);
        let on_i2c = |model: &str, chip: &str| {
            format!(
                r#"hardware {{
                    compatible = "test,{model}"; #address-cells = <1>; #size-cells = <0>;
                    {properties} {chip}
                }};"#
            )
        };
        match self {
            Self::Imx27 => memory_mapped("imx27-pwm-block", "fsl,imx27-pwm", &["ipg", "per"]),
            Self::MtkDisp => plain("mediatek,mt8183-disp-pwm", &["main", "mm"]),
            Self::Sprd => plain(
                "sprd,ums512-pwm",
                &[
                    "enable0", "pwm0", "enable1", "pwm1", "enable2", "pwm2", "enable3", "pwm3",
                ],
            ),
            Self::ImxTpm => plain("fsl,imx7ulp-pwm", &["tpm"]),
            Self::Sg2042 => plain("sophgo,sg2042-pwm", &["apb"]),
            Self::CrosEc => on_i2c(
                "cros-ec-bus",
                r#"ec@1e {
                    compatible = "google,cros-ec-i2c"; reg = <0x1e>;
                    real_pwm: pwm { compatible = "google,cros-ec-pwm-type"; #pwm-cells = <1>; };
                };"#,
            ),
            Self::Sl28cpld => on_i2c(
                "register-chip-bus",
                r#"cpld@4a {
                    compatible = "kontron,sl28cpld"; reg = <0x4a>;
                    #address-cells = <1>; #size-cells = <0>;
                    real_pwm: pwm@c {
                        compatible = "kontron,sl28cpld-pwm"; reg = <0xc>; #pwm-cells = <3>;
                    };
                };"#,
            ),
        }
    }
}
