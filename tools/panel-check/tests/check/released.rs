// SPDX-License-Identifier: GPL-2.0

//! Code and JSON readers that were written against version 0.1.0 keep working.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum};
use panel_check::{
    check, Basis, Check, Error, Failure, Figure, Options, Panel, Report, Signal, Unit, Verdict,
};
use serde_json::{json, Value};

use crate::script::{TRACE, TRACE_OPTIONS};

fn report() -> Report {
    let signal = |text: &str| text.parse::<Signal>().unwrap();
    let options = Options {
        panel: Panel::B101ew05,
        vdd: vec![signal("gpio:34")],
        video: Some(signal("!gpio:35")),
        hpd: None,
        backlight: Vec::new(),
        vled: Some(signal("gpio:36")),
        pwm: Some(signal("pwm:0.0")),
        led_en: Some(signal("gpio:37")),
        dcr: None,
        self_test: None,
        vdd_rise: Some(Duration::from_millis(11)),
        vdd_fall: None,
        vled_rise: None,
        starts_off: false,
        json: true,
        svg: None::<PathBuf>,
        file: None::<PathBuf>,
    };
    let words = format!("panel-check {TRACE_OPTIONS} --vdd-rise 11 --json");
    let parsed = Options::parse_from(words.split(' '));
    assert_eq!(format!("{parsed:?}"), format!("{:?}", options.clone()));
    let result: Result<Report, Error> = check(&options, TRACE.as_bytes());
    result.unwrap()
}

#[test]
fn the_crates_items_keep_their_shapes() {
    let report = report();
    let Report {
        format_version,
        panel,
        verdict,
        checks,
        figures,
        ..
    } = report.clone();
    assert_eq!((format_version, panel), (1u32, Panel::B101ew05));
    match verdict {
        Verdict::Fail => assert!(!Report::passed(&report)),
        Verdict::Pass | Verdict::NotObserved => panic!("{report}"),
    }
    let failures: Vec<&Check> = report.failures();
    assert_eq!(
        (failures[0], report.check("vdd-to-video")),
        (&checks[0], Some(&checks[0]))
    );

    let Check {
        id,
        symbol,
        unit,
        min,
        max,
        ramp,
        basis,
        count,
        failed,
        bounded,
        undecided,
        least,
        greatest,
        margin,
        first_failure,
        ..
    } = checks[0].clone();
    assert_eq!(
        (id, symbol),
        (String::from("vdd-to-video"), Some(String::from("T2")))
    );
    assert_eq!([count, failed, bounded, undecided], [2u64, 2, 0, 0]);
    assert_eq!(
        [min, max, Some(ramp), least, greatest, margin],
        [11.0, 50.0, 11.0, 10.2, 10.2, -0.8].map(Some)
    );
    let message = "10.200 ms, below the minimum of 11 ms".into();
    assert_eq!(
        first_failure,
        Some(Failure {
            time: 2.0102,
            value: Some(10.2),
            message
        })
    );
    match (unit.unwrap(), basis.unwrap()) {
        (Unit::Milliseconds, Basis::Assigned) => assert_eq!(unit.unwrap().to_string(), "ms"),
        (Unit::Percent | Unit::Hertz, _) | (_, Basis::Stated | Basis::Inferred) => {
            panic!("{report}")
        }
    }
    let Figure {
        id,
        count,
        least,
        greatest,
        ..
    } = &figures[0];
    assert_eq!(
        (report.figure(id), *count, least),
        (Some(&figures[0]), 2, greatest)
    );

    let panels = [
        Panel::B140xw02,
        Panel::B141ew05,
        Panel::B101ew05,
        Panel::M240hvn02,
        Panel::B140htt01,
    ];
    assert_eq!(Panel::value_variants()[..5], panels);
    assert!(Options::try_parse_from(["panel-check", "--vdd", "a"]).is_err());
    let options = Options::parse_from(["panel-check", "--panel", "M240HVN02", "--vdd", "a"]);
    let error: Box<dyn std::error::Error + Send + Sync> =
        check(&options, &b""[..]).unwrap_err().into();
    assert!(matches!(
        error.downcast_ref(),
        Some(Error::Capture {
            line: None,
            cause: _
        })
    ));
}

#[test]
fn the_json_keeps_its_fields() {
    let report = serde_json::to_value(report()).unwrap();
    let assert_has = |object: &Value, fields: Value| {
        for (name, value) in fields.as_object().unwrap() {
            assert_eq!(object.get(name), Some(value), "{name}");
        }
    };
    assert_has(
        &report,
        json!({ "format_version": 1, "panel": "b101ew05", "verdict": "fail" }),
    );
    let checks = report["checks"].as_array().unwrap();
    let ids: Vec<_> = checks
        .iter()
        .map(|check| check["id"].as_str().unwrap())
        .collect();
    let released = "vdd-to-video video-to-light vled-to-pwm pwm-to-led-en led-en-off-to-pwm-off \
        pwm-off-to-vled-off light-off-to-video-off video-off-to-vdd-off vdd-off-time \
        vdd-without-video pwm-duty pwm-frequency order video-while-unpowered input-while-unpowered";
    assert_eq!(ids.join(" "), released);
    assert_has(
        &checks[9],
        json!({
            "symbol": "T5", "unit": "ms", "min": 0.0, "max": 50.0, "ramp": 0.0, "basis": "inferred",
            "verdict": "not-observed", "count": 0, "failed": 0, "bounded": 0, "undecided": 0,
            "least": null, "greatest": null, "margin": null, "first_failure": null,
        }),
    );
    assert_has(
        &checks[0]["first_failure"],
        json!({ "time": 2.0102, "value": 10.2, "message": "10.200 ms, below the minimum of 11 ms" }),
    );
    assert_eq!(
        [10, 11, 12].map(|index| checks[index]["unit"].clone()),
        [json!("%"), json!("Hz"), json!(null)]
    );
    assert_has(
        &report["figures"][0],
        json!({ "id": "vdd-to-light", "count": 2, "least": 210.4, "greatest": 210.4 }),
    );
}
