// SPDX-License-Identifier: GPL-2.0

//! Scratch directories, and comparing what is in them.

use crate::run;
use std::{
    collections::BTreeMap,
    env, fs,
    ops::Deref,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process,
};
use tempfile::TempDir;
use walkdir::WalkDir;

/// A new directory, removed when dropped. It is in the cache, where hard links reach the kernels.
pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        let cache = env::var_os("PANEL_AUO_CACHE").expect("run these tests with `make test`");
        let parent = Path::new(&cache).join("scratch");
        fs::create_dir_all(&parent).unwrap();
        Self(TempDir::with_prefix_in("packaging-", parent).unwrap())
    }
}

impl Scratch {
    /// Copies `paths`, which are relative to `from`, to the same places in a new directory.
    pub fn copy_of<'a>(from: &Path, paths: impl IntoIterator<Item = &'a str>) -> Self {
        let copy = Self::default();
        let mut cp = process::Command::new("cp");
        cp.current_dir(from).args(["-a", "--parents", "-t"]);
        crate::command::Outcome::of(cp.arg(&*copy).args(paths)).succeeds();
        copy
    }

    /// Makes a tree of hard links to the files in `from`. Change them only with [`write`].
    pub fn links_to(from: &Path) -> Self {
        let copy = Self::default();
        run!("cp", "-alT", from, *copy).succeeds();
        copy
    }
}

impl Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        self.0.path()
    }
}

/// Reads a text file.
#[track_caller]
pub fn read(path: &Path) -> String {
    match fs::read_to_string(path) {
        Ok(text) => text,
        Err(error) => panic!("cannot read {}: {error}", path.display()),
    }
}

/// Puts a new file at `path`, leaving other hard links to the old one as they are.
pub fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    if path.exists() {
        fs::remove_file(path).unwrap();
    }
    fs::write(path, text).unwrap();
}

/// Replaces the first `old` in a file, which must have it.
#[track_caller]
pub fn edit(path: &Path, old: &str, new: &str) {
    let text = read(path);
    assert!(text.contains(old), "{} has no {old:?}", path.display());
    write(path, &text.replacen(old, new, 1));
}

/// The mode and contents of everything under a directory.
pub struct Snapshot(BTreeMap<PathBuf, (u32, Vec<u8>)>);

impl Snapshot {
    /// Reads all of `root`.
    pub fn of(root: &Path) -> Self {
        let entries = WalkDir::new(root).min_depth(1).into_iter().map(|entry| {
            let entry = entry.unwrap();
            let contents = match entry.file_type().is_file() {
                true => fs::read(entry.path()).unwrap(),
                false => Vec::new(),
            };
            let name = entry.path().strip_prefix(root).unwrap().to_owned();
            let mode = entry.metadata().unwrap().permissions().mode();
            (name, (mode, contents))
        });
        Self(entries.collect())
    }

    /// Requires that `root` holds exactly what was read.
    #[track_caller]
    pub fn assert_matches(&self, root: &Path) {
        let (then, now) = (&self.0, Self::of(root).0);
        let paths = then.keys().chain(now.keys());
        let differing: Vec<_> = paths.filter(|p| then.get(*p) != now.get(*p)).collect();
        assert!(differing.is_empty(), "these differ: {differing:#?}");
    }
}
