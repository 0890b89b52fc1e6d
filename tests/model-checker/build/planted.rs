// SPDX-License-Identifier: GPL-2.0

//! Faults that are planted by hand, to show that each of the model checker's rules can fail.

pub(crate) struct Planted {
    /// The name of its test.
    pub(crate) name: &'static str,
    /// An expression in `sequence/`.
    pub(crate) right: &'static str,
    /// What takes its place.
    pub(crate) wrong: &'static str,
    /// The rule that must catch the fault.
    pub(crate) rule: &'static str,
}

pub(crate) const FAULTS: &[Planted] = &[
    Planted {
        name: "no_fall_time",
        right: "self.known.vdd_off_at + sequence.vdd_fall_time",
        wrong: "self.known.vdd_off_at",
        rule: "OffTime",
    },
    Planted {
        name: "no_rise_time",
        right: "self.known.vdd_on_at() + self.model.vdd.rise_time",
        wrong: "self.known.vdd_on_at()",
        rule: "VddToVideo",
    },
    Planted {
        name: "no_wait_for_hpd",
        right: "self.known.hpd_high_at.is_none()",
        wrong: "false",
        rule: "VddToVideo",
    },
    Planted {
        name: "an_unknown_rail_is_taken_to_be_on",
        right: "self.known.is_vdd_on()",
        wrong: "!self.known.is_vdd_off()",
        rule: "OffTime",
    },
    Planted {
        name: "a_shared_rail_is_never_read",
        right: "supply.state != LineState::On",
        wrong: "false",
        rule: "OffTime",
    },
    Planted {
        name: "no_time_for_late_video",
        right: "prepared_at + PREPARE_TO_VIDEO",
        wrong: "prepared_at",
        rule: "VideoToBacklight",
    },
    Planted {
        name: "a_stuck_led_pin_is_ignored",
        right: "later == line || record.state != LineState::Off",
        wrong: "later == line",
        rule: "VideoToBacklight",
    },
    Planted {
        name: "led_pins_go_on_together",
        right: "planned.max(after_previous)",
        wrong: "planned",
        rule: "LedOrderOn",
    },
    Planted {
        name: "led_pins_go_off_together",
        right: "record.changed_at + self.delay_after_off(line)",
        wrong: "record.changed_at",
        rule: "LedOrderOff",
    },
    Planted {
        name: "video_may_stop_at_once",
        right: "self.sleep_until(self.earliest_video_stop())?",
        wrong: "()",
        rule: "BacklightOffToVideoOff",
    },
    Planted {
        name: "vdd_goes_off_under_a_stuck_input",
        right: "input.state.needs_switch_off()",
        wrong: "false",
        rule: "InputWhileUnpowered",
    },
    Planted {
        name: "vdd_stays_on_for_ever",
        right: "self.done(self.power_off_time())",
        wrong: "self.done(None)",
        rule: "NotOff",
    },
    Planted {
        name: "enable_before_prepare_stays_dark",
        right: "self.done(Some(planned))",
        wrong: "self.done(None)",
        rule: "NotLit",
    },
    Planted {
        name: "no_off_time_at_shutdown",
        right: "matches!(self.wanted.phase, Phase::ShutDown(_))",
        wrong: "false",
        rule: "OffTime",
    },
    Planted {
        name: "vdd_stays_five_delays_after_aux",
        right: "now + delay + delay",
        wrong: "now + delay + delay + delay + delay + delay",
        rule: "VddWithoutVideo",
    },
    Planted {
        name: "vdd_stays_two_delays_after_video",
        right: "video_end + self.model.sequence.power_off_delay",
        wrong: "video_end + self.model.sequence.power_off_delay + self.model.sequence.power_off_delay",
        rule: "VideoOffToVddOff",
    },
    Planted {
        name: "the_pwm_starts_with_video",
        right: "backlight_on - self.lead_time(line)",
        wrong: "if line == Line::LedEnable { backlight_on } else { video_start - self.lead_time(line) }",
        rule: "LedPinMaximum",
    },
    Planted {
        name: "vdd_goes_off_with_the_backlight",
        right: "self.goal == Goal::Off",
        wrong: "self.goal == Goal::Off || self.goal == Goal::Video",
        rule: "VddOffUnderVideo",
    },
    Planted {
        name: "prepare_blanks_the_splash",
        right: "wanted.prepared && !wanted.enabled && !known.may_be_lit()",
        wrong: "wanted.prepared && !wanted.enabled",
        rule: "Flicker",
    },
    Planted {
        name: "an_early_resume_gets_no_power",
        right: "if is_asleep { Phase::Waking } else { phase }",
        wrong: "phase",
        rule: "NotPowered",
    },
    Planted {
        name: "a_timer_runs_into_suspend",
        right: "self.wanted.is_awake()",
        wrong: "true",
        rule: "TimerWhileAsleep",
    },
    Planted {
        name: "a_failed_write_is_tried_for_ever",
        right: "record.off_failures < IMMEDIATE_TRIES",
        wrong: "true",
        rule: "Endless",
    },
    Planted {
        name: "a_line_that_reads_on_is_never_written",
        right: "record.state == LineState::On || has_given_up(record)",
        wrong: "matches!(record.state, LineState::On | LineState::FoundOn) || has_given_up(record)",
        rule: "NotLit",
    },
    Planted {
        name: "a_write_turns_the_led_pins_back_halfway",
        right: "self.wanted.settings.brightness == 0",
        wrong: "false",
        rule: "LedPinMaximum",
    },
    Planted {
        name: "no_power_off_delay_at_suspend",
        right: "self.model.sequence.power_off_delay.min(TWO_FRAMES)",
        wrong: "crate::datasheet::units::Millis::ZERO",
        rule: "LateVideo",
    },
    Planted {
        name: "no_fall_time_for_vled",
        right: "backlight_off + fall_time",
        wrong: "backlight_off",
        rule: "BacklightOffToVideoOff",
    },
    Planted {
        name: "an_unused_splash_stays_for_ever",
        right: "wanted.has_unclaimed_splash() && wanted.is_awake()",
        wrong: "false",
        rule: "BacklightOffToVideoOff",
    },
    Planted {
        name: "an_unbind_cuts_vdd_under_video",
        right: "Phase::Unbound(display)",
        wrong: "Phase::Unbound(Display::Stopped)",
        rule: "VddOffUnderVideo",
    },
    Planted {
        name: "a_sleep_keeps_the_rails_old_edge",
        right: "self.last_change(Line::VDD).max(self.awake_since)",
        wrong: "self.last_change(Line::VDD)",
        rule: "VddToVideo",
    },
];
