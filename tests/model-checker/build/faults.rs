// SPDX-License-Identifier: GPL-2.0

//! Rewrites expressions as `if fault::is_active(n) { faulty } else { original }`.

use crate::{mutation, planted};
use quote::ToTokens;
use syn::{
    parse_quote,
    visit_mut::{self, VisitMut},
    Arm, Block, Expr, ImplItemConst, ImplItemFn, ItemConst, ItemFn, Signature, Stmt, Type,
};

/// The planted faults are numbered first, and the mutants after them.
#[derive(Default)]
pub(crate) struct Faults {
    /// The number of each planted fault, once for each place where it was planted.
    planted: Vec<usize>,
    /// Each mutant's number and description.
    pub(crate) mutants: Vec<(usize, String)>,
    /// The function that is being visited.
    function: String,
}

fn parse(code: &str) -> Expr {
    syn::parse_str(code).unwrap_or_else(|error| panic!("`{code}`: {error}"))
}

/// Returns `code` without any spaces, so that its layout does not matter.
fn text(code: &impl ToTokens) -> String {
    code.to_token_stream()
        .to_string()
        .split_whitespace()
        .collect()
}

fn add_alternative(expression: &mut Expr, number: usize, faulty: &Expr) {
    *expression = parse_quote! {
        (if crate::checker::fault::is_active(#number) { #faulty } else { #expression })
    };
}

impl Faults {
    pub(crate) fn places_of_planted(&self, number: usize) -> usize {
        self.planted.iter().filter(|&&it| it == number).count()
    }

    fn add_mutants(&mut self, expression: &mut Expr, original: &str, replacements: Vec<Expr>) {
        for faulty in replacements {
            let number = planted::FAULTS.len() + self.mutants.len();
            let description = format!("{}: {original} -> {}", self.function, text(&faulty));
            self.mutants.push((number, description));
            add_alternative(expression, number, &faulty);
        }
    }

    fn visit_function(&mut self, signature: &Signature, body: &mut Block) {
        self.function = signature.ident.to_string();
        self.visit_block_mut(body);

        let mut expression: Expr = parse_quote!(#body);
        self.add_mutants(
            &mut expression,
            "body",
            mutation::of_body(&signature.output),
        );
        *body = parse_quote!({ #expression });
    }
}

impl VisitMut for Faults {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let original = expression.clone();
        let original_text = text(&original);
        visit_mut::visit_expr_mut(self, expression);

        self.add_mutants(
            expression,
            &original_text,
            mutation::of_expression(&original),
        );
        for (number, fault) in planted::FAULTS.iter().enumerate() {
            if text(&parse(fault.right)) == original_text {
                add_alternative(expression, number, &parse(fault.wrong));
                self.planted.push(number);
            }
        }
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        let original = mutation::is_call(statement).then(|| text(statement));
        visit_mut::visit_stmt_mut(self, statement);

        if let Some(original) = original {
            let mut expression: Expr = parse_quote!({ #statement });
            self.add_mutants(&mut expression, &original, vec![parse_quote!(())]);
            *statement = parse_quote!(#expression;);
        }
    }

    fn visit_arm_mut(&mut self, arm: &mut Arm) {
        let original = arm.guard.as_ref().map(|(_, guard)| text(guard));
        visit_mut::visit_arm_mut(self, arm);

        if let Some(((_, guard), original)) = arm.guard.as_mut().zip(original) {
            self.add_mutants(guard, &original, mutation::of_condition());
        }
    }

    fn visit_item_fn_mut(&mut self, function: &mut ItemFn) {
        self.visit_function(&function.sig, &mut function.block);
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut ImplItemFn) {
        self.visit_function(&function.sig, &mut function.block);
    }

    // Constants and types cannot depend on anything at run time.
    fn visit_item_const_mut(&mut self, _: &mut ItemConst) {}
    fn visit_impl_item_const_mut(&mut self, _: &mut ImplItemConst) {}
    fn visit_type_mut(&mut self, _: &mut Type) {}
}
