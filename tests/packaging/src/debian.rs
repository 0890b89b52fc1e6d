// SPDX-License-Identifier: GPL-2.0

//! A Debian system that is never booted: real apt and dpkg, in the root from `tests/debian/root.sh`.

use crate::{
    files::read,
    project::{self, top, work},
    run, with_progress,
};
use std::{fs, path::PathBuf, sync::LazyLock};
use tempfile::TempDir;

/// The installed kernel, and the one that Debian publishes next.
pub static RELEASES: LazyLock<(String, String)> = LazyLock::new(|| {
    let releases = read(&prepared("debian/releases"));
    let (old, new) = releases.trim().split_once(' ').unwrap();
    (old.to_owned(), new.to_owned())
});

/// Where Debian's `mount` is unpacked, which the toolchain lacks.
static MOUNT: LazyLock<PathBuf> =
    LazyLock::new(|| project::script("scripts/debian.sh", &["host", "mount"]));

/// Mounts the layers `$1` below the folder `$0`, with `$2` at `/mnt`, and runs the script `$3` there.
const ENTER: &str = r#"
    cd "$0"
    PATH=$PATH:$4/usr/bin
    mount -t overlay overlay -o "lowerdir=$1,upperdir=changes,workdir=work" root
    mount --bind -o ro "$2" root/mnt
    mount --rbind /proc root/proc
    mount -t tmpfs dev root/dev
    for device in null random urandom zero; do
        touch root/dev/$device
        mount --bind /dev/$device root/dev/$device
    done
    ln -s /proc/self/fd root/dev/fd
    exec chroot root env -i PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 HOME=/root \
        DEBIAN_FRONTEND=noninteractive sh -ec "$3" 2>&1"#;

/// The root, and the changes that scripts have made to it.
pub struct System {
    directory: TempDir,
    lower_layers: String,
}

/// Returns something that `tests/debian/packages.sh` has prepared.
pub fn prepared(name: &str) -> PathBuf {
    let path = work(&top("")).join(name);
    assert!(path.exists(), "run `make test-debian`, which makes {name}");
    path
}

impl Default for System {
    fn default() -> Self {
        Self::above(format!("{}/", prepared("debian-root").display()))
    }
}

impl System {
    fn above(lower_layers: String) -> Self {
        let systems = work(&top("")).join("debian-systems");
        fs::create_dir_all(&systems).unwrap();
        let directory = TempDir::new_in(systems).unwrap();
        for folder in ["changes", "work", "root"] {
            fs::create_dir(directory.path().join(folder)).unwrap();
        }
        Self {
            directory,
            lower_layers,
        }
    }

    /// Returns where the files are that this system has written.
    pub fn changes(&self) -> PathBuf {
        self.directory.path().join("changes")
    }

    /// Returns an independent copy of this system, which itself must not be changed again.
    pub fn fork(&self) -> Self {
        // The path is relative, because a mount option holds only 255 bytes.
        let name = self.directory.path().file_name().unwrap().to_string_lossy();
        Self::above(format!("../{name}/changes:{}", self.lower_layers))
    }

    /// Makes the default installation, for the installed kernel.
    pub fn install_packages(&self) {
        let old = &RELEASES.0;
        self.run(&format!(
            "apt-get update; apt-get install -y /mnt/{old}/panel-auo*.deb"
        ));
    }

    /// Lets Debian publish the new kernel, and returns what `apt update` then prints.
    pub fn publish_kernel(&self) -> String {
        let new = &RELEASES.1;
        // apt tells two indexes apart by their sizes and times.
        self.run(&format!(
            "cd /srv/archive; ln -sfT {new} current; touch current/*"
        ));
        self.run("apt-get update")
    }

    /// Runs a shell script, which must succeed, and returns all that it printed.
    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        let outcome = with_progress(script.lines().next().unwrap(), || {
            run!(
                "unshare",
                "--mount",
                "--propagation=unchanged",
                "sh",
                "-ec",
                ENTER,
                self.directory.path(),
                self.lower_layers,
                prepared("debian"),
                script,
                *MOUNT
            )
        });
        outcome.succeeds()
    }
}
