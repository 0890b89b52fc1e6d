// SPDX-License-Identifier: GPL-2.0

//! The module builds without a warning for other architectures and with GCC.

use packaging_tests::{
    project::{assert_is_driver, is_configured, kernel, module},
    run,
};

#[track_caller]
fn assert_builds(flavour: &str, machine: &str, compiler: &str) {
    let compiler = format!("CONFIG_CC_IS_{compiler}=y");
    assert!(is_configured(&kernel(flavour), &compiler));
    let module = module(flavour);
    assert_is_driver(&module);
    let header = run!("llvm-readelf", "--file-header", module).succeeds();
    assert!(
        header.contains("ELF64") && header.contains(machine),
        "{header}"
    );
}

#[test]
fn arm64() {
    assert_builds("arm64", "AArch64", "CLANG");
}

#[test]
fn riscv64() {
    assert_builds("riscv64", "RISC-V", "CLANG");
}

#[test]
fn x86_64_against_a_kernel_built_by_gcc() {
    assert_builds("x86-64", "X86-64", "GCC");
}
