//! The static type checker. It infers each expression's type from its form alone, refuses what
//! could go wrong at run time, and writes into the tree what each name means.

mod call;
mod cast;
mod constructor;
mod declared;
mod flwor;
mod operand;
mod operator;
mod path;
mod print;
mod step;
mod types;

use ecow::EcoString;

use super::ast::{Expr, Spelled};
use super::error::{Reporter, StaticError};
use super::namespaces::{LOCAL_NAMESPACE, Namespaces};
use super::{Host, Method};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::rules::Rule;
use crate::xml::{Kind, Name};
pub(super) use types::StaticType;
use types::{Content, NodeType, Occurrence};

struct Checker<'a> {
    report: Reporter<'a>,
    cx: &'a Context,
    host: &'a mut dyn Host,
    namespaces: Namespaces,
    variables: Vec<(Name, StaticType)>,
    focus: Focus,
}

struct Focus {
    item: StaticType,
    is_in_predicate: bool,
    /// Whether `position()` or `last()` has been called on it.
    is_counted: bool,
}

/// Checks the body of a query for its method, and gives its type.
pub(super) fn check(
    body: &mut Expr,
    namespaces: Namespaces,
    host: &mut dyn Host,
    report: Reporter,
) -> Result<StaticType> {
    let item = report.site.input.row.as_deref().map_or_else(|| root_type(report), StaticType::clone);
    let focus = Focus { item, is_in_predicate: false, is_counted: false };
    let mut checker = Checker { report, cx: report.cx, host, namespaces, variables: Vec::new(), focus };
    let result = checker.check(body)?;
    checker.check_for_method(&result)?;
    Ok(result)
}

fn root_type(report: Reporter) -> StaticType {
    let content = if report.site.input.schema.is_some() { Content::Collection } else { Content::Untyped };
    StaticType::node(NodeType::any(Kind::Document, content))
}

impl Checker<'_> {
    fn check_for_method(&self, result: &StaticType) -> Result<()> {
        match self.report.site.method {
            Method::Query if !result.is_empty() && !result.has_atomics() => {
                if result.nodes().all(|node| node.kind == Kind::Attribute)
                    && self.cx.applies(Rule::NO_TOP_LEVEL_ATTRIBUTE)
                {
                    return Err(self.report.error(StaticError::TopLevelAttribute));
                }
                Ok(())
            }
            Method::Query | Method::Exist => Ok(()),
            Method::Value => self.require_single(&self.atomize(result.clone())?, "value()"),
            Method::Nodes => {
                self.refuse_constructed(result, "'nodes()'")?;
                self.require_nodes(result, "'nodes()'")
            }
        }
    }

    #[inline]
    fn check(&mut self, expr: &mut Expr) -> Result<StaticType> {
        // Choices are copied and searched linearly, so a huge one must use up the budget.
        self.cx.spend(self.focus.item.items.len())?;
        recurse(|| self.infer(expr))
    }

    fn infer(&mut self, expr: &mut Expr) -> Result<StaticType> {
        match expr {
            Expr::Literal(value) => Ok(StaticType::atomic(value.ty, Occurrence::ONE)),
            Expr::Sequence(members) => self.combine(members, StaticType::then),
            Expr::ContextItem => Ok(self.focus.item.clone()),
            // No source tells whether the server takes the input's root here, or refuses the query.
            Expr::Root if self.focus.item.has_atomics() && self.cx.is_on(Rule::OPERAND_TYPES) => {
                Err(Fault::unsupported("an absolute path in a predicate over atomic values"))
            }
            Expr::Root => Ok(root_type(self.report)),
            Expr::Variable { name, slot } => self.variable(name, slot),
            Expr::Path { start, steps } => self.path(start, steps),
            Expr::Filter { base, predicates } => self.filter(base, predicates),
            Expr::Call { name, arguments } => {
                let (resolved, ty) = self.call(name, std::mem::take(arguments))?;
                *expr = resolved;
                Ok(ty)
            }
            Expr::Apply { result: ty, .. } | Expr::Parameter { ty, .. } => {
                Ok(StaticType::atomic(*ty, Occurrence::OPTIONAL))
            }
            Expr::Cast(cast) => self.cast_as(cast),
            Expr::InstanceOf(parts) => self.instance_of(&mut parts.0, &mut parts.1),
            Expr::Unary { negate, operand } => self.unary(*negate, operand),
            Expr::Binary(operator, operands) => self.binary(*operator, operands),
            Expr::If(parts) => {
                let [test, branches @ ..] = &mut **parts;
                self.condition(test)?;
                self.combine(branches, StaticType::or)
            }
            Expr::Quantified(quantified) => self.quantified(quantified),
            Expr::Flwor(flwor) => self.flwor(flwor),
            Expr::Construct(constructor) => self.constructor(constructor),
        }
    }

    /// The members of a comma list, or the branches of a conditional.
    fn combine(&mut self, members: &mut [Expr], join: fn(StaticType, StaticType) -> StaticType) -> Result<StaticType> {
        let Some((first, others)) = members.split_first_mut() else {
            return Ok(StaticType::empty());
        };
        let mut whole = self.check(first)?;
        for member in others {
            let next = self.check(member)?;
            self.cx.spend(whole.items.len() * next.items.len())?;
            let (atomic, nodes) = if whole.has_atomics() { (&whole, &next) } else { (&next, &whole) };
            if atomic.has_atomics() && nodes.has_nodes() && self.cx.applies(Rule::HOMOGENEOUS_SEQUENCES) {
                return Err(self
                    .report
                    .error(StaticError::Heterogeneous { atomic: self.show(atomic), nodes: self.show(nodes) }));
            }
            whole = join(whole, next);
        }
        Ok(whole)
    }

    fn variable(&mut self, name: &mut Name, slot: &mut usize) -> Result<StaticType> {
        self.resolve_without_default(name)?;
        self.cx.spend(self.variables.len() / 16)?;
        let unknown = || self.report.error(StaticError::UnknownVariable { name: Spelled(name).to_string() });
        *slot = self.variables.iter().rposition(|(bound, _)| bound.is(&name.uri, &name.local)).ok_or_else(unknown)?;
        let (_, ty) = &self.variables[*slot];
        self.cx.spend(ty.items.len())?;
        Ok(ty.clone())
    }

    /// Checks something with one item of `items` as the context item. Tells whether it counts the items.
    fn with_focus<T>(
        &mut self,
        items: &StaticType,
        is_in_predicate: bool,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, bool)> {
        self.cx.spend(items.items.len())?;
        let outer = std::mem::replace(&mut self.focus, Focus { item: items.one(), is_in_predicate, is_counted: false });
        let checked = check(self)?;
        Ok((checked, std::mem::replace(&mut self.focus, outer).is_counted))
    }

    fn uri(&self, prefix: &str) -> Result<EcoString> {
        self.cx.spend(self.namespaces.depth())?;
        let unknown = || self.report.error(StaticError::UnknownPrefix { prefix: prefix.to_owned() });
        let standard = || (prefix == "local" && self.cx.is_standard()).then_some(LOCAL_NAMESPACE);
        self.namespaces.uri(prefix).or_else(standard).map(EcoString::from).ok_or_else(unknown)
    }

    /// For the name of an element or a type.
    fn resolve(&self, name: &mut Name) -> Result<()> {
        name.uri = self.uri(&name.prefix)?;
        Ok(())
    }

    /// For the name of an attribute or a variable.
    fn resolve_without_default(&self, name: &mut Name) -> Result<()> {
        if name.prefix.is_empty() { Ok(()) } else { self.resolve(name) }
    }
}
