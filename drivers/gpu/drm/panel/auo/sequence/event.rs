// SPDX-License-Identifier: GPL-2.0

//! The state machine's input, and what each event does.

use super::{
    line::{
        Line,
        LineState, //
    },
    moment::Moment,
    video::Video,
    wanted::{
        Phase,
        Settings, //
    },
    StateMachine, //
};

/// A call from the display driver, user space or the driver core. Events may come in any order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// The display driver needs the panel to be powered.
    Prepare,
    /// `prepare` is about to return, after which the display driver may start video.
    PrepareDone,
    /// Video has started. If the panel is not prepared yet, video starts after `prepare`.
    Enable,
    /// Video may stop as soon as `disable` returns.
    Disable,
    /// The display driver no longer needs the panel to be powered.
    Unprepare,
    /// The panel has to answer on the AUX channel, until [`Self::AuxEnd`].
    AuxBegin,
    AuxEnd,
    /// User space has written a setting.
    Set(Settings),
    /// A display driver has arrived, and has left the bootloader's picture unused.
    SplashUnused,
    /// The system is about to sleep or shut down, and video may stop without a `disable`.
    PmPrepare,
    /// The panel's regulators, GPIOs and PWM are about to be suspended.
    PmSuspend(Display),
    /// The system is back from hibernation. Other software has controlled the pins meanwhile.
    PmRestoreEarly,
    /// The panel's regulators, GPIOs and PWM work again.
    PmResume,
    /// Every device works again, or the suspend was aborted.
    PmComplete,
    /// The system is shutting down. Firmware may power the panel immediately afterwards.
    Shutdown(Display),
    /// The driver is being unbound, which the display driver is not told.
    Unbind(Display),
}

impl Event {
    /// Returns whether the event may ask for a line to be switched on.
    fn is_request(self) -> bool {
        matches!(
            self,
            Self::Prepare
                | Self::Enable
                | Self::AuxBegin
                | Self::Set(_)
                | Self::PmResume
                | Self::PmComplete
        )
    }
}

/// The display controller's state at the time when the panel is suspended, shut down or unbound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Display {
    /// The controller was stopped first, so video has stopped even if it did not disable the panel.
    Stopped,
    /// The controller may stop later or never, so VDD stays on until it unprepares the panel.
    MayRun,
}

impl StateMachine {
    /// Records `event`. The caller then performs the steps that follow from it.
    pub(crate) fn handle(&mut self, event: Event, now: Moment) {
        let Self { wanted, known } = self;
        let had_picture = wanted.picture();
        // The display driver may resume before the panel, so any event may follow the sleep.
        let is_asleep = matches!(wanted.phase, Phase::Asleep(_));
        if is_asleep {
            known.allow_for_sleep(event.is_request(), now);
        }
        known.forget_failures(event.is_request());

        let mut phase = wanted.phase;
        // What the event says about video, if there is a picture afterwards.
        let mut video = None;
        match event {
            Event::Prepare => {
                wanted.prepared = true;
                wanted.video_may_stop &= !wanted.enabled;
                phase = if is_asleep { Phase::Waking } else { phase };
                // The display driver starts video after `prepare`, even over the bootloader's.
                video = Some(Video::NONE);
            }
            Event::PrepareDone => video = Some(Video::Starting { prepared_at: now }),
            Event::Enable => {
                wanted.enabled = true;
                wanted.video_may_stop = false;
                phase = if is_asleep { Phase::Waking } else { phase };
                video = Some(Video::Running { started_at: now });
                // User space may have blanked the backlight since the driver switched it on.
                known.replace_state(Line::Backlight, LineState::On, LineState::FoundOn);
            }
            Event::Disable => {
                wanted.enabled = false;
                wanted.boot_splash = false;
                // If the backlight went off early, for a suspend or a shutdown, video kept running.
                if let Video::Stopping { disabled_at } = &mut known.video {
                    *disabled_at = now;
                }
            }
            Event::Unprepare => {
                wanted.prepared = false;
                wanted.boot_splash = false;
            }
            Event::AuxBegin => wanted.aux = wanted.is_awake(),
            Event::AuxEnd => wanted.aux = false,
            Event::Set(settings) => wanted.settings = settings,
            Event::SplashUnused if wanted.has_unclaimed_splash() && wanted.is_awake() => {
                wanted.boot_splash = false;
                // Another panel may be using a shared backlight by now.
                known.read_again(Line::Backlight);
            }
            Event::SplashUnused => {}
            Event::PmPrepare => wanted.video_may_stop = true,
            Event::PmSuspend(display) => {
                wanted.video_may_stop = true;
                // The display driver will not bring the bootloader's video back.
                wanted.boot_splash &= display == Display::MayRun;
                phase = Phase::Asleep(display);
            }
            Event::PmRestoreEarly => known.forget_all_lines(now),
            Event::PmResume => {
                phase = Phase::Awake;
                // The PWM was disabled for the sleep, and a disabled PWM may rest at either level.
                known.replace_state(Line::Pwm, LineState::Off, LineState::FoundOff);
            }
            Event::PmComplete => wanted.video_may_stop = false,
            Event::Shutdown(display) => {
                wanted.video_may_stop = true;
                phase = Phase::ShutDown(display);
            }
            Event::Unbind(display) => phase = Phase::Unbound(display),
        }
        if !wanted.is_closed() {
            wanted.phase = phase;
        }

        known.video = match (had_picture, wanted.picture()) {
            (false, false) => known.video,
            (false, true) => video.unwrap_or(Video::Running { started_at: now }),
            (true, true) => video.unwrap_or(known.video),
            (true, false) => Video::Stopping { disabled_at: now },
        };
        known.record_time_passing();
    }
}
