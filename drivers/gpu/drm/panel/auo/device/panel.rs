// SPDX-License-Identifier: GPL-2.0

//! One panel, shared by the display, user space, the PM core and a timer.

use crate::{
    device::power::Power,
    devicetree::config::Config,
    edid::reader,
    kapi::{
        backlight_class,
        connector::Connector,
        device::DeviceLink,
        panel,
        reboot,
        video::{
            Orientation,
            TimingRange, //
        },
        workqueue::reschedule, //
    },
    pins::dimmer::MAX_LEVEL, //
};
use kernel::{
    device::Device,
    new_mutex,
    prelude::*,
    static_lock_class,
    sync::{
        aref::ARef,
        Arc,
        ArcBorrow,
        Mutex, //
    },
    workqueue::{
        self,
        impl_has_delayed_work,
        new_delayed_work,
        DelayedWork,
        WorkItem, //
    },
};

#[pin_data]
pub(crate) struct Panel {
    dev: ARef<Device>,
    pub(crate) config: Config,
    pub(crate) edid: Arc<reader::Reader>,
    has_aux: bool,
    /// Held for whole steps of the sequence, sleeps included.
    #[pin]
    pub(crate) power: Mutex<Power>,
    /// Makes the display controller suspend and shut down first.
    #[pin]
    controller: Mutex<Option<DeviceLink>>,
    /// Runs what [`Power`] has left for later.
    #[pin]
    timer: DelayedWork<Self>,
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self> for Panel { self.timer }
}

impl Panel {
    pub(crate) fn new(
        dev: &Device,
        config: Config,
        mut power: Power,
        edid: Arc<reader::Reader>,
        has_aux: bool,
    ) -> Result<Arc<Self>> {
        // Our own backlight's locks are taken before this one and an external backlight's after
        // it. To lockdep all backlights are alike, so the two cases need a class each.
        let (name, class) = match power.brightness() {
            Some(_) => (c"power, own backlight", static_lock_class!()),
            None => (c"power, external backlight", static_lock_class!()),
        };
        let panel = pin_init!(Self {
            dev: dev.into(),
            config,
            edid,
            has_aux,
            power <- Mutex::new(power, name, class),
            controller <- new_mutex!(None, "controller"),
            timer <- new_delayed_work!("timer"),
        });
        Arc::pin_init(panel, GFP_KERNEL)
    }

    /// Runs a step of the sequence, and sets the timer for anything that it leaves for later.
    pub(crate) fn step<R>(this: ArcBorrow<'_, Self>, step: impl FnOnce(&mut Power) -> R) -> R {
        let mut power = this.power.lock();
        let result = step(&mut power);
        Self::set_timer(this, &power);
        result
    }

    fn set_timer(this: ArcBorrow<'_, Self>, power: &Power) {
        // High priority, because lateness here counts against a datasheet's maximum.
        if let Some(due) = power.due() {
            reschedule(workqueue::system_highpri(), this.into(), due.jiffies_left());
        }
    }

    /// Returns whether the display has had its turn by the time that the panel is suspended or shut
    /// down. If not, as when the panel is its child, the display is left to remove power.
    pub(crate) fn follows_controller(&self) -> bool {
        self.controller.lock().is_some()
    }

    fn follow(&self, controller: &Device) {
        let mut link = self.controller.lock();
        if !link
            .as_ref()
            .is_some_and(|link| link.has_consumer(controller))
        {
            *link = DeviceLink::new(controller, &self.dev);
        }
    }

    fn describe(&self, connector: &Connector) -> Result {
        // The EDID goes first, because it resets the rest.
        let edid = self
            .edid
            .get()
            .map_or(Ok(()), |edid| connector.set_edid(edid));
        connector.set_display_info(&self.config.info).and(edid)
    }
}

impl panel::Operations for Panel {
    fn prepare(this: ArcBorrow<'_, Self>) -> Result {
        Self::step(this, Power::prepare)
    }

    fn enable(this: ArcBorrow<'_, Self>) -> Result {
        Self::step(this, |power| {
            if power.video_started()? {
                reader::Reader::read_powered(&this.edid);
                power.light_up();
            }
            Ok(())
        })
    }

    fn disable(this: ArcBorrow<'_, Self>) {
        Self::step(this, Power::disable);
    }

    fn unprepare(this: ArcBorrow<'_, Self>) {
        Self::step(this, Power::unprepare);
    }

    fn get_modes(this: ArcBorrow<'_, Self>, connector: &Connector) -> usize {
        this.follow(connector.controller());
        if this.has_aux {
            this.edid.read_with(|| Self::step(this, Power::read_edid));
        }

        let mut result = this.describe(connector);
        let mut count: usize = 0;
        while let Some(mode) = this.config.mode(count) {
            // The DRM core merges a board's mode with a built-in one that is the same.
            if let Err(error) = connector.add_mode(&mode, this.config.info.size, count == 0) {
                result = Err(error);
                break;
            }
            count = count.saturating_add(1);
        }
        if let Err(error) = result {
            dev_err!(this.dev, "cannot describe the panel in full: {:?}\n", error);
        }
        count
    }

    fn orientation(&self) -> Orientation {
        self.config.orientation
    }

    fn timing(&self, index: usize) -> Option<TimingRange> {
        let mode = self.config.mode(index)?;
        Some(self.config.model.limits.widen(mode))
    }
}

impl backlight_class::Operations for Panel {
    const MAX_BRIGHTNESS: u8 = MAX_LEVEL;

    fn set_brightness(&self, level: u8) -> Result {
        self.power.lock().set_brightness(level)
    }
}

impl reboot::Listener for Panel {
    fn going_down(&self) {
        self.power.lock().quiesce();
    }
}

impl WorkItem for Panel {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        Self::step(this.as_arc_borrow(), Power::run_if_due);
    }
}
