// SPDX-License-Identifier: GPL-2.0

//! The small changes that make a mutant. They are those of `cargo mutants`, and a few more.
//!
//! `cargo mutants` itself would compile the model checker again for each of several hundred.

use syn::{parse_quote, BinOp, Expr, ExprBinary, ReturnType, Stmt, UnOp};

/// Returns what may replace `expression`.
pub(crate) fn of_expression(expression: &Expr) -> Vec<Expr> {
    match expression {
        Expr::Binary(ExprBinary {
            left, op, right, ..
        }) => match op {
            BinOp::And(_) => vec![parse_quote!((#left) || (#right))],
            BinOp::Or(_) => vec![parse_quote!((#left) && (#right))],
            BinOp::Eq(_) | BinOp::Ne(_) => vec![parse_quote!(!(#expression))],
            BinOp::Lt(_) => vec![parse_quote!(#left <= #right), parse_quote!(#left >= #right)],
            BinOp::Le(_) => vec![parse_quote!(#left < #right), parse_quote!(#left > #right)],
            BinOp::Gt(_) => vec![parse_quote!(#left >= #right), parse_quote!(#left <= #right)],
            BinOp::Ge(_) => vec![parse_quote!(#left > #right), parse_quote!(#left < #right)],
            BinOp::Add(_) | BinOp::Sub(_) | BinOp::Div(_) => vec![parse_quote!(#left)],
            _ => vec![],
        },
        Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_) | UnOp::Neg(_)) => {
            vec![(*unary.expr).clone()]
        }
        Expr::MethodCall(call) if call.method == "max" || call.method == "min" => {
            let mut opposite = call.clone();
            opposite.method = match call.method == "max" {
                true => parse_quote!(min),
                false => parse_quote!(max),
            };
            vec![opposite.into()]
        }
        Expr::Assign(_) => vec![parse_quote!(())],
        _ => vec![],
    }
}

/// Returns whether `statement` is a call that can be left out.
pub(crate) fn is_call(statement: &Stmt) -> bool {
    matches!(
        statement,
        Stmt::Expr(Expr::Try(_) | Expr::MethodCall(_), Some(_))
    )
}

/// Returns what may replace a match guard.
pub(crate) fn of_condition() -> Vec<Expr> {
    vec![parse_quote!(true), parse_quote!(false)]
}

/// Returns what may replace the whole body of a function that returns `output`.
pub(crate) fn of_body(output: &ReturnType) -> Vec<Expr> {
    let ReturnType::Type(_, output) = output else {
        return vec![parse_quote!(())];
    };
    let syn::Type::Path(path) = &**output else {
        return vec![];
    };
    match path.path.segments[0].ident.to_string().as_str() {
        "bool" => of_condition(),
        "u8" | "u32" => vec![parse_quote!(0), parse_quote!(1)],
        "Option" => vec![parse_quote!(None)],
        "Progress" => vec![parse_quote!(Continue(()))],
        "Moment" => vec![parse_quote!(Moment::LONG_AGO)],
        "Millis" => vec![parse_quote!(Millis::ZERO)],
        _ => vec![],
    }
}
