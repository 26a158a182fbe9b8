//! Scalar terms, with the conversions exactly as Microsoft's tables print them.

use super::text::{self, Level, Sql, atom, to_number, to_string};
use super::{Place, Translator, last, untranslatable};
use crate::limits::recurse;
use crate::sql::{Comparison, Operator};
use crate::sqlxml::error::Result;
use crate::sqlxml::mapping::{Field, NodeType};
use crate::sqlxml::xpath::{Binding, Connective, Term, Type};

/// The node that a binding stands for: its field, and the column's name in the query.
type Bound<'a> = (&'a Field, String);

impl Translator<'_> {
    /// A condition if the term is a boolean, and else a value.
    pub(super) fn term(&mut self, term: &Term, context: &[Place], bound: &[Bound]) -> Result<Sql> {
        let mut sql = |operand| recurse(|| self.term(operand, context, bound));
        Ok(match *term {
            Term::Boolean(truth) => Sql::truth(truth),
            Term::Number(number) => text::number(number),
            Term::String(ref value) => text::string(value),
            Term::Exists(ref path) => {
                let condition = self.nested(|this, block| {
                    let lineage = this.walk(path, context, block)?;
                    this.require_existence(last(&lineage)?, block)
                });
                condition?.unwrap_or_else(|| Sql::truth(true))
            }
            Term::Any(ref bindings, ref test) => self.any(bindings, test, context)?,
            Term::Node(binding, to) => node(bound[binding].0, &bound[binding].1, to),
            Term::Convert { from: Type::Number, to: Type::String, ref operand } => {
                to_string(&as_float(operand, sql(operand)?, bound).text)
            }
            Term::Convert { from, to, ref operand } => convert(sql(operand)?, from, to),
            Term::Not(ref operand) => not(sql(operand)?),
            Term::Logic(Connective::And, ref left, ref right) => Sql::infix(sql(left)?, "AND", Level::And, sql(right)?),
            Term::Logic(Connective::Or, ref left, ref right) => Sql::infix(sql(left)?, "OR", Level::Or, sql(right)?),
            Term::Compare(comparison, Type::Boolean, ref left, ref right) => match (&**left, &**right) {
                (other, &Term::Boolean(truth)) | (&Term::Boolean(truth), other) => {
                    if truth == (comparison == Comparison::Equal) { sql(other)? } else { not(sql(other)?) }
                }
                _ => {
                    let [left, right] =
                        [sql(left)?, sql(right)?].map(|side| convert(side, Type::Boolean, Type::Number));
                    Sql::infix(left, symbol(comparison), Level::Test, right)
                }
            },
            Term::Compare(comparison, _, ref left, ref right) => {
                Sql::infix(sql(left)?, symbol(comparison), Level::Test, sql(right)?)
            }
            Term::Negate(ref operand) => Sql::prefix("-", Level::Sign, as_float(operand, sql(operand)?, bound)),
            Term::Arithmetic(operator, ref left, ref right) => {
                let (symbol, level) = match operator {
                    Operator::Add => ("+", Level::Sum),
                    Operator::Subtract => ("-", Level::Sum),
                    Operator::Multiply => ("*", Level::Product),
                    Operator::Divide => ("/", Level::Product),
                    Operator::Modulo => return Err(untranslatable("mod")),
                };
                Sql::infix(as_float(left, sql(left)?, bound), symbol, level, as_float(right, sql(right)?, bound))
            }
            Term::Call(..) | Term::Aggregate(..) => return Err(untranslatable("a function")),
        })
    }

    /// The test behind its guards, in an EXISTS if a binding reaches other rows.
    fn any(&mut self, bindings: &[Binding], test: &Term, context: &[Place]) -> Result<Sql> {
        let mapping = self.mapping;
        let condition = self.nested(|this, block| {
            let mut bound = Vec::with_capacity(bindings.len());
            for binding in bindings {
                let lineage = this.walk(&binding.path, context, block)?;
                let place = last(&lineage)?;
                let field = mapping[place.declaration].field.as_ref().ok_or_else(|| untranslatable("a row's value"))?;
                let column = place.column(&field.column);
                block.require_value(&column);
                bound.push((field, column));
            }
            block.require(this.term(test, context, &bound)?.parenthesized_if(|_| true));
            Ok(())
        });
        Ok(condition?.unwrap_or_else(|| Sql::truth(true)))
    }
}

/// The conversion of the type tables.
fn typed(field: &Field, column: &str) -> Sql {
    let string = || to_string(column).text;
    match field.ty {
        NodeType::Untyped => atom([column]),
        NodeType::Boolean => atom(["CONVERT(bit, ", column, ")"]),
        NodeType::Number => to_number(column),
        NodeType::Money => atom(["CONVERT(money, ", column, ")"]),
        NodeType::Date => atom(["LEFT(", &string(), ", 10)"]),
        NodeType::Time => atom(["SUBSTRING(", &string(), ", 1 + CHARINDEX(N'T', ", &string(), "), 24)"]),
        NodeType::String | NodeType::Id | NodeType::IdList if field.prefix.is_empty() => to_string(column),
        NodeType::String | NodeType::Id | NodeType::IdList => {
            Sql::infix(text::string(&field.prefix), "+", Level::Sum, to_string(column))
        }
    }
}

/// A node's value as the result has it.
pub(super) fn output(field: &Field, column: String) -> String {
    if field.ty.shapes_output() { typed(field, &column).text } else { column }
}

/// A node as a number or a string: first by its schema type, then by the operator's need.
fn node(field: &Field, column: &str, to: Type) -> Sql {
    let value = typed(field, column);
    match (field.ty, to) {
        (NodeType::Boolean, _) => convert(convert(value, Type::Number, Type::Boolean), Type::Boolean, to),
        (NodeType::Number, _) => convert(value, Type::Number, to),
        (ty, _) if ty.is_string() => convert(value, Type::String, to),
        (_, Type::Number) => to_number(&value.text),
        _ => to_string(&value.text),
    }
}

/// The table of `string()`, `number()` and `boolean()`.
fn convert(value: Sql, from: Type, to: Type) -> Sql {
    match (from, to) {
        (Type::Number, Type::String) => to_string(&value.text),
        (Type::Boolean, Type::String) => atom(["CASE WHEN ", &value.text, " THEN N'true' ELSE N'false' END"]),
        (Type::String, Type::Number) => to_number(&value.text),
        (Type::Boolean, Type::Number) => atom(["CASE WHEN ", &value.text, " THEN 1 ELSE 0 END"]),
        (Type::String, Type::Boolean) => Sql::new(Level::Test, format!("LEN({}) > 0", value.text)),
        (Type::Number, Type::Boolean) => Sql::infix(value, "!=", Level::Test, atom(["0"])),
        _ => value,
    }
}

/// The number of a boolean is an `int`, which would divide and print as one.
fn as_float(term: &Term, number: Sql, bound: &[Bound]) -> Sql {
    match *term {
        Term::Convert { from: Type::Boolean, .. } => to_number(&number.text),
        Term::Node(binding, _) if bound[binding].0.ty == NodeType::Boolean => to_number(&number.text),
        _ => number,
    }
}

fn not(condition: Sql) -> Sql {
    Sql::prefix("NOT ", Level::Test, condition)
}

fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
