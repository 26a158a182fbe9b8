//! Evaluation of plans: expressions and conditions here, then methods and queries.

mod method;
mod query;
mod sort;

use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

pub(super) use method::atomic_type;

use super::ast::Connective;
use super::database::Database;
use super::error::RunError;
use super::memory::Memory;
use super::plan::{Case, Condition, Expr, Kind, Query, Slot, Test};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::rules::Rule;
use crate::schema;
use crate::sql::{self, Comparison, Instance, Operator, Scalar, Type, Value};
use crate::xml::NodeId;

/// True, false, or SQL's UNKNOWN.
type Truth = Option<bool>;

pub(super) struct Executor<'e> {
    pub(super) cx: &'e Context,
    pub(super) database: &'e Database,
    pub(super) memory: &'e Memory,
    pub(super) slots: &'e mut [Value],
}

impl Executor<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        self.cx.spend(1)?;
        recurse(|| match &expr.kind {
            Kind::Constant(value) => Ok(value.clone()),
            Kind::Text(text) => Ok(self.cx.spend_on_bytes(text.len()).map(|()| Value::text(*text))?),
            Kind::Slot(slot) => Ok(self.slots[*slot].clone()),
            Kind::Negate(operand) => sql::negate(self.value(operand)?, expr.ty),
            Kind::Arithmetic(first, steps) => self.arithmetic(first, steps),
            Kind::Convert { operand, style, is_try } => self.conversion(operand, expr.ty, style.as_deref(), *is_try),
            Kind::Case(case) => self.case(case),
            Kind::Coalesce(values) => values
                .iter()
                .map(|value| self.value(value))
                .find(|value| !matches!(value, Ok(Value::Null)))
                .unwrap_or(Ok(Value::Null)),
            Kind::Function(function, arguments) => function.call(&self.scalars(arguments)?, expr.ty, self.cx),
            Kind::Methods(receiver, methods) => {
                methods.iter().try_fold(self.value(receiver)?, |value, method| self.call(method, &value))
            }
            Kind::Subquery(query) => self.single_value(query),
        })
    }

    pub(super) fn assign(&mut self, variable: Slot, value: &Expr) -> Result<()> {
        let value = self.value(value)?;
        self.memory.exchange(&self.slots[variable], &value)?;
        self.slots[variable] = value;
        Ok(())
    }

    fn scalar(&mut self, expr: &Expr) -> Result<Scalar> {
        Ok(self.value(expr)?.of(expr.ty))
    }

    fn scalars(&mut self, exprs: &[Expr]) -> Result<Vec<Scalar>> {
        exprs.iter().map(|expr| self.scalar(expr)).collect()
    }

    fn arithmetic(&mut self, first: &Expr, steps: &[(Operator, Expr, Type)]) -> Result<Value> {
        let mut result = self.scalar(first)?;
        // A chain of concatenations copies its first operand once, and then appends in place.
        self.cx.spend_on_bytes(result.value.bytes())?;
        for (operator, operand, ty) in steps {
            result = operator.apply(result, self.scalar(operand)?, *ty, self.cx)?.of(*ty);
        }
        Ok(result.value)
    }

    fn conversion(&mut self, operand: &Expr, to: Type, style: Option<&Expr>, is_try: bool) -> Result<Value> {
        let style = match style.map(|style| self.value(style)).transpose()? {
            Some(Value::Null) => {
                self.cx.note(Rule::NULL_STYLE);
                return Ok(Value::Null);
            }
            style => style.and_then(|style| style.as_integer()?.try_into().ok()),
        };
        let converted = match operand.kind {
            // A document is parsed where it stands in the script, however large it is.
            Kind::Text(text) if to.is_xml() => sql::xml_from_text(text, operand.ty, style, self.cx),
            _ => self.scalar(operand)?.convert(to, style, self.cx),
        };
        match converted {
            Err(Fault::Error(_)) if is_try => {
                self.cx.note(Rule::TRY_GIVES_NULL);
                Ok(Value::Null)
            }
            converted => self.retype(converted?, operand.ty, to),
        }
    }

    /// An implicit conversion.
    pub(super) fn convert(&self, scalar: Scalar, to: Type) -> Result<Value> {
        let from = scalar.ty;
        self.retype(scalar.convert(to, None, self.cx)?, from, to)
    }

    /// Validates `xml` that has become typed, and strips the types from `xml` that no longer is.
    fn retype(&self, value: Value, from: Type, to: Type) -> Result<Value> {
        match (&value, to) {
            _ if from == to => Ok(value),
            (Value::Xml(instance, _), Type::Xml(Some(typing))) => {
                let (collection, form) = self.database.collection(typing)?;
                self.cx.spend_on_bytes(value.bytes())?;
                let (document, annotations) = schema::validate(collection, form, &instance.document, self.cx)?;
                Ok(Value::Xml(Rc::new(Instance { document, annotations: Some(annotations) }), NodeId::ROOT))
            }
            (Value::Xml(instance, _), _) if instance.annotations.is_some() => {
                self.cx.spend_on_bytes(value.bytes())?;
                Ok(Value::untyped_xml(instance.document.clone()))
            }
            _ => Ok(value),
        }
    }

    fn case(&mut self, case: &Case) -> Result<Value> {
        if let Some((slot, input)) = &case.input {
            self.slots[*slot] = self.value(input)?;
        }
        for (condition, result) in &case.arms {
            if self.holds(condition)? {
                return self.value(result);
            }
        }
        self.value(&case.otherwise)
    }

    fn single_value(&mut self, query: &Query) -> Result<Value> {
        let mut found = None;
        let _ = self.query(query, &mut |_, row| match found.replace(row[0].clone()) {
            Some(_) => Err(RunError::SubqueryRows.into()),
            None => Ok(Continue(())),
        })?;
        Ok(found.unwrap_or_default())
    }

    pub(super) fn holds(&mut self, condition: &Condition) -> Result<bool> {
        Ok(self.truth(condition)? == Some(true))
    }

    fn truth(&mut self, condition: &Condition) -> Result<Truth> {
        self.cx.spend(1)?;
        recurse(|| match &condition.0 {
            Test::Not(operand) => Ok(self.truth(operand)?.map(|truth| !truth)),
            Test::Connected(connective, operands) => {
                connect(*connective, operands.iter().map(|operand| self.truth(operand)))
            }
            Test::Compare(left, connective, tests) => {
                let left = self.scalar(left)?;
                connect(
                    *connective,
                    tests
                        .iter()
                        .map(|(comparison, right)| comparison.holds(left.clone(), self.scalar(right)?, self.cx)),
                )
            }
            Test::In(left, query) => self.is_among(left, query),
            Test::IsSet(bit) => Ok(self.value(bit)?.as_integer().map(|bit| bit != 0)),
            Test::IsNull(operand) => Ok(Some(self.value(operand)?.is_null())),
            Test::Exists(query) => self.has_rows(query).map(Some),
            Test::TableIsAbsent(path) => {
                // A temporary table is found only in tempdb.
                let is_in_sight = !path.last().starts_with('#') || path.0[0].eq_ignore_ascii_case("tempdb");
                Ok(Some(!is_in_sight || self.database.find(path).is_none()))
            }
        })
    }

    fn is_among(&mut self, left: &Expr, query: &Query) -> Result<Truth> {
        let (left, mut truth) = (self.scalar(left)?, Some(false));
        let flow = self.query(query, &mut |this, row| {
            let is_equal = Comparison::Equal.holds(left.clone(), row[0].clone().of(query.columns[0].ty), this.cx)?;
            truth = is_equal.and(truth);
            Ok(if is_equal == Some(true) { Break(()) } else { Continue(()) })
        })?;
        Ok(if flow.is_break() { Some(true) } else { truth })
    }
}

/// AND or OR in three-valued logic, from left to right and no further than needed.
fn connect(connective: Connective, operands: impl Iterator<Item = Result<Truth>>) -> Result<Truth> {
    let decisive = connective == Connective::Or;
    let mut truth = Some(!decisive);
    for operand in operands {
        match operand? {
            Some(operand) if operand == decisive => return Ok(Some(decisive)),
            operand => truth = operand.and(truth),
        }
    }
    Ok(truth)
}
