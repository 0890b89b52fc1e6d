// SPDX-License-Identifier: GPL-2.0

//! A running board.

use crate::{
    kernel_log::KernelLog, product, qemu::Qemu, Board, Capture, Connector, Controller, Panel, Pin,
    Screenshot, Step,
};
use std::{collections::BTreeMap, mem, thread};

const TRACING: &str = "/sys/kernel/tracing";
const KMEMLEAK: &str = "/sys/kernel/debug/kmemleak";

/// Returns what a new kernel does before any test.
fn set_up(board: &Board) -> Vec<Step> {
    let (pwm, polled) = (board.pins.gpio(Pin::Pwm), board.pins.gpio(Pin::HpdInput));
    let filter = format!("gpio != {pwm} && gpio != {polled}");
    let tracing = |file, text: &str| Step::Write(format!("{TRACING}/{file}"), text.to_owned());
    vec![
        // Libraries, which drive nothing.
        Step::Shell("modprobe -a drm_display_helper drm_dma_helper drm_dp_aux_bus".to_owned()),
        tracing("buffer_size_kb", "4096"),
        tracing("events/gpio/gpio_value/filter", &filter),
        tracing("set_event", "gpio_value pwm_apply"),
        Step::KernelLog,
    ]
}

/// A booted [`Board`].
///
/// The guest's clock races ahead while it waits for the host. So methods that return `&mut Self`
/// only queue a step, and all queued steps run back to back when a result is next asked for.
pub struct Guest {
    board: Board,
    qemu: Qemu,
    queue: Vec<Step>,
    log: KernelLog,
    trace: String,
    is_running: bool,
}

impl Guest {
    pub(crate) fn boot(board: &Board) -> Self {
        // This may wait for another test's kernel. A started guest would spin meanwhile.
        let queue = board.kernel.fetch_our_modules(board.driver.as_deref());
        Self {
            board: board.clone(),
            qemu: Qemu::start(board, &set_up(board)),
            queue,
            log: KernelLog::default(),
            trace: String::new(),
            is_running: true,
        }
    }

    /// Queues a step.
    pub fn step(&mut self, step: Step) -> &mut Self {
        self.queue.push(step);
        self
    }

    /// Queues a shell script, which must succeed.
    pub fn sh(&mut self, script: &str) -> &mut Self {
        self.step(Step::Shell(script.to_owned()))
    }

    /// Queues a write to a file.
    pub fn write(&mut self, path: &str, value: impl ToString) -> &mut Self {
        self.step(Step::Write(path.to_owned(), value.to_string()))
    }

    /// Queues a write to one of the rig's controls, such as `pins/fail_high`.
    pub fn rig(&mut self, control: &str, value: u32) -> &mut Self {
        self.write(&format!("/sys/kernel/debug/rig-{control}"), value)
    }

    /// Queues a sleep.
    pub fn sleep(&mut self, millis: u64) -> &mut Self {
        self.step(Step::Sleep(millis))
    }

    /// Queues a sleep long enough for any panel to lose power.
    pub fn settle(&mut self) -> &mut Self {
        self.sleep(2000)
    }

    /// Queues a note in the trace, for [`Capture::marks`].
    pub fn mark(&mut self, text: &str) -> &mut Self {
        self.write(&format!("{TRACING}/trace_marker"), text)
    }

    /// Queues a suspend of the devices that lasts `seconds`.
    pub fn suspend(&mut self, seconds: u32) -> &mut Self {
        self.write("/sys/module/suspend/parameters/pm_test_delay", seconds);
        self.write("/sys/power/pm_test", "devices")
            .write("/sys/power/state", "freeze")
    }

    /// Queues loading every driver that the device tree asks for.
    pub fn load_drivers(&mut self) -> &mut Self {
        self.step(Step::Coldplug)
    }

    /// Queues opening the first card.
    pub fn open(&mut self) -> &mut Self {
        self.step(Step::Open(0))
    }

    /// Queues closing the card.
    pub fn close(&mut self) -> &mut Self {
        self.step(Step::Close)
    }

    /// Queues setting the preferred mode.
    pub fn modeset(&mut self) -> &mut Self {
        self.step(Step::Modeset(0))
    }

    /// Queues turning the display off.
    pub fn blank(&mut self) -> &mut Self {
        self.step(Step::Blank)
    }

    /// Queues turning the display on again.
    pub fn unblank(&mut self) -> &mut Self {
        self.step(Step::Unblank)
    }

    /// Queues two whole power cycles, the second as early as the driver allows.
    pub fn cycle_twice(&mut self) -> &mut Self {
        let past_power_off_delay = self.board.panel.video_off_to_vdd_off as u64;
        self.modeset().sleep(50).blank().sleep(past_power_off_delay);
        self.unblank().sleep(50).blank().settle()
    }

    /// Queues unbinding the panel from the driver.
    pub fn unbind(&mut self) -> &mut Self {
        self.step(self.panel_binding("unbind"))
    }

    /// Queues binding the panel to the driver.
    pub fn bind(&mut self) -> &mut Self {
        self.step(self.panel_binding("bind"))
    }

    /// Returns the step that writes the panel's name to the driver's `bind` or `unbind`.
    pub fn panel_binding(&self, file: &str) -> Step {
        Step::Write(
            format!("/sys/bus/{}/drivers/panel_auo/{file}", self.bus()),
            self.device().to_owned(),
        )
    }

    /// Queues unbinding the display controller, and any encoder, so that they let go of the panel.
    pub fn unbind_display(&mut self) -> &mut Self {
        for device in self.display_devices() {
            self.sh(&format!(
                "driver=/sys/bus/platform/devices/{device}/driver
                [ ! -e $driver ] || echo {device} >$driver/unbind"
            ));
        }
        self
    }

    /// Queues the reverse.
    pub fn bind_display(&mut self) -> &mut Self {
        for device in self.display_devices().iter().rev() {
            self.write("/sys/bus/platform/drivers_probe", device);
        }
        self
    }

    /// Returns the names of the display controller and of any encoder.
    pub fn display_devices(&self) -> &'static [&'static str] {
        match (self.board.controller, self.board.aux_bus) {
            (Controller::Lcdif, _) => &["21c8000.lcdif", "source"],
            (_, true) => &["display", "source"],
            (_, false) => &["display"],
        }
    }

    /// Returns how many times the regulator `name` is enabled.
    pub fn regulator_users(&mut self, name: &str) -> u32 {
        self.read(&format!("/sys/kernel/debug/regulator/{name}/use_count"))
            .parse()
            .unwrap()
    }

    /// Returns the name of the panel's bus.
    pub fn bus(&self) -> &'static str {
        match self.board.aux_bus {
            true => "dp-aux",
            false => "platform",
        }
    }

    /// Returns the path of the panel's `dcr` attribute.
    pub fn dcr_file(&self) -> String {
        format!("/sys/bus/{}/devices/{}/dcr", self.bus(), self.device())
    }

    /// Returns the name of the panel's device.
    pub fn device(&self) -> &'static str {
        if self.board.aux_bus {
            "aux-source"
        } else {
            "panel"
        }
    }

    /// Returns the path of a file of the built-in LED driver's backlight.
    pub fn backlight_file(&self, file: &str) -> String {
        format!("/sys/class/backlight/{}/{file}", self.device())
    }

    /// Returns the path of one of the driver's debugfs files.
    pub fn debugfs(&self, file: &str) -> String {
        format!("/sys/kernel/debug/panel_auo-{}/{file}", self.device())
    }

    /// Queues setting the level of the built-in LED driver's backlight.
    pub fn brightness(&mut self, level: u32) -> &mut Self {
        self.write(&self.backlight_file("brightness"), level)
    }

    /// Runs the queued steps, and returns the output of the last or why one failed.
    pub fn try_run(&mut self) -> Result<String, String> {
        let reply = self.qemu.request(&mem::take(&mut self.queue));
        reply.expect("the guest has stopped")
    }

    /// Runs the queued steps, and returns the output of the last.
    pub fn run(&mut self) -> String {
        self.try_run().unwrap_or_else(|error| panic!("{error}"))
    }

    /// Returns a file's text, trimmed.
    pub fn read(&mut self, path: &str) -> String {
        self.step(Step::Read(path.to_owned()))
            .run()
            .trim()
            .to_owned()
    }

    /// Returns a file of `key: value` lines. A repeated key's values are joined with newlines.
    pub fn read_fields(&mut self, path: &str) -> BTreeMap<String, String> {
        let mut fields: BTreeMap<String, String> = BTreeMap::new();
        for (key, value) in self
            .read(path)
            .lines()
            .filter_map(|line| line.split_once(':'))
        {
            fields
                .entry(key.to_owned())
                .and_modify(|values| *values += &format!("\n{}", value.trim()))
                .or_insert_with(|| value.trim().to_owned());
        }
        fields
    }

    /// Returns what the driver's debugfs file says.
    pub fn status(&mut self) -> BTreeMap<String, String> {
        self.read_fields(&self.debugfs("status"))
    }

    /// Returns one of the rig's counters, such as `source/reads`.
    pub fn rig_value(&mut self, file: &str) -> u32 {
        self.read(&format!("/sys/kernel/debug/rig-{file}"))
            .parse()
            .unwrap()
    }

    /// Returns what the rig's display sees of its connector from inside the kernel.
    pub fn display_info(&mut self) -> BTreeMap<String, String> {
        assert_ne!(self.board.controller, Controller::Lcdif);
        self.step(Step::Probe)
            .read_fields("/sys/kernel/debug/rig-display/info")
    }

    /// Probes the connector.
    pub fn connector(&mut self) -> Connector {
        serde_json::from_str(&self.step(Step::Probe).run()).unwrap()
    }

    /// Returns whether the driver is bound to the panel.
    pub fn is_bound(&mut self) -> bool {
        let device = self.device();
        let script = format!("readlink /sys/bus/*/devices/{device}/driver || true");
        self.sh(&script).run().trim().ends_with("/panel_auo")
    }

    /// Returns the panel that is connected.
    pub fn panel(&self) -> &'static Panel {
        self.board.panel
    }

    /// Returns the connector as `modetest` lists it, without its properties.
    pub fn list_connector(&mut self) -> String {
        let card = self.board.card();
        self.sh(&format!("modetest -M {card} -c | sed '/props:/,$d'"))
            .run()
    }

    /// Has `modetest` show its colour bars, takes a screenshot, and ends `modetest`.
    pub fn show_colour_bars(&mut self) -> Screenshot {
        self.try_colour_bars()
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// The same, for a board that may have no mode.
    pub(crate) fn try_colour_bars(&mut self) -> Result<Screenshot, String> {
        let card = self.board.card();
        self.sh(&format!(
            "mkfifo /tmp/keys
            connector=$(ls /sys/class/drm | grep -Eom1 '(LVDS|eDP|DPI)-1')
            modetest -M {card} -s $connector:#0 <>/tmp/keys >/tmp/modetest 2>&1 &
            sleep 3
            pidof modetest || {{ cat /tmp/modetest >&2; false; }}"
        ))
        .try_run()?;
        let screenshot = self.screenshot();
        self.sh("echo >/tmp/keys; rm /tmp/keys").settle();
        Ok(screenshot)
    }

    /// Runs the queued steps, and takes a screenshot.
    pub fn screenshot(&mut self) -> Screenshot {
        self.run();
        if self.board.controller != Controller::Rig {
            return self.qemu.screenshot();
        }
        let state = self.sh("cat /sys/kernel/debug/dri/*/state").run();
        Screenshot::of_plane(&state, |address, size| self.qemu.memory(address, size))
    }

    /// Returns the trace events since the last call, and forgets them.
    pub fn drain_trace(&mut self) -> String {
        self.step(Step::Drain(format!("{TRACING}/trace"))).run()
    }

    /// Returns all that the pins have done.
    pub fn capture(&mut self) -> Capture {
        let events = self.drain_trace();
        self.trace += &events;
        Capture::new(&self.board, self.trace.clone())
    }

    /// Runs `command` to stop the guest, and returns all that the pins have done.
    ///
    /// The console is the only place where the last events can be seen, so the board needs
    /// `tp_printk loglevel=8`.
    pub fn stop(mut self, command: &str) -> Capture {
        self.sh(command);
        let reply = self.qemu.request(&mem::take(&mut self.queue));
        assert_eq!(reply, None, "the guest did not stop");
        self.is_running = false;
        Capture::new(&self.board, self.qemu.console())
    }

    /// Runs `step`, which starts a new kernel, and goes on in that as if it had just booted.
    pub fn restart(&mut self, step: Step) -> &mut Self {
        self.step(step).run();
        self.queue = set_up(&self.board);
        let driver = self.board.driver.as_deref();
        self.queue
            .extend(self.board.kernel.fetch_our_modules(driver));
        self
    }

    /// Returns all that the pins have done under every kernel that ran, for a board that is
    /// [`product::restarting`].
    pub fn capture_console(&mut self) -> Capture {
        // The console has a thread of its own.
        self.sleep(100).run();
        Capture::new(&self.board, product::on_one_clock(&self.qemu.console()))
    }

    /// Returns and accounts for the kernel's warnings that have all of `words`.
    pub fn messages(&mut self, words: &[&str]) -> Vec<String> {
        let new = self.step(Step::KernelLog).run();
        self.log.extend(&new);
        self.log.take(words)
    }

    /// Asserts that the driver has logged exactly one message with all of `words`.
    #[track_caller]
    pub fn expect_message(&mut self, words: &[&str]) {
        let found = self.messages(&[words, &["] panel_auo "]].concat());
        let others = self.log.unexplained();
        assert_eq!(
            found.len(),
            1,
            "{words:?}: found {found:#?} and {others:#?}"
        );
    }

    /// Accepts any number of warnings with `text`, for those that other drivers log.
    #[track_caller]
    pub fn tolerate(&mut self, text: &'static str) -> &mut Self {
        self.log.tolerate(text);
        self
    }

    /// Accepts all the lines of any `WARN()` that has `text` in one of them.
    #[track_caller]
    pub fn tolerate_backtrace(&mut self, text: &'static str) -> &mut Self {
        self.log.tolerate_backtrace(text);
        self
    }

    /// Returns kmemleak's report, which is empty if no memory has leaked.
    ///
    /// kmemleak reports an unreferenced object only if it is five seconds old, and has the checksum
    /// that an earlier scan recorded. A scan that a signal interrupts skips the slow search for
    /// pointers, reports nothing, and records every object's checksum. So only the second scan has
    /// to be complete. A signal that comes too early just leaves the first scan complete too.
    pub fn leaks(&mut self) -> String {
        self.sleep(5100).sh(&format!(
            "trap : USR1
            (usleep 1000; kill -USR1 $$) &
            echo scan >{KMEMLEAK}
            wait || true"
        ));
        self.write(KMEMLEAK, "scan").read(KMEMLEAK)
    }

    /// Asserts that the kernel has logged nothing unexpected, and that its checkers found nothing.
    #[track_caller]
    pub fn check_health(&mut self) {
        if self.board.kernel.has_checkers() {
            assert_eq!(self.leaks(), "");
            assert_eq!(self.read_fields("/proc/lockdep_stats")[" debug_locks"], "1");
        }
        self.messages(&["\n"]);
        let unexplained = self.log.unexplained();
        assert!(unexplained.is_empty(), "the kernel logged {unexplained:#?}");
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        if self.is_running && !thread::panicking() {
            self.check_health();
        }
    }
}
