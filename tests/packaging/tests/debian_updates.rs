// SPDX-License-Identifier: GPL-2.0

//! Kernel updates on Debian, with real apt, dpkg and unattended-upgrades, and Debian's own kernels.
//!
//! The board's packages are installed as a foreign architecture, so the module is cross-compiled.

use packaging_tests::{
    debian::{System, RELEASES},
    files::{read, Scratch},
    project::{top, DRIVER},
    run,
};
use std::{collections::BTreeSet, sync::LazyLock};

const DARK: &str = "THE PANEL WILL STAY DARK";
const HELD_BACK: &str = "security fixes are held back";
const BUILDING: &str = "Building the module";
const OTHER_TOOLS: &str = "was built with other tools";

const BREAK_THE_TOOLS: &str = "chmod -x /usr/bin/bindgen";
const AN_HOUR_PASSES: &str = "touch -d '61 minutes ago' /var/lib/panel-auo/attempt";
const UPGRADES: [&str; 3] = [
    "apt -y upgrade",
    "apt-get -y full-upgrade",
    "unattended-upgrade --verbose",
];

/// The default installation.
static INSTALLED: LazyLock<System> = LazyLock::new(|| {
    let system = System::default();
    system.install_packages();
    assert_would_light(&system, &RELEASES.0);
    system
});

/// A new kernel has come, and its module could not be built.
static FAILED: LazyLock<System> = LazyLock::new(|| {
    let system = INSTALLED.fork();
    system.run(BREAK_THE_TOOLS);
    assert_says(
        &system.publish_kernel(),
        &[BUILDING, OTHER_TOOLS, HELD_BACK],
    );
    system
});

/// The cause has gone, and the next `apt update` has built the module.
static BUILT: LazyLock<System> = LazyLock::new(|| {
    let system = FAILED.fork();
    system.run(&format!("chmod +x /usr/bin/bindgen; {AN_HOUR_PASSES}"));
    let messages = system.run("apt-get update || ! cat /var/log/panel-auo-build.log");
    assert_says(&messages, &[BUILDING, "is ready"]);
    assert!(!messages.contains("W: "), "{messages}");
    system
});

#[track_caller]
fn assert_says(messages: &str, parts: &[&str]) {
    for part in parts {
        assert!(messages.contains(part), "no {part:?} in:\n{messages}");
    }
}

fn module(release: &str) -> String {
    format!("/usr/lib/modules/{release}/updates/panel_auo.ko")
}

#[track_caller]
fn assert_initramfs_has_the_module(system: &System, release: &str) {
    let module = module(release);
    let vermagic = system.run(&format!(
        "unmkinitramfs /boot/initrd.img-{release} /tmp/initramfs
        cmp {module} \"$(find /tmp/initramfs -name panel_auo.ko)\"
        rm -r /tmp/initramfs
        modinfo -k {release} -F vermagic panel_auo"
    ));
    assert!(vermagic.starts_with(&format!("{release} ")), "{vermagic}");
}

/// Requires that the next boot starts `release` with its module, and that updates can go on.
#[track_caller]
fn assert_would_light(system: &System, release: &str) {
    let newest = system.run("linux-version list | linux-version sort | tail -n 1");
    assert_eq!(newest.trim(), release);
    assert_initramfs_has_the_module(system, release);
    assert_eq!(system.run("dpkg --audit; apt-get -qq check"), "");
    let status = "dpkg-query -W -f '${db:Status-Abbrev}' linux-image-armmp panel-auo";
    assert_eq!(system.run(status), "ii ii ");
    let depends = system.run("dpkg-query -W -f '${Depends}' linux-image-armmp");
    assert!(depends.contains(release), "{depends}");
}

#[test]
fn every_way_to_upgrade_takes_the_kernel_with_its_module() {
    let (old, new) = &*RELEASES;
    for upgrade in UPGRADES {
        let system = BUILT.fork();
        let messages = system.run(upgrade) + &system.run("apt-get update");
        for unwanted in [DARK, HELD_BACK, BUILDING] {
            assert!(!messages.contains(unwanted), "{messages}");
        }
        assert_would_light(&system, new);

        // The kernel before stays usable, although nothing depends on its module now.
        system.run("apt-mark auto 'panel-auo-modules-*'; apt-get -y autoremove");
        assert_initramfs_has_the_module(&system, old);
    }
}

/// The other tests have a cross compiler, which a board lacks.
#[test]
fn the_builder_brings_all_that_a_native_build_needs() {
    INSTALLED.fork().run(
        "sed 's/@[A-Z_]*@/0/g' /usr/src/panel-auo/packaging/debian/control >/tmp/control
        dpkg-checkbuilddeps -P pkg.panel-auo.kernel /tmp/control",
    );
}

#[test]
fn a_failed_build_names_its_cause() {
    let system = INSTALLED.fork();
    system.run("dpkg --remove --force-depends pahole");
    let cause = "the build failed: dpkg-checkbuilddeps: error: unmet build dependencies: pahole";
    assert_says(&system.publish_kernel(), &[cause]);
}

#[test]
fn after_a_failed_build_the_kernel_waits_and_apt_says_so_each_time() {
    let system = FAILED.fork();
    for upgrade in UPGRADES {
        let messages = system.run(upgrade);
        let notice = match upgrade.starts_with("apt") {
            true => HELD_BACK,
            false => "linux-image-armmp is kept back",
        };
        assert_says(&messages, &[notice]);
        assert_would_light(&system, &RELEASES.0);
    }
    let messages = system.run("apt-get update");
    assert_says(&messages, &[HELD_BACK, "/var/log/panel-auo-build.log"]);
    assert!(!messages.contains(BUILDING), "{messages}");
    system.run("test ! -e /var/cache/panel-auo");
}

#[test]
fn a_signed_rebuild_is_an_upgrade_and_later_builds_need_the_same_key() {
    const KEY: &str = "/etc/panel-auo/module-key.pem";
    let (system, old) = (INSTALLED.fork(), &RELEASES.0);
    let manual = read(&top("Documentation/gpu/panel-auo/debian.rst"));
    let make_key = &manual[manual.find("openssl req").unwrap()..];
    let (make_key, _) = make_key.split_once("openssl x509").unwrap();
    system.run(&format!("cd; {make_key} cp mok.pem {KEY}"));
    let usage = system.run(&format!("openssl x509 -in {KEY} -noout -text"));
    assert_says(&usage, &["1.3.6.1.4.1.2312.16.1.2"]);

    system.run("panel-auo-build && apt -y upgrade");
    let signer = system.run(&format!("modinfo -F signer {}", module(old)));
    assert_eq!(signer, "panel-auo\n");
    assert_would_light(&system, old);

    // With broken tools, the cause of the failure shows how far the build came.
    system.run(BREAK_THE_TOOLS);
    assert_says(&system.publish_kernel(), &[OTHER_TOOLS]);
    for change in [format!("{make_key} cp mok.pem {KEY}"), format!("rm {KEY}")] {
        let messages = system.run(&format!("cd; {change}; {AN_HOUR_PASSES}; apt-get update"));
        assert_says(&messages, &["put the same key", HELD_BACK]);
    }
}

#[test]
fn a_small_board_takes_the_packages_from_a_signed_repository() {
    let (system, (old, new)) = (System::default(), &*RELEASES);
    let index = top("scripts/deb-index.sh");
    run!("cp", index, system.changes()).succeeds();
    let refresh = "APT_KEY=test@example.org /deb-index.sh /srv/deb armmp; gpgconf --kill all";
    system.run(&format!(
        "gpg --batch --passphrase '' --quick-generate-key test@example.org
        mkdir /srv/deb
        cp -r /mnt/{old} /srv/deb
        {refresh}
        echo 'deb [signed-by=/srv/deb/panel-auo.asc] copy:/srv/deb armmp/' >>/etc/apt/sources.list
        apt-get update --error-on=any
        rm /etc/apt/apt.conf.d/no-recommends
        apt-get install -y panel-auo:armhf panel-auo-builder-"
    ));
    assert_says(&system.publish_kernel(), &[HELD_BACK, "make deb"]);

    // Packages for another flavour of kernel are not offered.
    let built = BUILT.changes().join("var/lib/panel-auo").join(new);
    let other = new.replace("-armmp", "-rt-armmp");
    run!(
        "cp",
        "-r",
        built,
        system.changes().join("srv/deb").join(&other)
    )
    .succeeds();
    let messages = system.run(&format!("{refresh}; apt-get update"));
    assert_says(&messages, &[HELD_BACK]);

    system.run(&format!("mv /srv/deb/{other} /srv/deb/{new}; {refresh}"));
    system.run("apt-get update; unattended-upgrade; test ! -e /usr/sbin/panel-auo-build");
    assert_would_light(&system, new);
}

#[test]
fn the_packages_of_0_1_0_are_upgraded() {
    let (system, old) = (System::default(), &RELEASES.0);
    run!("cp", top("tests/debian/0.1.0.sh"), system.changes()).succeeds();
    system.run(&format!("/0.1.0.sh {old}; apt-get install -y /tmp/*.deb"));
    let versions =
        || system.run("dpkg-query -W -f '${Version}\n' 'panel-auo*' | cut -d+ -f1 | uniq");
    assert_eq!(versions(), "0.1.0\n");
    assert_would_light(&system, old);

    system.install_packages();
    assert_eq!(versions(), read(&top(DRIVER).join("VERSION")));
    assert_would_light(&system, old);
    system.run(BREAK_THE_TOOLS);
    assert_says(&system.publish_kernel(), &[BUILDING]);
}

#[test]
fn apt_refuses_a_kernel_by_name_until_its_module_comes_along() {
    let (system, (old, new)) = (BUILT.fork(), &*RELEASES);
    let messages = system.run(&format!("! apt-get install -y linux-image-{new}:armhf"));
    assert_says(
        &messages,
        &["would stay dark", &format!("panel-auo-build {new}")],
    );
    assert_would_light(&system, old);

    system.run(&format!("apt-get install -y panel-auo-modules-{new}:armhf"));
    assert_initramfs_has_the_module(&system, new);
}

#[test]
fn a_kernel_that_dpkg_installs_is_reported_until_it_has_a_module() {
    let (system, new) = (BUILT.fork(), &RELEASES.1);
    let files = format!("/srv/archive/current/linux-[bim]*-{new}_*.deb");
    let with_dpkg = format!("dpkg --install {files}");
    // The refusal must not stop the updates of a system that has such a kernel already.
    let again = format!("apt-get install -y --reinstall linux-image-{new}:armhf");
    for command in [&with_dpkg, "apt-get update", &again] {
        let cure = format!("panel-auo-build {new}");
        assert_says(&system.run(command), &[DARK, &cure]);
    }
    system.run(&format!("apt-get install -y panel-auo-modules-{new}:armhf"));
    assert_initramfs_has_the_module(&system, new);
    let messages = system.run("apt-get update");
    assert!(!messages.contains(DARK), "{messages}");
}

#[test]
fn other_kernels_are_taken_only_if_the_board_would_not_start_them() {
    let system = INSTALLED.fork();
    let install = |package: &str, version: &str| {
        system.run(&format!(
            "mkdir -p /tmp/kernel/DEBIAN
            printf '%s\\n' 'Package: {package}' 'Version: {version}' 'Architecture: armhf' \\
                'Maintainer: Test <test@example.org>' 'Description: Linux' \\
                >/tmp/kernel/DEBIAN/control
            dpkg-deb --build /tmp/kernel
            apt-get install -y /tmp/kernel.deb || echo refused"
        ))
    };
    let older = install("linux-image-6.12.74+deb13+1-armmp", "6.12.74-2");
    assert_says(&older, &["Setting up linux-image-6.12"]);
    let newer = install("linux-image-99.0+deb13-rt-armmp", "99.0-1");
    assert_says(&newer, &["would stay dark", "refused"]);
    let metapackage = install("linux-image-rt-armmp", "99.0-1");
    assert_says(&metapackage, &["panel-auo", "refused"]);
    assert_would_light(&system, &RELEASES.0);
}

#[test]
fn unattended_upgrades_takes_from_backports_only_what_came_from_there() {
    let system = INSTALLED.fork();
    let script = top("tests/debian/other-archives.sh");
    run!("cp", script, system.changes()).succeeds();
    system.run("/other-archives.sh; apt-get update; unattended-upgrade");
    assert_eq!(
        system.run("dpkg-query -W 'from-*'"),
        "from-backports\t3~bpo13+1\nfrom-debian\t2\nfrom-vendor++\t1\n"
    );
}

#[test]
fn a_purge_leaves_nothing_behind_and_frees_the_kernel() {
    let files = |system: &System| {
        let list = system.run(
            "find / -xdev -path /var/cache/apt -prune -o -print
            cat /usr/lib/modules/*/modules.dep
            lsinitramfs /boot/initrd.img-*",
        );
        BTreeSet::from_iter(list.lines().map(String::from))
    };
    let (plain, system) = (System::default(), BUILT.fork());
    plain.publish_kernel();
    system.run("apt-get purge -y --allow-remove-essential 'panel-auo*:armhf' panel-auo-builder");
    system.run("apt-get update --error-on=any");
    let left = &files(&system) - &files(&plain);
    let left = Vec::from_iter(left.iter().filter(|file| file.contains("panel")));
    assert!(left.is_empty(), "{left:#?}");
    let upgrade = system.run("apt-get -s full-upgrade");
    assert_says(&upgrade, &[&format!("Inst linux-image-{}", RELEASES.1)]);
}

/// Armbian's build is not run: the test calls the hook that fills the kernel's package.
#[test]
fn armbians_own_kernel_does_not_replace_one_with_the_driver() {
    const KERNEL: &str = "linux-image-current-sunxi";
    let system = System::default();
    let parts = ["packaging/armbian", "drivers/gpu/drm/panel/auo/VERSION"];
    let checkout = Scratch::copy_of(&top(""), parts);
    run!("cp", "-r", *checkout, system.changes().join("panel-auo")).succeeds();
    system.run(&format!(
        r#"cd /srv
        for version in 1 2 3; do
            mkdir -p $version/DEBIAN
            printf '%s\n' 'Package: {KERNEL}' "Version: $version" 'Architecture: all' \
                'Maintainer: Test <test@example.org>' 'Description: Linux' >$version/DEBIAN/control
        done
        for package_directory in 1 2; do
            package_directory=$package_directory BRANCH=current LINUXFAMILY=sunxi bash -ec '
                enable_extension() {{ :; }}
                . /panel-auo/packaging/armbian/panel-auo.sh
                panel_auo_check_config() {{ :; }}
                pre_package_kernel_image__panel_auo'
            dpkg-deb --build $package_directory
        done
        mkdir armbian && cd armbian
        dpkg-deb --build ../3 .
        apt-ftparchive packages . >Packages
        apt-ftparchive -o APT::FTPArchive::Release::Origin=Armbian release . >../Release
        mv ../Release .
        echo 'deb [trusted=yes] file:/srv/armbian ./' >/etc/apt/sources.list
        apt-get install -y /srv/1.deb"#
    ));
    let version = read(&top(DRIVER).join("VERSION"));
    let notice = format!("has panel-auo {}, so it gets no updates", version.trim());
    assert_says(&system.run("apt-get update"), &[&notice]);

    for (command, expected) in [
        ("true", "1"),
        ("apt-get install -y /srv/2.deb", "2"),
        ("rm /etc/apt/preferences.d/panel-auo-*", "3"),
    ] {
        system.run(&format!("{command}; apt-get -y full-upgrade"));
        let query = format!("dpkg-query -W -f '${{Version}}' {KERNEL}");
        assert_eq!(system.run(&query), expected);
    }
}
