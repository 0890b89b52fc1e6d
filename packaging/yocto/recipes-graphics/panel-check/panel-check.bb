# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Checks a panel's power sequence against its datasheet"
# The crates that are linked in have permissive licences.
LICENSE = "GPL-2.0-only & MIT & BSD-3-Clause"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit cargo

def panel_auo_read(d, name):
    path = os.path.join(d.getVar("PANEL_AUO_CHECKOUT"), name)
    bb.parse.mark_dependency(d, path)
    with open(path) as file:
        return file.read()

PV := "${@panel_auo_read(d, 'drivers/gpu/drm/panel/auo/VERSION').strip()}"

# Cargo needs every member of the workspace, even to build one.
FILESEXTRAPATHS:prepend = "${PANEL_AUO_CHECKOUT}:"
SRC_URI = "file://Cargo.toml file://Cargo.lock file://LICENSE file://tests file://tools"
S = "${UNPACKDIR}"
CARGO_BUILD_FLAGS += "--package panel-check"
# Yocto strips the program itself, after it has saved the debug information.
export CARGO_PROFILE_RELEASE_STRIP = "false"

# The crates come from Cargo.lock, so that there is no second list to update.
python () {
    import re
    package = r'name = "(.+)"\nversion = "(.+)"\nsource = "registry.*/(.+)-index"\nchecksum = "(.+)"'
    for name, version, registry, checksum in re.findall(package, panel_auo_read(d, "Cargo.lock")):
        d.appendVar("SRC_URI", f" crate://{registry}/{name}/{version}")
        d.setVarFlag("SRC_URI", f"{name}-{version}.sha256sum", checksum)
}
