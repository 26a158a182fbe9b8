//! Search conditions.

use super::Binder;
use super::query::Use;
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::sql::{Comparison, Type};
use crate::tsql::ast::{self, Kind};
use crate::tsql::plan::{Condition, Expr, Test};
use crate::tsql::{functions, syntax};

impl<'a> Binder<'a, '_> {
    pub(super) fn condition(&mut self, condition: &'a ast::Condition<'a>) -> Result<Condition<'a>> {
        recurse(|| self.test(&condition.0)).map(Condition)
    }

    fn test(&mut self, test: &'a ast::Test<'a>) -> Result<Test<'a>> {
        Ok(match test {
            ast::Test::Not(operand) => Test::Not(Box::new(self.condition(operand)?)),
            ast::Test::Connected(connective, operands) => Test::Connected(
                *connective,
                operands.iter().map(|operand| self.condition(operand)).collect::<Result<_>>()?,
            ),
            ast::Test::Compare(left, connective, tests) => {
                let left = self.expression(left)?;
                let tests = tests.iter().map(|(comparison, right)| self.compared(left.ty, *comparison, right));
                let tests = tests.collect::<Result<_>>()?;
                Test::Compare(left, *connective, tests)
            }
            ast::Test::In(left, query) => {
                let (left, query) = (self.expression(left)?, self.query(query, Use::Scalar)?);
                Comparison::Equal.check(left.ty, query.columns[0].ty, self.cx)?;
                Test::In(left, Box::new(query))
            }
            ast::Test::Like(operands) => Test::IsSet(self.call(&functions::LIKE, operands)?),
            ast::Test::IsNull(operand) => self.null_test(operand)?,
            ast::Test::Exists(query) => Test::Exists(Box::new(self.query(query, Use::Exists)?)),
        })
    }

    pub(super) fn compared(
        &mut self,
        left: Type,
        comparison: Comparison,
        right: &'a ast::Expr<'a>,
    ) -> Result<(Comparison, Expr<'a>)> {
        let right = self.expression(right)?;
        comparison.check(left, right.ty, self.cx)?;
        Ok((comparison, right))
    }

    fn null_test(&mut self, operand: &'a ast::Expr<'a>) -> Result<Test<'a>> {
        match &operand.0 {
            // Here alone a column of `nodes()` may stand by itself.
            Kind::Column(path) => {
                self.column(path).map(|found| Test::IsNull(Expr::slot(found.column.slot, found.column.ty)))
            }
            Kind::Function(call) if call.name.eq_ignore_ascii_case("object_id") => table_test(&call.arguments),
            _ => self.expression(operand).map(Test::IsNull),
        }
    }
}

/// Objects have no numbers here, but scripts mostly ask only whether a table exists.
fn table_test<'a>(arguments: &'a [ast::Expr<'a>]) -> Result<Test<'a>> {
    let text = |argument: &'a ast::Expr| if let Kind::Text(text, _) = &argument.0 { Some(text.as_ref()) } else { None };
    let name = match arguments {
        [name] => text(name),
        [name, kind] if text(kind).is_some_and(|kind| kind.eq_ignore_ascii_case("u")) => text(name),
        _ => None,
    };
    name.and_then(syntax::parse_path)
        .map(Test::TableIsAbsent)
        .ok_or_else(|| Fault::unsupported("OBJECT_ID of anything but a table's name"))
}
