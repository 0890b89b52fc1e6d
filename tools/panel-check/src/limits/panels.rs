// SPDX-License-Identifier: GPL-2.0

//! The built-in panels: one for each file in `panels/`.
//!
//! Those files are kept apart from the driver's own figures on purpose: a slip in one shows up as
//! a disagreement with the other.

use crate::limits::datasheet::Datasheet;
use crate::model::error::Error;

macro_rules! panels {
    ($($variant:ident = $name:literal,)*) => {
        /// A built-in panel.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
        pub enum Panel {
            $(
                #[doc = concat!("`", $name, "`")]
                #[serde(rename = $name)]
                #[value(name = $name, help = None)]
                $variant,
            )*
        }

        impl Panel {
            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Its limits, as a file for `--limits`.
            pub fn limits(self) -> &'static str {
                match self {
                    $(Self::$variant => include_str!(concat!(
                        env!("CARGO_MANIFEST_DIR"), "/panels/", $name, ".toml"
                    )),)*
                }
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/panels.rs"));

impl Panel {
    pub(crate) fn datasheet(self) -> Result<Datasheet, Error> {
        let path = format!("panels/{}.toml", self.name());
        Datasheet::parse(path.as_ref(), self.limits())
    }
}
