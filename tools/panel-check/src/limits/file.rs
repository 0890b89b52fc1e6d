// SPDX-License-Identifier: GPL-2.0

//! Reads a limit file, and gives each mistake its line.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::datasheet::Datasheet;
use super::limit::Figure;
use crate::model::error::Error;
use crate::model::text::{decode, plain};

const FORMAT_VERSION: f64 = 1.0;
const LARGEST_FILE: usize = 64 * 1024;
/// A message can repeat a key, and a key can be as long as the file.
const LONGEST_CAUSE: usize = 400;

/// What every version of the format has.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Versioned {
    format_version: Option<toml::Spanned<Figure>>,
}

fn mistake(path: &Path, line: Option<u64>, cause: impl ToString) -> Error {
    let cause: String = cause.to_string().chars().take(LONGEST_CAUSE).collect();
    Error::Limits {
        path: path.into(),
        line,
        cause: cause.replace('\n', " "),
    }
}

impl Datasheet {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(decode)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| mistake(path, None, error))?;
        if bytes.len() > LARGEST_FILE {
            let cause = format!(
                "larger than {} KiB, so it holds no limits",
                LARGEST_FILE / 1024
            );
            return Err(mistake(path, None, cause));
        }
        let text = String::from_utf8_lossy(&bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // Text that is copied from a datasheet brings no-break spaces along.
        Self::parse(path, &text.replace('\u{a0}', " "))
    }

    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        let line = |offset: usize| line_after(&text.as_bytes()[..offset.min(text.len())]);
        let explain = |error: toml::de::Error| {
            let cause = error.message().replace(" field `", " key `");
            mistake(path, error.span().map(|span| line(span.start)), cause)
        };

        let Some(version) = toml::from_str::<Versioned>(text)
            .map_err(explain)?
            .format_version
        else {
            let cause = format!("`format-version = {FORMAT_VERSION}` is missing from the top");
            return Err(mistake(path, Some(1), cause));
        };
        if version.get_ref().0 != FORMAT_VERSION {
            let cause = format!(
                "format-version is {}, but this panel-check reads {FORMAT_VERSION}",
                version.get_ref().0
            );
            return Err(mistake(path, Some(line(version.span().start)), cause));
        }
        let name = plain(&path.file_stem().unwrap_or_default().to_string_lossy());
        Self::new(name, toml::from_str(text).map_err(explain)?)
            .map_err(|(offset, cause)| mistake(path, Some(line(offset)), cause))
    }
}

fn line_after(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64 + 1
}
