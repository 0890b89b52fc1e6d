// SPDX-License-Identifier: GPL-2.0

//! Compares the manual's tables, which come from the datasheets, with the driver and `panel-check`.
//!
//! Every panel that the README or any table names must be in all of them.

use crate::{
    datasheet::{
        model::{Link, Model},
        units::Range,
    },
    kapi::drm::{connector::SubpixelOrder, video::Axis},
    limits::File,
    models, Panel, TOP,
};
use std::{collections::BTreeMap, fs};

/// A panel's cells in all tables, by the label of their row.
type Column = BTreeMap<String, String>;

fn read(path: &str) -> String {
    fs::read_to_string(format!("{TOP}/{path}")).unwrap()
}

/// Returns each panel's name, with its cells in the tables that have a column for each panel.
fn columns() -> BTreeMap<String, Column> {
    let pages = ["panels", "connectors"];
    let text = pages.map(|page| read(&format!("Documentation/gpu/panel-auo/{page}.rst")));
    let mut columns: BTreeMap<String, Column> = BTreeMap::new();
    for table in text.concat().split("\n\n") {
        let mut rows = table.lines().map(|row| row.split('|').map(str::trim));
        let header = Vec::from_iter(rows.next().into_iter().flatten());
        let ["Panel", names @ ..] = &header[..] else {
            continue;
        };
        // That one has a row for each panel.
        if names[0] == "Connector" {
            continue;
        }
        for mut row in rows {
            let label = row.next().unwrap();
            for (name, cell) in names.iter().zip(row) {
                let column = columns.entry(name.to_string()).or_default();
                column.insert(label.to_owned(), cell.to_owned());
            }
        }
    }
    columns
}

fn documented() -> Vec<(Panel, &'static Model, Column)> {
    let documented = Vec::from_iter(columns().into_iter().map(|(name, column)| {
        let found = models().find(|(_, model)| model.name == name);
        let (id, model) = found.unwrap_or_else(|| panic!("the driver has no {name}"));
        (Panel::new(id, model), model, column)
    }));
    assert!(!documented.is_empty(), "no table was found");
    documented
}

fn unmarked(cell: &str) -> String {
    cell.replace(" \\*", "").replace(" +", "")
}

/// Requires each figure in its row, where a remark may follow it. An empty one needs no row.
#[track_caller]
fn assert_cells(panel: &Panel, column: &Column, expected: &[(&str, String)]) {
    for (label, figure) in expected {
        let cell = unmarked(column.get(*label).map_or("", String::as_str));
        let remark = cell.strip_prefix(figure);
        let agrees = remark.is_some_and(|remark| remark.is_empty() || remark.starts_with(", "));
        let name = panel.name;
        assert!(agrees, "{name}, {label}: {cell:?} is not {figure:?}");
    }
}

fn thousandths(count: u32) -> f64 {
    f64::from(count) / 1000.0
}

/// The manual leaves the cell empty where the datasheet sets no limit.
fn range_cell(range: Range, unit: fn(u32) -> f64) -> String {
    if (range.min, range.max) == (Range::ANY.min, Range::ANY.max) {
        return String::new();
    }
    format!("{}..{}", unit(range.min), unit(range.max))
}

fn in_thousands(range: Range) -> String {
    range_cell(range, thousandths)
}

fn whole(range: Range) -> String {
    range_cell(range, f64::from)
}

fn link(model: &Model) -> &'static str {
    match model.link {
        Link::Lvds => "LVDS",
        Link::DualLvds => "dual LVDS",
        Link::Edp { .. } => "eDP",
    }
}

#[test]
fn the_readme_lists_the_manuals_panels() {
    let readme = read("README.md");
    let mut listed = Vec::from_iter(readme.lines().filter(|line| line.contains("| `auo,")));
    listed.sort();
    let expected = Vec::from_iter(documented().into_iter().map(|(panel, model, _)| {
        let (name, id, (width, height)) = (panel.name, panel.id, panel.active);
        let led_driver = (model.led_driver.as_ref()).map_or("External", |_| "Built-in");
        let link = link(model);
        format!("| {name} | `auo,{id}` | {width}x{height} | {link} | {led_driver} |")
    }));
    assert_eq!(listed, expected);
}

#[test]
fn the_modes_are_the_drivers() {
    for (panel, model, column) in documented() {
        let pair = |(across, down): (u32, u32)| format!("{across} x {down}");
        let blanking = |it: Axis| format!("{} {} {}", it.front_porch, it.sync, it.back_porch);
        let rates = Vec::from_iter(panel.clocks_khz.iter().map(|&clock| {
            let rate = f64::from(clock) * 1000.0 / f64::from(panel.total.0 * panel.total.1);
            match (rate - rate.round()).abs() < 0.25 {
                true => format!("{rate:.0} Hz"),
                false => format!("{rate:.1} Hz"),
            }
        }));
        let subpixels = match model.subpixel_order {
            SubpixelOrder::Unknown => "unknown",
            SubpixelOrder::HorizontalRgb => "RGB",
            SubpixelOrder::HorizontalBgr => "BGR",
        };
        let (mode, limits) = (model.preferred_mode, &model.limits);
        let edid_clock = limits.edid_clock_khz.map(thousandths);
        let edid_clock = edid_clock.map_or(String::new(), |clock| format!(", or {clock}"));
        let others = [(limits.refresh_millihz, "Hz"), (limits.line_rate_hz, "kHz")];
        let others = others.iter().filter(|(range, _)| range.min > 0);
        let others = others.map(|(range, unit)| format!("{} {unit}", in_thousands(*range)));
        let code = panel.product_code.map(|code| format!("{code:#06x}"));

        let clock_label = format!("Pixel clock at {}, MHz", rates[0]);
        let cells = [
            ("Compatible", format!("``auo,{}``", panel.id)),
            ("Link", link(model).into()),
            ("Data format", model.format.name.into()),
            ("Active area, rounded to mm", pair(panel.size_mm)),
            ("Subpixel order", subpixels.into()),
            (&clock_label, thousandths(mode.clock_khz).to_string()),
            ("Resolution", pair(panel.active)),
            ("H total x V total", pair(panel.total)),
            ("H front porch, sync, back porch", blanking(mode.horizontal)),
            ("V front porch, sync, back porch", blanking(mode.vertical)),
            ("H total range", whole(limits.h_total)),
            ("V total range", whole(limits.v_total)),
            (
                "Frame rate and line rate ranges",
                Vec::from_iter(others).join(", "),
            ),
            ("EDID product code", code.unwrap_or("no EDID".into())),
        ];
        assert_cells(&panel, &column, &cells);

        // In these two, what follows a comma is no remark.
        let clocks = in_thousands(limits.clock_khz) + &edid_clock;
        assert_eq!(unmarked(&column["Pixel clock range, MHz"]), clocks);
        assert_eq!(unmarked(&column["Other modes"]), rates[1..].join(", "));
    }
}

/// The tables give these only as refresh rates.
#[test]
fn the_further_clocks_are_exact() {
    let clocks = |id| {
        let panel = crate::all().iter().find(|panel| panel.id == id);
        panel.unwrap().clocks_khz
    };
    assert_eq!(clocks("m240hvn02"), [142_400, 177_975, 118_650]);
    assert_eq!(clocks("b140htt01"), [141_000, 94_000]);
}

#[test]
fn the_supplies_are_the_drivers() {
    for (panel, model, column) in documented() {
        let (vdd, leds) = (&model.vdd, model.led_driver.as_ref());
        let volts = |millivolts: u32| thousandths(millivolts).to_string();
        let [vled, vled_max, pwm] = leds.map_or(Default::default(), |leds| {
            let advised = Range::new(leds.vled.advised_min_mv, leds.vled.operating_mv.max);
            let most = volts(leds.vled.absolute_max_mv);
            [in_thousands(advised), most, whole(leds.pwm_hz)]
        });
        let cells = [
            ("VDD range, V", in_thousands(vdd.operating_mv)),
            ("VDD absolute maximum, V", volts(vdd.absolute_max_mv)),
            ("VLED range, V", vled),
            ("VLED absolute maximum, V", vled_max),
            ("PWM frequency, Hz", pwm),
        ];
        assert_cells(&panel, &column, &cells);
    }
}

#[test]
fn the_drivers_delays_follow_from_the_limits() {
    for (panel, model, column) in documented() {
        let external = panel.min_vdd_to_backlight();
        let built_in = panel.led_driver_delay.map(|delay| external + delay);
        let cells = [
            (
                "Power-on to backlight-on, with ``backlight``",
                external.to_string(),
            ),
            (
                "Power-on to backlight-on, with ``pwms`` and the other LED pins",
                built_in.map_or(String::new(), |time| time.to_string()),
            ),
            (
                "Power-off delay",
                model.sequence.power_off_delay.0.to_string(),
            ),
        ];
        assert_cells(&panel, &column, &cells);
    }
}

#[test]
fn the_sequences_and_their_marks_are_those_of_panel_check() {
    const ROWS: [(&str, &str); 14] = [
        ("VDD rise time", "vdd-rise"),
        ("VDD valid to HPD high", "vdd-to-hpd"),
        ("VDD valid to video on", "vdd-to-video"),
        ("Video on to backlight on", "video-to-light"),
        ("VLED rise time", "vled-rise"),
        ("VLED valid to PWM on", "vled-to-pwm"),
        ("PWM on to LED_EN on", "pwm-to-led-en"),
        ("LED_EN off to PWM off", "led-en-off-to-pwm-off"),
        ("PWM off to VLED off", "pwm-off-to-vled-off"),
        ("VLED fall time", "vled-fall"),
        ("Backlight off to video off", "light-off-to-video-off"),
        ("Video off to VDD off", "video-off-to-vdd-off"),
        ("VDD fall time", "vdd-fall"),
        ("VDD off time", "vdd-off-time"),
    ];

    for (panel, _, column) in documented() {
        let file = File::of(panel.id);
        for (label, name) in ROWS {
            let cell = &column[label];
            let Some(limit) = file.limit(name) else {
                assert_eq!(cell, "", "{}, {label}", panel.name);
                continue;
            };
            let text = |key: &str| limit.get(key).and_then(|value| value.as_str());
            let mark = match text("basis") {
                Some("inferred") => "\\*",
                Some("assigned") => "+",
                _ => "",
            };
            let marks = cell.rsplit(' ').next().filter(|_| unmarked(cell) != *cell);
            assert_eq!(marks.unwrap_or(""), mark, "{}, {label}", panel.name);

            // A sequence that is copied from another panel is shown without T numbers.
            let symbol = text("symbol").filter(|_| cell.starts_with('T'));
            let symbol = symbol.map_or(String::new(), |symbol| format!("{symbol}: "));
            let figure = match (file.end(name, "min"), file.end(name, "max")) {
                (Some(min), Some(max)) => format!("{min}..{max}"),
                (Some(min), None) => format!("min {min}"),
                (None, max) => format!("max {}", max.unwrap()),
            };
            assert_cells(&panel, &column, &[(label, symbol + &figure)]);
        }
    }
}
