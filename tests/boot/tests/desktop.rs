// SPDX-License-Identifier: GPL-2.0

//! Debian's Weston and `brightnessctl`, on the LCDIF under a real-time kernel.

use boot_tests::{datasheet::*, script, Backlight, Board, Guest, Kernel, Pin, Step};

const BACKGROUND: [u8; 3] = [0, 0, 255];
const TOP_BAR: [u8; 3] = [255, 0, 0];

const KEY: &str = r#"/ { keys {
    compatible = "gpio-keys";
    key { gpios = <&gpio2 0 0>; linux,code = <28>; };
}; };"#;

fn board() -> Board {
    let mut board = Board::new(&B101EW05).kernel(Kernel::RealTime).dts(KEY);
    board.qemu_arguments = vec!["-m".to_owned(), "256M".to_owned()];
    board.backlight(Backlight::BUILT_IN)
}

fn install(board: &Board) -> Guest {
    let archive = script("tests/boot/desktop.sh", &[]);
    let mut guest = board.boot();
    guest
        .step(Step::Fetch(archive, "/tmp/desktop.tar".into()))
        .sh("tar -xf /tmp/desktop.tar -C /; rm /tmp/desktop.tar")
        .load_drivers();
    guest
}

/// Starts Weston, which blanks after `idle_seconds` unless that is 0, and waits for its desktop.
fn start_weston(guest: &mut Guest, idle_seconds: u32) -> &mut Guest {
    let settings = format!(
        "[core]\nidle-time={idle_seconds}\n\
         [shell]\nbackground-color=0xff0000ff\npanel-color=0xffff0000\nclock-format=none\n\
         locking=false\nstartup-animation=none\n\
         [input-method]\npath=\n"
    );
    guest.write("/tmp/weston.ini", settings).sh(r"
        # What udev would have noted of the key.
        mkdir -p /run/udev/data
        printf 'I:1\nE:ID_INPUT=1\nE:ID_INPUT_KEY=1\n' >/run/udev/data/c13:64
        mkdir -m 700 /run/user
        XDG_RUNTIME_DIR=/run/user LIBSEAT_BACKEND=noop /usr/bin/weston --backend=drm \
            --renderer=pixman --config=/tmp/weston.ini >/tmp/weston.log 2>&1 &
        sleep 4
        pidof weston-desktop-shell || { cat /tmp/weston.log >&2; false; }")
}

/// Returns the edges of the panel along which Weston's top bar lies.
fn edges_with_the_bar(guest: &mut Guest) -> Vec<&'static str> {
    let screenshot = guest.screenshot();
    let (width, height) = B101EW05.active;
    assert_eq!(screenshot.size, (width, height));
    assert_eq!(screenshot.pixel(width / 2, height / 2), BACKGROUND);

    let edges = [
        ("top", width / 2, 8),
        ("bottom", width / 2, height - 8),
        ("left", 8, height / 2),
        ("right", width - 8, height / 2),
    ];
    let has_bar = |&(edge, x, y): &(&'static str, u32, u32)| {
        (screenshot.pixel(x, y) == TOP_BAR).then_some(edge)
    };
    edges.iter().filter_map(has_bar).collect()
}

#[test]
fn weston_lights_the_panel_and_leaves_it_off() {
    let mut guest = install(&board());
    assert_eq!(edges_with_the_bar(start_weston(&mut guest, 0)), ["top"]);
    guest.capture().assert_lit();

    let capture = guest.sh("killall weston").settle().capture();
    capture.assert_proves(&["video-to-light", "video-off-to-vdd-off"]);
    capture.assert_off();
}

#[test]
fn weston_follows_the_panels_rotation() {
    // The panel is mounted that far counterclockwise, which brings this edge of it to the top.
    for (degrees, edge) in [(90, "right"), (180, "bottom"), (270, "left")] {
        let mut guest = install(&board().panel_has(&format!("rotation = <{degrees}>;")));
        let edges = edges_with_the_bar(start_weston(&mut guest, 0));
        assert_eq!(edges, [edge], "{degrees}");
    }
}

#[test]
fn weston_blanks_when_idle_and_a_key_ends_that() {
    let mut guest = install(&board());
    let capture = start_weston(&mut guest, 6).sleep(6000).capture();
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd");

    // Time, type, code and value of a press, a release, and the report after each.
    let event = |kind: u8, code: u8, value: u8| {
        let bytes = [0, 0, 0, 0, 0, 0, 0, 0, kind, 0, code, 0, value, 0, 0, 0];
        String::from_utf8(bytes.into()).unwrap()
    };
    let events = [(1, 28, 1), (0, 0, 0), (1, 28, 0), (0, 0, 0)].map(|(k, c, v)| event(k, c, v));
    guest.write("/dev/input/event0", events.concat());
    let capture = guest.settle().capture();
    capture.assert_proves(&["vdd-off-time", "light-off-to-video-off"]);
    assert_eq!(capture.order(&[Pin::Vdd]), "+Vdd -Vdd +Vdd");
    capture.assert_lit();
}

#[test]
fn brightnessctl_sets_the_level() {
    let mut guest = install(&board());
    start_weston(&mut guest, 0);
    let mut duty_after = |change: &str| {
        let command = format!("/usr/bin/brightnessctl --machine-readable set {change}");
        let printed = guest.sh(&command).run();
        assert!(printed.starts_with("panel,backlight,"), "{printed}");
        guest.capture().last_duty()
    };

    let [full, half, less, least, none] = ["100%", "50%", "10%-", "1", "0"].map(&mut duty_after);
    assert_eq!((full, none), (1.0, 0.0));
    assert!(full > half && half > less && less > least, "{half} {less}");
    assert!((0.05..0.06).contains(&least), "{least}");
    guest.capture().assert_legal();
}
