// SPDX-License-Identifier: GPL-2.0

//! The Debian packages on a whole Debian system. `tests/debian/packages.sh` builds them first.

use boot_tests::{datasheet::B101EW05, debian::System, mainline, Backlight, Board, GUEST_TIME};
use packaging_tests::debian::{prepared, System as Chroot, RELEASES};
use std::{collections::HashSet, sync::LazyLock};

const WARNING: &str = "THE PANEL WILL STAY DARK";
const WAIT_UNTIL_LIT: &str = "timeout 60 sh -c '
    until grep -sx \"state: *lit\" /sys/kernel/debug/panel_auo-panel/status; do sleep 1; done'";
/// The emulator is too slow for `panel-auo-builder`.
const INSTALL: &str = "apt-get install -y $(ls /srv/packages/*.deb | grep -v builder)";
const DRIVER: &str = "basename $(readlink /sys/bus/platform/devices/panel/driver)";
/// Leaves out logs and caches, and the rest of the initramfs, which depends on the running drivers.
const FILES: &str = "find / -xdev | grep -v '^/var/\\(log\\|cache\\)/' | sort
    cat /usr/lib/modules/*/modules.dep
    lsinitramfs /initrd.img | grep panel || true";

struct Installation {
    before: System,
    files_before: String,
    after: System,
}

static INSTALLATION: LazyLock<Installation> = LazyLock::new(|| {
    let (old, new) = &*RELEASES;
    let before = System::new(&without_systemd(), old);
    before.provide(&prepared("debian"));
    let add_display_drivers = format!(
        "cp -r debian/{old} /srv/packages
        for release in {old} {new}; do
            install -D -m 644 -t /usr/lib/modules/$release/extra debian/display/$release/*.ko
        done
        depmod
        update-initramfs -u"
    );
    let steps = [&add_display_drivers, "apt-get -s full-upgrade", FILES];
    let [_, upgrade, files_before] = before.boot(&without_systemd(), steps);
    // Without the packages, apt would take the newer kernel.
    assert!(
        upgrade.contains(&format!("Inst linux-image-{new}")),
        "{upgrade}"
    );

    let after = before.fork();
    let [messages] = after.boot(&without_systemd(), [INSTALL]);
    assert!(!messages.contains(WARNING), "{messages}");
    Installation {
        before,
        files_before,
        after,
    }
});

fn board() -> Board {
    // Debian's kernels have no `pwm-gpio`.
    let board = Board::new(&B101EW05).backlight(Backlight::Absent).dts(
        r#"/ { backlight: backlight { compatible = "gpio-backlight"; gpios = GPIO(Backlight); }; };
        &panel { backlight = <&backlight>; };"#,
    );
    // The intervals and the timeouts, systemd's included, must not depend on the host's speed.
    let qemu_arguments = GUEST_TIME.map(str::to_owned).into();
    Board {
        qemu_arguments,
        ..board
    }
}

/// For boots that only manage packages. Starting systemd takes minutes in the guest.
fn without_systemd() -> Board {
    let command_line =
        "init=/bin/sh -- -c \"mount -t tmpfs tmp /tmp; exec /usr/local/sbin/run-steps.sh\"";
    Board {
        command_line,
        // These boots measure no intervals, and run faster on the host's clock.
        qemu_arguments: Vec::new(),
        ..board()
    }
}

/// Boots `system`, and returns the kernel's release.
#[track_caller]
fn assert_lights_from_the_initramfs(system: &System) -> String {
    let steps = [
        "grep '^panel_auo ' /run/modules-of-initramfs",
        WAIT_UNTIL_LIT,
        "panel-check --on-board --strict",
        "dmesg | grep 'panel_auo panel\\|cut here' || true",
        "uname -r",
    ];
    let [_, _, report, warnings, release] = system.boot(&board(), steps);
    assert!(report.contains("video-to-light"), "{report}");
    assert_eq!(warnings, "");
    release.trim().to_owned()
}

#[test]
fn the_console_lights_the_panel_and_panel_check_passes() {
    let release = assert_lights_from_the_initramfs(&INSTALLATION.after.fork());
    assert_eq!(release, RELEASES.0);
}

#[test]
fn udev_loads_the_module_from_the_disk_ahead_of_panel_lvds() {
    let system = INSTALLATION.after.fork();
    system.use_initramfs_of(&INSTALLATION.before);
    let board = mainline::panel_lvds(board());
    let board = board.panel_has(r#"compatible = "auo,b101ew05", "panel-lvds";"#);
    let load_panel_lvds = |options| {
        format!(
            "for module in mxsfb lvds_codec panel_lvds panel_auo; do
                for device in /sys/module/$module/drivers/*/*/driver; do
                    [ ! -e $device ] || basename $(dirname $device) >$device/unbind
                done
            done
            echo 0 | tee /sys/class/vtconsole/*/bind >/dev/null || true
            rmmod panel_lvds panel_auo
            modprobe {options} panel_lvds
            {DRIVER}"
        )
    };
    let steps = [
        "! grep panel_auo /run/modules-of-initramfs",
        WAIT_UNTIL_LIT,
        &load_panel_lvds(""),
        &load_panel_lvds("--config /dev/null"),
    ];
    let [_, _, with_our_settings, without] = system.boot(&board, steps);
    assert_eq!(with_our_settings.lines().last(), Some("panel_auo"));
    assert_eq!(without.lines().last(), Some("panel-lvds"));
}

/// The builder runs in a chroot, and the guest gets the repository that it has filled.
#[test]
fn apt_upgrade_waits_for_the_builders_module_and_the_new_kernel_lights_the_panel() {
    let builder = Chroot::default();
    builder.install_packages();
    let messages = builder.publish_kernel();
    assert!(messages.contains("is ready"), "{messages}");

    let (system, new) = (INSTALLATION.after.fork(), &RELEASES.1);
    for path in [
        "var/lib/panel-auo",
        "etc/apt/sources.list.d/panel-auo-builder.sources",
    ] {
        system.provide(&builder.changes().join(path));
    }
    let steps = [
        "apt -y upgrade",
        "ls /boot",
        "cp -r panel-auo /var/lib; cp *.sources /etc/apt/sources.list.d",
        "apt update; apt -y upgrade",
    ];
    let [_, held_back, _, messages] = system.boot(&without_systemd(), steps);
    assert!(!held_back.contains(new), "{held_back}");
    assert!(!messages.contains(WARNING), "{messages}");
    assert_eq!(assert_lights_from_the_initramfs(&system), *new);
}

/// Secure Boot puts Debian's kernels into this mode.
#[test]
fn a_locked_down_kernel_refuses_the_module_and_the_package_says_so() {
    let lock_down = "mount -t securityfs security /sys/kernel/security
        rmmod panel_auo
        echo integrity >/sys/kernel/security/lockdown";
    let configure = format!("dpkg-reconfigure panel-auo-modules-{}", RELEASES.0);
    let steps = [lock_down, "! modprobe panel_auo", "dmesg", &configure];
    let [_, _, log, messages] = INSTALLATION.after.fork().boot(&without_systemd(), steps);
    assert!(
        log.contains("modprobe: unsigned module loading is restricted"),
        "{log}"
    );
    assert!(
        messages.contains(WARNING) && messages.contains("MODULE_KEY="),
        "{messages}"
    );
}

#[test]
fn dracut_takes_the_module_too() {
    // A whole initramfs would take dracut a quarter of an hour in the guest.
    let steps = [
        "apt-get install -y dracut-core; dracut --modules base --no-compress /tmp/initramfs",
        "lsinitrd /tmp/initramfs",
    ];
    let [_, files] = INSTALLATION.after.fork().boot(&without_systemd(), steps);
    assert!(
        files.contains("dracut") && files.contains("/panel_auo.ko"),
        "{files}"
    );
}

#[test]
fn removing_the_packages_leaves_nothing_behind() {
    let purge = "apt-get purge -y --allow-remove-essential 'panel-auo*' panel-check";
    let [installed, _, removed] = INSTALLATION
        .after
        .fork()
        .boot(&without_systemd(), [FILES, purge, FILES]);
    let added = |files: &str| -> Vec<String> {
        let before = HashSet::<&str>::from_iter(INSTALLATION.files_before.lines());
        files
            .lines()
            .filter(|file| !before.contains(file))
            .map(str::to_owned)
            .collect()
    };
    let installed = added(&installed);
    for file in [
        "/usr/share/man/man1/panel-check.1.gz",
        "/usr/share/bash-completion/completions/panel-check",
    ] {
        assert!(installed.iter().any(|it| it == file), "{installed:#?}");
    }
    assert_eq!(added(&removed), [""; 0]);
}
