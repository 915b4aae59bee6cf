//! What a candidate may conclude.

use super::{Role, is_variable};
use crate::program::Program;
use crate::typed::{Origin, Storage, Type, Variable};

const MAX_TERMS: usize = 28;

/// An expression about the roles, in which `$0` and `$1` stand for them.
pub struct Term {
    pub text: String,
    pub ty: Type,
}

/// A comparison of a term with another term or a constant.
pub struct Literal {
    pub left: usize,
    pub holds: fn(&i64, &i64) -> bool,
    pub right: Result<usize, i64>,
    pub text: String,
}

/// A `#` marks a role that is used as a number.
pub fn terms(program: &Program, roles: &[Role]) -> Vec<Term> {
    let model = program.model();
    let is_simple =
        |ty: &Type| ty.is_scalar() || matches!(ty, Type::Sync(kind) if *kind != crate::syntax::ast::SyncKind::Mutex);
    let visible = || {
        model
            .variables
            .iter()
            .filter(|variable| variable.origin != Origin::Hidden && is_simple(variable.ty.innermost()))
    };
    let mut wholes: Vec<(String, &Variable)> =
        visible().filter(|variable| variable.storage == Storage::Shared).map(|it| (it.name.clone(), it)).collect();
    let mut terms = Vec::new();
    for (position, role) in roles.iter().enumerate() {
        let member = model.families[role.family].members.start;
        terms.extend(is_variable(role).then(|| Term { text: format!("#${position}"), ty: Type::Int }));
        wholes.extend(
            visible()
                .filter(|variable| variable.owners().contains(&member))
                .map(|variable| (format!("{}.${position}", variable.name), variable)),
        );
    }
    terms.extend(
        wholes
            .iter()
            .filter(|(_, variable)| is_simple(&variable.ty))
            .map(|(text, variable)| Term { text: text.clone(), ty: variable.ty.clone() }),
    );
    let is_index = |term: &&Term| term.text.starts_with('#') || matches!(term.ty, Type::Range(..));
    let indices: Vec<String> = terms.iter().filter(is_index).map(|term| term.text.clone()).collect();
    for (text, variable) in &wholes {
        if let Type::Array { low, len, element } = &variable.ty
            && is_simple(element)
        {
            let constants =
                (0..*len as i64).map(|k| (low + k).to_string()).filter(|_| *len <= 2 && !roles.iter().any(is_variable));
            terms.extend(
                indices
                    .iter()
                    .cloned()
                    .chain(constants)
                    .map(|index| Term { text: format!("{text}[{index}]"), ty: (**element).clone() }),
            );
        }
    }
    let numbers: Vec<String> = terms
        .iter()
        .filter(|term| term.text.starts_with('#') && !term.text.contains('['))
        .map(|term| term.text.clone())
        .collect();
    let facts = |term: Term| match &term.ty {
        Type::Set(_) | Type::Sync(crate::syntax::ast::SyncKind::Cond | crate::syntax::ast::SyncKind::Monitor) => {
            let texts = numbers
                .iter()
                .map(|number| format!("({number} in {})", term.text))
                .chain([format!("({} = {{}})", term.text)]);
            texts.map(|text| Term { text, ty: Type::Bool }).collect()
        }
        Type::Sync(_) => vec![Term { ty: Type::Int, ..term }],
        _ => vec![term],
    };
    terms.into_iter().flat_map(facts).take(MAX_TERMS).collect()
}

pub fn literals(program: &Program, terms: &[Term], roles: &[Role]) -> Vec<Literal> {
    type Test = (&'static str, fn(&i64, &i64) -> bool);
    const TESTS: [Test; 6] =
        [("=", i64::eq), ("!=", i64::ne), ("<=", i64::le), (">=", i64::ge), ("<", i64::lt), (">", i64::gt)];
    let machine = &program.machine;
    let mut literals = Vec::new();
    for (left, term) in terms.iter().enumerate() {
        let mut add =
            |holds, right, text: String| literals.push(Literal { left, holds, right, text: text.replace('#', "") });
        // Two values have no order worth stating.
        let two_valued = |ty: &Type| ty.bounds().is_some_and(|(low, high)| high - low == 1);
        let tests = |ty: &Type| if two_valued(ty) || matches!(ty, Type::Enum(_)) { &TESTS[..2] } else { &TESTS[..] };
        let (low, high) = term.ty.bounds().unwrap_or((0, 1));
        match &term.ty {
            Type::Bool => [(1, ""), (0, "not ")]
                .into_iter()
                .for_each(|(truth, sign)| add(i64::eq, Err(truth), format!("{sign}{}", term.text))),
            _ if term.ty.is_relative() || term.text.starts_with('#') => {}
            ty => {
                for constant in (low..=high).take(4) {
                    for (sign, holds) in tests(ty).iter().take(if two_valued(ty) { 1 } else { 4 }) {
                        add(*holds, Err(constant), format!("{} {sign} {}", term.text, machine.decode(ty, &[constant])));
                    }
                }
            }
        }
        for (right, other) in terms[..left].iter().enumerate().filter(|(_, other)| term.ty.join(&other.ty).is_some()) {
            if !(roles.len() > 1 && term.text.starts_with('#') && other.text.starts_with('#')) {
                tests(&term.ty)
                    .iter()
                    .for_each(|(sign, holds)| add(*holds, Ok(right), format!("{} {sign} {}", term.text, other.text)));
            }
        }
    }
    literals.sort_by_key(|literal| literal.right.is_ok());
    literals
}
