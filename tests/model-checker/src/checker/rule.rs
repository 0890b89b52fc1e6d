// SPDX-License-Identifier: GPL-2.0

//! The rules that the power sequence must keep.

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, strum::VariantArray)]
pub(crate) enum Rule {
    /// VDD stays off for the datasheet's minimum.
    OffTime,
    /// Video and AUX start only once the panel is ready.
    VddToVideo,
    /// Video runs for the datasheet's minimum before the backlight goes on.
    VideoToBacklight,
    /// VLED, the PWM and LED_EN go on in order, with the minimum intervals.
    LedOrderOn,
    /// LED_EN, the PWM and VLED go off in order, with the minimum intervals.
    LedOrderOff,
    /// The backlight is off for the datasheet's minimum before video stops.
    BacklightOffToVideoOff,
    /// VDD goes off within the datasheet's maximum after video.
    VideoOffToVddOff,
    /// VDD goes off within the datasheet's maximum if no video has followed it.
    VddWithoutVideo,
    /// The PWM and LED_EN follow each other within the datasheet's maximum.
    LedPinMaximum,
    /// No input of the panel is on without VDD.
    InputWhileUnpowered,
    /// VDD stays on while video runs.
    VddOffUnderVideo,
    /// VDD stays on for two frames after video should have stopped, unless the datasheet objects.
    LateVideo,
    /// The backlight stays on while it is wanted.
    Flicker,
    /// The backlight is on when it is wanted and nothing has failed.
    NotLit,
    /// The backlight and VDD are off, or a timer will switch them off, when nothing needs them.
    NotOff,
    /// A request for power succeeds when nothing has failed.
    NotPowered,
    /// No timer is set while the lines' providers may be suspended.
    TimerWhileAsleep,
    /// Every call ends after a limited number of steps.
    Endless,
}

pub(crate) type Verdict = Result<(), Rule>;

pub(crate) fn require(holds: bool, rule: Rule) -> Verdict {
    holds.then_some(()).ok_or(rule)
}
