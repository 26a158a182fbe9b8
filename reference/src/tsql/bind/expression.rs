//! Scalar expressions.

use std::mem;

use super::query::Use;
use super::scope::{Column, Level};
use super::{Binder, resolve_type};
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::rules::Rule;
use crate::sql::{Comparison, Operator, SqlError, Type, Value, check_explicit, negation_type};
use crate::tsql::ast::{self, Connective, When, folded};
use crate::tsql::error::BindError;
use crate::tsql::functions::{self, Function, Parameter};
use crate::tsql::plan::{Aggregate, Case, Condition, Expr, Fold, Kind, Test};

impl<'a> Binder<'a, '_> {
    pub(super) fn expression(&mut self, expression: &'a ast::Expr<'a>) -> Result<Expr<'a>> {
        recurse(|| match &expression.0 {
            ast::Kind::Null => Ok(Expr::null()),
            ast::Kind::Constant(scalar) => Ok(Expr { kind: Kind::Constant(scalar.value.clone()), ty: scalar.ty }),
            ast::Kind::Text(text, ty) => Ok(Expr { kind: Kind::Text(text), ty: *ty }),
            ast::Kind::Variable(slot) => Ok(Expr::slot(*slot, self.variables.types[*slot])),
            ast::Kind::Column(path) => {
                let column = self.column(path)?.column;
                self.value_of(&column)
            }
            ast::Kind::Negate(operand) => {
                let operand = self.expression(operand)?;
                Ok(Expr { ty: negation_type(operand.ty)?, kind: Kind::Negate(Box::new(operand)) })
            }
            ast::Kind::Arithmetic(first, rest) => self.arithmetic(first, rest),
            ast::Kind::Convert(conversion) => self.conversion(conversion),
            ast::Kind::Case(case) => self.case(case),
            ast::Kind::Function(call) => self.function(call),
            ast::Kind::CountRows(ty) => {
                self.aggregate(Fold::Count, Expr { kind: Kind::Text(""), ty: Type::NVARCHAR_MAX }, *ty)
            }
            ast::Kind::Methods(receiver, calls) => self.methods(receiver, calls),
            ast::Kind::Subquery(query) => {
                let query = self.query(query, Use::Scalar)?;
                Ok(Expr { ty: query.columns[0].ty, kind: Kind::Subquery(Box::new(query)) })
            }
        })
    }

    pub(super) fn value_of(&self, column: &Column) -> Result<Expr<'a>> {
        if column.node.is_some() {
            self.cx.note(Rule::NODES_ONLY_FOR_METHODS);
            return Err(BindError::NodeUsedDirectly { column: column.name.to_string() }.into());
        }
        Ok(Expr::slot(column.slot, column.ty))
    }

    fn arithmetic(&mut self, first: &'a ast::Expr<'a>, rest: &'a [(Operator, ast::Expr<'a>)]) -> Result<Expr<'a>> {
        let mut first = self.expression(first)?;
        let (mut ty, mut steps) = (first.ty, Vec::with_capacity(rest.len()));
        for (operator, operand) in rest {
            let mut operand = self.expression(operand)?;
            if steps.is_empty() {
                ty = narrow_literal(&mut first, operand.ty);
            }
            ty = operator.result_type(ty, narrow_literal(&mut operand, ty), self.cx)?;
            steps.push((*operator, operand, ty));
        }
        Ok(Expr { kind: Kind::Arithmetic(Box::new(first), steps), ty })
    }

    fn conversion(&mut self, conversion: &'a ast::Conversion<'a>) -> Result<Expr<'a>> {
        let ty = resolve_type(&conversion.to, self.database)?;
        if let ast::Kind::Column(path) = &conversion.operand.0
            && self.column(path)?.column.node.is_some()
        {
            self.cx.note(Rule::NODES_ONLY_FOR_METHODS);
            return Err(BindError::NodeConverted { ty: ty.label() }.into());
        }
        let operand = Box::new(self.expression(&conversion.operand)?);
        check_explicit(operand.ty, ty)?;
        let style = match conversion.style.as_ref().map(|style| self.expression(style)).transpose()? {
            Some(style) if style.ty.is_integer() || style.ty == Type::Null => {
                Some(Box::new(style.converted(Type::Int)))
            }
            Some(style) => {
                return Err(BindError::ArgumentType { ty: style.ty.label(), position: 3, function: "convert" }.into());
            }
            None => None,
        };
        Ok(Expr { kind: Kind::Convert { operand, style, is_try: conversion.is_try }, ty })
    }

    fn case(&mut self, case: &'a ast::Case<'a>) -> Result<Expr<'a>> {
        let input = case.input.as_ref().map(|input| self.expression(input)).transpose()?;
        let (slot, input_type) = (self.new_slots(1), input.as_ref().map_or(Type::Null, |input| input.ty));
        let mut arms = Vec::with_capacity(case.arms.len());
        for (when, result) in &case.arms {
            let condition = match when {
                When::Holds(condition) => self.condition(condition)?,
                When::InputEquals(value) => {
                    let tests = vec![self.compared(input_type, Comparison::Equal, value)?];
                    Condition(Test::Compare(Expr::slot(slot, input_type), Connective::And, tests))
                }
            };
            arms.push((condition, self.expression(result)?));
        }
        let mut otherwise = self.expression(&case.otherwise)?;
        let results = arms.iter_mut().map(|(_, result)| result).chain([&mut otherwise]);
        match self.unify(results.collect(), "CASE")? {
            Type::Null => Err(BindError::CaseOfNulls.into()),
            ty => Ok(Expr {
                kind: Kind::Case(Box::new(Case { input: input.map(|input| (slot, input)), arms, otherwise })),
                ty,
            }),
        }
    }

    /// Converts alternatives to the one type that holds them all.
    pub(super) fn unify(&self, mut values: Vec<&mut Expr<'a>>, operation: &'static str) -> Result<Type> {
        let rough = values.iter().fold(Type::Null, |ty, value| ty.common(value.ty));
        let ty = values.iter_mut().fold(Type::Null, |ty, value| ty.common(narrow_literal(value, rough)));
        for value in values {
            if value.ty.is_xml() && value.ty != ty {
                return Err(BindError::DifferentTypings { operation }.into());
            }
            *value = self.coerce(mem::replace(value, Expr::null()), ty)?;
        }
        Ok(ty)
    }

    fn function(&mut self, call: &'a ast::Call<'a>) -> Result<Expr<'a>> {
        let arguments = &call.arguments;
        match folded(&call.name).as_str() {
            "count" => self.fold("count", Fold::Count, arguments),
            "count_big" => self.fold("count_big", Fold::Count, arguments),
            "sum" => self.fold("sum", Fold::Sum, arguments),
            "min" => self.fold("min", Fold::Min, arguments),
            "max" => self.fold("max", Fold::Max, arguments),
            "isnull" => self.is_null(arguments),
            "coalesce" => {
                check_count("coalesce", 2, usize::MAX, arguments.len())?;
                let mut values = self.expressions(arguments)?;
                match self.unify(values.iter_mut().collect(), "CASE")? {
                    Type::Null => Err(BindError::CoalesceOfNulls.into()),
                    ty => Ok(Expr { kind: Kind::Coalesce(values), ty }),
                }
            }
            name => {
                let function =
                    functions::find(name).ok_or_else(|| Fault::unsupported(format!("the value of {}", call.name)))?;
                self.call(function, arguments)
            }
        }
    }

    fn expressions(&mut self, expressions: &'a [ast::Expr<'a>]) -> Result<Vec<Expr<'a>>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// Converts the arguments to what the function takes. All its text is of one family.
    pub(super) fn call(&mut self, function: &'static Function, arguments: &'a [ast::Expr<'a>]) -> Result<Expr<'a>> {
        check_count(function.name, function.least, function.most, arguments.len())?;
        let arguments = self.expressions(arguments)?;
        let is_national = function
            .parameters()
            .zip(&arguments)
            .any(|(parameter, argument)| parameter.is_text() && argument.ty.is_national());
        let convert = |(position, (parameter, argument)): (usize, (Parameter, Expr<'a>))| {
            let refusal = || BindError::ArgumentType { ty: argument.ty.label(), position, function: function.name };
            let ty = parameter.type_for(argument.ty, is_national).ok_or_else(refusal)?;
            self.coerce(argument, ty)
        };
        let arguments = (1..).zip(function.parameters().zip(arguments)).map(convert).collect::<Result<Vec<_>>>()?;
        Ok(Expr { ty: (function.result)(&arguments, self.cx)?, kind: Kind::Function(function, arguments) })
    }

    fn is_null(&mut self, arguments: &'a [ast::Expr<'a>]) -> Result<Expr<'a>> {
        check_count("isnull", 2, 2, arguments.len())?;
        let values = self.expressions(arguments)?;
        let ty = values.iter().map(|value| value.ty).find(|&ty| ty != Type::Null).unwrap_or(Type::Int);
        Ok(Expr {
            kind: Kind::Coalesce(values.into_iter().map(|value| self.coerce(value, ty)).collect::<Result<_>>()?),
            ty,
        })
    }

    fn fold(&mut self, name: &'static str, fold: Fold, arguments: &'a [ast::Expr<'a>]) -> Result<Expr<'a>> {
        check_count(name, 1, 1, arguments.len())?;
        let queries_bound = self.queries_bound;
        self.level_for_aggregate()?.is_in_aggregate = true;
        let argument = self.expression(&arguments[0])?;
        self.level().is_in_aggregate = false;
        if self.queries_bound > queries_bound {
            return Err(BindError::NestedAggregate.into());
        }
        let ty = match (fold, argument.ty) {
            (_, Type::Null) => None,
            (_, ty) if ty.is_legacy() => None,
            (Fold::Count, _) => {
                return self.aggregate(fold, argument, if name == "count" { Type::Int } else { Type::BigInt });
            }
            (_, Type::Bit | Type::Xml(_)) => None,
            (Fold::Sum, Type::Decimal { scale, .. }) => Some(Type::Decimal { precision: Type::MAX_PRECISION, scale }),
            (Fold::Sum, Type::SmallMoney) => Some(Type::Money),
            (Fold::Sum, Type::Real) => Some(Type::Float),
            (Fold::Sum, ty) => ty.is_number().then(|| ty.common(Type::Int)),
            (_, ty) => Some(ty),
        };
        let ty = ty.ok_or_else(|| SqlError::InvalidOperand { operand: argument.ty.label(), operator: name })?;
        self.aggregate(fold, argument.converted(ty), ty)
    }

    fn aggregate(&mut self, fold: Fold, argument: Expr<'a>, ty: Type) -> Result<Expr<'a>> {
        let slot = self.new_slots(1);
        let aggregates = self.level_for_aggregate()?.aggregates.as_mut().ok_or(BindError::MisplacedAggregate)?;
        aggregates.push(Aggregate { fold, argument, slot });
        Ok(Expr::slot(slot, ty))
    }

    fn level_for_aggregate(&mut self) -> Result<&mut Level<'a>> {
        match self.levels.last_mut() {
            None => Err(Fault::unsupported("an aggregate outside SELECT")),
            Some(level) if level.is_in_aggregate => Err(BindError::NestedAggregate.into()),
            Some(level) => Ok(level),
        }
    }
}

pub(super) fn check_count(function: &'static str, least: usize, most: usize, count: usize) -> Result<()> {
    match count {
        _ if (least..=most).contains(&count) => Ok(()),
        _ if least == most => Err(BindError::ArgumentCount { function, count: least }.into()),
        _ => Err(BindError::ArgumentRange { function, least, most }.into()),
    }
}

/// Beside a decimal, an integer literal counts as a decimal of just its own digits.
fn narrow_literal(value: &mut Expr, other: Type) -> Type {
    if let (Kind::Constant(Value::Exact(exact)), Type::Int, Type::Decimal { .. }) = (&value.kind, value.ty, other) {
        value.ty = Type::Decimal { precision: exact.units.checked_ilog10().unwrap_or(0) as u8 + 1, scale: 0 };
    }
    value.ty
}
