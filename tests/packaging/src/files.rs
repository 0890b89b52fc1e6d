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
    sync::atomic::{AtomicU32, Ordering},
};

/// A new directory, removed when dropped. It is in the cache, where hard links reach the kernels.
pub struct Scratch(PathBuf);

impl Default for Scratch {
    fn default() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);

        let cache = env::var_os("PANEL_AUO_CACHE").expect("run these tests with `make test`");
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let path = Path::new(&cache).join(format!("scratch/packaging-{}-{count}", process::id()));
        // A run that was killed may have had the same number.
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }
}

impl Scratch {
    /// Copies `paths`, which are relative to `from`, to the same places in a new directory.
    pub fn copy_of<'a>(from: &Path, paths: impl IntoIterator<Item = &'a str>) -> Self {
        let copy = Self::default();
        let mut cp = process::Command::new("cp");
        cp.current_dir(from).args(["-a", "--parents", "-t"]);
        crate::command::Outcome::of(cp.arg(&copy.0).args(paths)).succeeds();
        copy
    }

    /// Makes a tree of hard links to the files in `from`. Change them only with [`write`].
    pub fn links_to(from: &Path) -> Self {
        let copy = Self::default();
        run!("cp", "-alT", from, copy.0).succeeds();
        copy
    }
}

impl Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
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
        let mut entries = BTreeMap::new();
        let mut directories = vec![root.to_owned()];
        while let Some(directory) = directories.pop() {
            for entry in fs::read_dir(directory).unwrap() {
                let path = entry.unwrap().path();
                let metadata = path.symlink_metadata().unwrap();
                let mut contents = Vec::new();
                if metadata.is_dir() {
                    directories.push(path.clone());
                } else if metadata.is_file() {
                    contents = fs::read(&path).unwrap();
                }
                let name = path.strip_prefix(root).unwrap().to_owned();
                entries.insert(name, (metadata.permissions().mode(), contents));
            }
        }
        Self(entries)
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
