// SPDX-License-Identifier: GPL-2.0

//! Why a capture could not be judged.

use std::path::PathBuf;
use std::{fmt, io};

use crate::model::text::plain;

/// Why there is no report.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The options do not fit the panel or each other.
    Usage(String),
    /// Reading the capture failed.
    Read(io::Error),
    /// The capture is not usable.
    Capture {
        /// The line that shows it, if one does.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// Writing the diagram failed.
    Diagram {
        /// Where it was to go.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The file of limits is not usable.
    Limits {
        /// The file.
        path: PathBuf,
        /// The line that shows it, if one does.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// Keeping a long capture's channels in a temporary file failed.
    Spool(io::Error),
    /// The board cannot be measured as it is.
    Board(String),
}

impl Error {
    pub(crate) fn capture(cause: impl Into<String>) -> Self {
        Self::Capture {
            line: None,
            cause: cause.into(),
        }
    }

    pub(crate) fn at(line: u64, cause: impl Into<String>) -> Self {
        Self::Capture {
            line: Some(line),
            cause: cause.into(),
        }
    }
}

impl fmt::Display for Error {
    /// Writes one line. A name in it could otherwise break the line, or command the terminal.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut message = String::new();
        self.describe(&mut message)?;
        f.write_str(&plain(&message))
    }
}

impl Error {
    fn describe(&self, f: &mut impl fmt::Write) -> fmt::Result {
        match self {
            Self::Usage(cause) | Self::Board(cause) | Self::Capture { line: None, cause } => {
                f.write_str(cause)
            }
            Self::Capture {
                line: Some(line),
                cause,
            } => write!(f, "line {line}: {cause}"),
            Self::Read(source) => write!(f, "cannot read the capture: {source}"),
            Self::Limits { path, line, cause } => match line {
                Some(line) => write!(f, "{}: line {line}: {cause}", path.display()),
                None => write!(f, "{}: {cause}", path.display()),
            },
            Self::Spool(source) => write!(
                f,
                "cannot use a temporary file in {}: {source}; set TMPDIR",
                std::env::temp_dir().display()
            ),
            Self::Diagram { path, source } => {
                write!(f, "cannot write {}: {source}", path.display())
            }
        }
    }
}

impl std::error::Error for Error {}
