// SPDX-License-Identifier: GPL-2.0

//! Reads the files that a review needs.

use std::fs::File;
use std::path::Path;

use super::options::Options;
use crate::devicetree::Tree;
use crate::model::error::Error;
use crate::review::config::KernelConfig;
use crate::review::report::Review;
use crate::review::{self, Wanted};

fn read<T>(path: &Path, parse: fn(File) -> Result<T, String>) -> Result<T, Error> {
    let file = File::open(path).map_err(|error| error.to_string());
    file.and_then(parse)
        .map_err(|cause| Error::Usage(format!("{}: {cause}", path.display())))
}

/// Reviews the device tree that `--dtb` names, or else that of the running kernel.
///
/// A mistake in the tree is a [`Review`] with findings, not an [`Error`].
pub fn review(options: &Options) -> Result<Review, Error> {
    let tree = match &options.dtb {
        Some(path) => read(path, Tree::read)?,
        None => live_tree()?,
    };
    review_tree(&tree, options)
}

pub(crate) fn live_tree() -> Result<Tree, Error> {
    Tree::read_directory(Tree::LIVE.as_ref()).map_err(|error| {
        let path = Tree::LIVE;
        Error::Board(format!(
            "--on-board needs a device tree, in {path}: {error}"
        ))
    })
}

pub(crate) fn review_tree(tree: &Tree, options: &Options) -> Result<Review, Error> {
    let config = options
        .config
        .as_deref()
        .map(|path| read(path, KernelConfig::read));
    let wanted = options.datasheet().transpose()?.map(|sheet| Wanted {
        sheet,
        built_in: options.panel,
    });
    review::review(tree, wanted, config.transpose()?.as_ref())
}
