// SPDX-License-Identifier: GPL-2.0

//! Everything that lasts from probe to unbind.

use crate::{
    datasheet::model::{
        Link,
        Model, //
    },
    device::{
        attributes,
        panel::Panel,
        power::Power, //
    },
    devicetree::{
        config::Config,
        node::Node,
        wiring::Wiring, //
    },
    edid::reader,
    kapi::{
        attribute::{
            debugfs,
            sysfs, //
        },
        backlight_class,
        device::probe_error,
        dp_aux::Channel,
        panel::{
            self,
            ConnectorType, //
        },
        pm,
        reboot,
        time::Moment,
        workqueue::cancel_sync, //
    },
    pins::features::Feature, //
};
use kernel::{
    device::{
        Bound,
        Device, //
    },
    prelude::*,
    sync::Arc, //
};

/// Turns the panel off for good when dropped, and leaves no work queued.
struct Active(Arc<Panel>);

impl Drop for Active {
    fn drop(&mut self) {
        // A closed panel queues nothing more, whatever is asked of it.
        self.0.power.lock().close();
        cancel_sync(&self.0);
        cancel_sync(&self.0.edid);
    }
}

/// A bound panel. Unbinding drops the fields in order, so the panel goes off first.
pub(crate) struct BoundPanel {
    panel: Active,
    _drm_panel: panel::Registration<Panel>,
    _backlight: Option<backlight_class::Registration<Panel>>,
    _dcr: Option<sysfs::File<Panel>>,
    _debugfs: debugfs::Dir<Panel, 2>,
    _reboot: reboot::Registration<Panel>,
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

        let has_aux = aux.is_some();
        let Wiring { pins, ddc } = Wiring::get(node, model, aux)?;
        let config = Config::read(node, model)?;
        let edid =
            reader::Reader::new(dev, model, ddc).map_err(failed("allocate the EDID reader"))?;
        let panel = Panel::new(dev, config, Power::new(dev, model, pins), edid, has_aux)
            .map_err(failed("allocate the panel"))?;

        // From here on, a failure turns the panel off by its sequence.
        let active = Active(panel.clone());
        let is_powered = Panel::step(panel.as_arc_borrow(), Power::adopt)?;

        // Waiting for the EDID costs nothing while VDD has to stay off anyway.
        let spare_time = if is_powered {
            0
        } else {
            model.sequence.vdd_off_time / 2
        };
        reader::Reader::read_early(&panel.edid, Moment::now().plus_ms(spare_time));

        let brightness = panel.power.lock().brightness();
        let backlight = brightness
            .map(|level| backlight_class::Registration::new(dev, panel.clone(), level))
            .transpose()
            .map_err(failed("register the backlight"))?;
        let dcr = is_wired(&panel, Feature::Dcr)
            .then(|| sysfs::File::new(dev, &attributes::DCR, panel.clone()))
            .transpose()
            .map_err(failed("create the dcr attribute"))?;
        let self_test = is_wired(&panel, Feature::SelfTest).then_some(&attributes::SELF_TEST);
        let debugfs = debugfs::Dir::new(dev, [Some(&attributes::STATUS), self_test], &panel)
            .map_err(failed("create the debugfs files"))?;
        let reboot =
            reboot::Registration::new(panel.clone()).map_err(failed("register for reboots"))?;

        let connector = match model.link {
            Link::Lvds | Link::DualLvds => ConnectorType::Lvds,
            Link::Edp { .. } => ConnectorType::Edp,
        };
        let drm_panel = panel::Registration::new(dev, connector, panel)
            .map_err(failed("register the panel"))?;

        Ok(Self {
            panel: active,
            _drm_panel: drm_panel,
            _backlight: backlight,
            _dcr: dcr,
            _debugfs: debugfs,
            _reboot: reboot,
        })
    }

    fn step(&self, step: fn(&mut Power)) {
        Panel::step(self.panel.0.as_arc_borrow(), step);
    }
}

fn is_wired(panel: &Panel, feature: Feature) -> bool {
    panel.power.lock().feature(feature).is_some()
}

/// A display that turns the panel off itself leaves these nothing to do. They keep the sequence
/// legal for one that only stops its video.
impl pm::Operations for BoundPanel {
    fn prepare(&self) {
        self.step(Power::quiesce);
    }

    fn suspend(&self) {
        if self.panel.0.follows_controller() {
            self.step(Power::power_down);
        }
    }

    fn resume(&self) {
        self.step(Power::resume);
    }

    fn complete(&self) {
        self.step(Power::wake);
    }

    fn shutdown(&self) {
        if self.panel.0.follows_controller() {
            self.step(Power::close);
        }
        // The firmware may power the panel as soon as it starts.
        self.step(|power| power.wait_out_off_time());
    }
}
