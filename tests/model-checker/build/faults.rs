// SPDX-License-Identifier: GPL-2.0

//! Rewrites an expression as `if fault::is_active(n) { faulty } else { original }`.

use crate::planted;
use quote::ToTokens;
use syn::{
    parse_quote,
    visit_mut::{self, VisitMut},
    Expr,
};

#[derive(Default)]
pub(crate) struct Faults {
    /// The number of each planted fault, once for each place where it was planted.
    planted: Vec<usize>,
}

impl Faults {
    pub(crate) fn places_of_planted(&self, number: usize) -> usize {
        self.planted.iter().filter(|&&it| it == number).count()
    }
}

fn parse(code: &str) -> Expr {
    syn::parse_str(code).unwrap_or_else(|error| panic!("`{code}`: {error}"))
}

fn text(code: &impl ToTokens) -> String {
    code.to_token_stream().to_string()
}

fn add_alternative(expression: &mut Expr, number: usize, faulty: &Expr) {
    *expression = parse_quote! {
        (if crate::checker::fault::is_active(#number) { #faulty } else { #expression })
    };
}

impl VisitMut for Faults {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let original = expression.clone();
        visit_mut::visit_expr_mut(self, expression);

        for (number, fault) in planted::FAULTS.iter().enumerate() {
            if text(&parse(fault.right)) == text(&original) {
                add_alternative(expression, number, &parse(fault.wrong));
                self.planted.push(number);
            }
        }
    }
}
