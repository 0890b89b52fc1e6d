// SPDX-License-Identifier: GPL-2.0

//! Makes a copy of the driver's `sequence/` in which faults can be switched on at run time.
//!
//! One copy holds all faults, so it is compiled only once.

mod faults;
mod mutation;
mod planted;

use faults::Faults;
use quote::{format_ident, quote};
use std::{env, fs, path::Path};
use syn::{visit_mut::VisitMut, Item};

const DRIVER: &str = "../../drivers/gpu/drm/panel/auo";

/// Reads the module `name` in `directory`, with its submodules inline.
fn read_module(directory: &Path, name: &str) -> Vec<Item> {
    let path = directory.join(name).with_extension("rs");
    println!("cargo::rerun-if-changed={}", path.display());
    let source = fs::read_to_string(&path).expect("the driver's sequence/ has moved");
    let mut items = syn::parse_file(&source).expect("a syntax error").items;

    for item in &mut items {
        if let Item::Mod(module) = item {
            let content = read_module(&directory.join(name), &module.ident.to_string());
            module.content = Some((Default::default(), content));
        }
    }
    items
}

fn main() {
    let out = env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    let write = |file: &str, code: proc_macro2::TokenStream| {
        fs::write(Path::new(&out).join(file), code.to_string()).expect("cannot write to OUT_DIR");
    };

    let mut items = read_module(Path::new(DRIVER), "sequence");
    let mut faults = Faults::default();
    for item in &mut items {
        faults.visit_item_mut(item);
    }
    write("sequence.rs", quote!(#(#items)*));

    let planted = planted::FAULTS.iter().enumerate().map(|(number, fault)| {
        let places = faults.places_of_planted(number);
        let name = format_ident!("{}", fault.name);
        let rule = format_ident!("{}", fault.rule);
        quote!((#name, #number, #places, Rule::#rule))
    });
    let mutants = faults.mutants.iter();
    let mutants = mutants.map(|(number, description)| quote!((#number, #description)));
    write("mutants.rs", quote!([#(#mutants),*]));
    write("planted.rs", quote!(planted_faults! { #(#planted),* }));
}
