// SPDX-License-Identifier: GPL-2.0

//! The ids of the checks and figures that have a fixed meaning.

pub(crate) const VDD_TO_HPD: &str = "vdd-to-hpd";
pub(crate) const VDD_TO_VIDEO: &str = "vdd-to-video";
pub(crate) const VDD_WITHOUT_VIDEO: &str = "vdd-without-video";
pub(crate) const PWM_DUTY: &str = "pwm-duty";
pub(crate) const PWM_FREQUENCY: &str = "pwm-frequency";
pub(crate) const ORDER: &str = "order";
pub(crate) const VIDEO_WHILE_UNPOWERED: &str = "video-while-unpowered";
pub(crate) const INPUT_WHILE_UNPOWERED: &str = "input-while-unpowered";
pub(crate) const VDD_TO_LIGHT: &str = "vdd-to-light";
pub(crate) const DARK_TIME: &str = "dark-time";
pub(crate) const HPD_TO_VIDEO: &str = "hpd-to-video";
pub(super) const VIDEO_TO_LIGHT: &str = "video-to-light";
pub(super) const VLED_TO_PWM: &str = "vled-to-pwm";
pub(super) const PWM_TO_LED_EN: &str = "pwm-to-led-en";
pub(super) const VLED_TO_LED_EN: &str = "vled-to-led-en";
pub(super) const LED_EN_OFF_TO_VLED_OFF: &str = "led-en-off-to-vled-off";
pub(super) const LED_EN_OFF_TO_PWM_OFF: &str = "led-en-off-to-pwm-off";
pub(super) const PWM_OFF_TO_VLED_OFF: &str = "pwm-off-to-vled-off";
pub(super) const LIGHT_OFF_TO_VIDEO_OFF: &str = "light-off-to-video-off";
pub(super) const VIDEO_OFF_TO_VDD_OFF: &str = "video-off-to-vdd-off";

/// No interval in a limit file may have one of these ids.
pub(super) const RESERVED: [&str; 20] = [
    VDD_TO_HPD,
    VDD_TO_VIDEO,
    VDD_WITHOUT_VIDEO,
    PWM_DUTY,
    PWM_FREQUENCY,
    ORDER,
    VIDEO_WHILE_UNPOWERED,
    INPUT_WHILE_UNPOWERED,
    VDD_TO_LIGHT,
    DARK_TIME,
    HPD_TO_VIDEO,
    VIDEO_TO_LIGHT,
    VLED_TO_PWM,
    PWM_TO_LED_EN,
    VLED_TO_LED_EN,
    LED_EN_OFF_TO_VLED_OFF,
    LED_EN_OFF_TO_PWM_OFF,
    PWM_OFF_TO_VLED_OFF,
    LIGHT_OFF_TO_VIDEO_OFF,
    VIDEO_OFF_TO_VDD_OFF,
];

/// The ids of one supply's own checks.
pub(crate) struct SupplyIds {
    pub(crate) rise: String,
    pub(crate) fall: String,
    pub(crate) voltage: String,
    pub(crate) off_time: String,
}

impl SupplyIds {
    /// `key` is the supply's name in the limit file.
    pub(super) fn new(key: &str) -> Self {
        Self {
            rise: format!("{key}-rise"),
            fall: format!("{key}-fall"),
            voltage: format!("{key}-voltage"),
            off_time: format!("{key}-off-time"),
        }
    }
}
