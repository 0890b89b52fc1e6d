// SPDX-License-Identifier: GPL-2.0

//! Everything that lasts from probe to unbind.

use super::{
    attributes,
    panel::Panel,
    runner::Runner, //
};
use crate::{
    datasheet::model::{
        Link,
        Model, //
    },
    devicetree::{
        config::Config,
        node::Node,
        wiring::{
            Wiring,
            POWER, //
        },
    },
    edid::reader::Reader,
    kapi::{
        backlight,
        driver_core::{
            attribute::{
                debugfs,
                sysfs, //
            },
            device::{
                is_deleted,
                probe_error, //
            },
            fwnode, //
        },
        drm::{
            dp_aux::Channel,
            panel::{
                self,
                ConnectorType, //
            }, //
        },
        pm::notifier,
        thread::Thread, //
    },
    sequence::{
        event::{
            Display,
            Event, //
        },
        line::Line, //
    },
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::Arc, //
};

/// Darkens the panel permanently when dropped, and leaves nothing running.
struct Active {
    panel: Arc<Panel>,
    _timer: Thread<Panel>,
}

impl Drop for Active {
    fn drop(&mut self) {
        let _ = self
            .panel
            .handle(Event::Unbind(display_at_unbind(&self.panel)));
        if let Some(dimmer) = self.panel.runner.lock().pins.dimmer() {
            dimmer.release();
        }
    }
}

/// Video runs on, unless the panel goes with its eDP controller. VDD also has to go off, as if
/// video had stopped, if the panel goes with its regulator.
fn display_at_unbind(panel: &Panel) -> Display {
    let is_on_aux_bus = panel.aux_waits_for_hpd.is_some();
    let node = panel.dev.fwnode();
    let regulator = node.and_then(|node| fwnode::reference(node, POWER).ok());
    if (is_on_aux_bus && is_deleted(&panel.dev)) || regulator.is_some_and(fwnode::is_being_unbound)
    {
        Display::Stopped
    } else {
        Display::MayRun
    }
}

/// A bound panel. Unbinding drops the fields in order, so the backlight goes off first.
pub(crate) struct BoundPanel {
    active: Active,
    pub(super) drm_panel: panel::Registration<Panel>,
    _backlight: Option<backlight::class::Registration<Panel>>,
    _dcr: Option<sysfs::File<Panel>>,
    _debugfs: debugfs::Dir<Panel, 2>,
    _notifier: notifier::Registration<Panel>,
}

impl BoundPanel {
    pub(crate) fn new(
        dev: &Device<Bound>,
        model: Option<&'static Model>,
        aux: Option<Channel>,
    ) -> Result<Self> {
        let (Some(model), Some(fwnode)) = (model, dev.fwnode()) else {
            return Err(probe_error(
                dev,
                ENODEV,
                fmt!("no compatible names a model"),
            ));
        };
        let node = &Node { dev, fwnode };
        let failed = |step: &'static str| {
            move |error| probe_error(dev, error, fmt!("cannot {}: {:?}", step, error))
        };

        let is_on_aux_bus = aux.is_some();
        let Wiring { mut pins, ddc } = Wiring::get(node, model, aux)?;
        let config = Config::read(node, model)?;
        let edid = Reader::new(dev, model, ddc);

        let has_dcr = pins.output(Line::Dcr).is_ok();
        let has_self_test = pins.output(Line::SelfTest).is_ok();
        let brightness = pins.dimmer().map(|dimmer| dimmer.brightness);
        let runner = Runner::new(dev, model, pins).map_err(failed("allocate the runner"))?;
        let panel = Panel::new(dev, config, runner, edid).map_err(failed("allocate the panel"))?;
        let timer =
            Thread::spawn(c"panel_auo", panel.clone()).map_err(failed("start the timer"))?;

        // From here on, a failure darkens the panel by its sequence.
        let active = Active {
            panel: panel.clone(),
            _timer: timer,
        };
        // A pin that fails now has been logged, and may work by the time of the first modeset.
        let _ = panel.with_runner(Runner::run);

        let backlight = brightness
            .map(|brightness| backlight::class::Registration::new(dev, panel.clone(), brightness))
            .transpose()
            .map_err(failed("register the backlight"))?;
        let dcr = has_dcr
            .then(|| sysfs::File::new(dev, &attributes::DCR, panel.clone()))
            .transpose()
            .map_err(failed("create the dcr attribute"))?;
        let self_test = has_self_test.then_some(&attributes::SELF_TEST);
        let debugfs = debugfs::Dir::new(dev, [Some(&attributes::STATUS), self_test], &panel)
            .map_err(failed("create the debugfs files"))?;
        let notifier =
            notifier::Registration::new(panel.clone()).map_err(failed("register for reboots"))?;

        // Some eDP controllers power their AUX channel only for the probe, and read the DPCD then.
        // With others AUX does not work yet, so a failure does not count.
        if is_on_aux_bus {
            panel.wake_aux(|edid, aux| drop(edid.read(aux)));
        }

        let connector = match model.link {
            Link::Lvds | Link::DualLvds => ConnectorType::Lvds,
            Link::Edp { .. } => ConnectorType::Edp,
        };
        let drm_panel = panel::Registration::new(dev, connector, panel)
            .map_err(failed("register the panel"))?;

        Ok(Self {
            active,
            drm_panel,
            _backlight: backlight,
            _dcr: dcr,
            _debugfs: debugfs,
            _notifier: notifier,
        })
    }

    pub(super) fn panel(&self) -> &Panel {
        &self.active.panel
    }
}
