//! Calls: of built-in functions, of types, and of `sql:variable` and `sql:column`.

use super::Checker;
use super::operand::{as_numbers, choice};
use super::types::{Content, NodeType, Occurrence, StaticType};
use crate::atomic::Type;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::xml::{Kind, Name};
use crate::xquery::Parameter;
use crate::xquery::ast::{Expr, Spelled};
use crate::xquery::error::{StaticError, standard_error};
use crate::xquery::functions::{self, Accepts, Arity, Function, Returns, is_standard_call, takes_collation};
use crate::xquery::namespaces::{FINAL_FN_NAMESPACE, FN_NAMESPACE, SQL_NAMESPACE};

const CODE_POINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

impl Checker<'_> {
    /// What a call stands for, and its type.
    pub(super) fn call(&mut self, name: &mut Name, arguments: Vec<Expr>) -> Result<(Expr, StaticType)> {
        self.cx.spend(self.namespaces.depth())?;
        let uri = if name.prefix.is_empty() {
            Some(self.namespaces.default_for_functions())
        } else {
            self.namespaces.uri(&name.prefix)
        };
        match uri {
            Some(uri @ (FN_NAMESPACE | FINAL_FN_NAMESPACE)) => match functions::named(&name.local) {
                Some(function) => self.apply(function, arguments),
                None => {
                    self.cx.note(Rule::FUNCTION_LIST);
                    let error = StaticError::UnknownFunction { uri: uri.to_owned(), local: name.local.to_string() };
                    Err(self.lacking(&name.local, arguments.len(), error))
                }
            },
            Some(SQL_NAMESPACE) if matches!(name.local.as_str(), "variable" | "column") => {
                self.parameter(&name.local, &arguments)
            }
            Some(uri) => {
                name.uri = uri.into();
                self.construct_value(name, arguments)
            }
            None => Err(self.report.error(StaticError::UnknownPrefix { prefix: name.prefix.to_string() })),
        }
    }

    fn lacking(&self, function: &str, arguments: usize, error: StaticError) -> Fault {
        if is_standard_call(function, arguments) {
            self.report.outside_subset(&format!("{function}()"), error)
        } else {
            self.report.error(error)
        }
    }

    /// A call of a type's constructor function.
    fn construct_value(&mut self, name: &Name, arguments: Vec<Expr>) -> Result<(Expr, StaticType)> {
        let Some(ty) = self.atomic_type(name)?.filter(|ty| self.has_constructor(*ty)) else {
            return Err(self
                .report
                .error(StaticError::UnknownFunction { uri: name.uri.to_string(), local: name.local.to_string() }));
        };
        let function = || Spelled(name).to_string();
        match <[Expr; 1]>::try_from(arguments) {
            Ok([operand]) => self.cast_by_constructor(operand, name, ty),
            Err(none) if none.is_empty() => {
                Err(self.report.error(StaticError::TooFewArguments { function: function() }))
            }
            Err(_) => Err(self.report.error(StaticError::TooManyArguments { function: function() })),
        }
    }

    fn parameter(&mut self, function: &str, arguments: &[Expr]) -> Result<(Expr, StaticType)> {
        let name = match arguments {
            [] => Err(StaticError::TooFewArguments { function: function.to_owned() }),
            [Expr::Literal(name)] => name.as_str().ok_or(StaticError::StringLiteralExpected),
            [_] => Err(StaticError::StringLiteralExpected),
            _ => Err(StaticError::TooManyArguments { function: function.to_owned() }),
        };
        let name = name.map_err(|error| self.report.error(error))?;
        match if function == "variable" { self.host.variable(name)? } else { self.host.column(name)? } {
            Parameter::Atomic { slot, ty } => {
                Ok((Expr::Parameter { slot, ty }, StaticType::atomic(ty, Occurrence::OPTIONAL)))
            }
            Parameter::Xml => Err(self.report.error(StaticError::XmlParameter)),
            Parameter::Refused(name) => Err(self.report.error(StaticError::ParameterType { name })),
        }
    }

    fn apply(&mut self, function: &'static Function, mut arguments: Vec<Expr>) -> Result<(Expr, StaticType)> {
        let (fewest, most) = function.argument_counts();
        if arguments.len().checked_sub(1) == Some(most) && takes_collation(function.name) && self.cx.is_standard() {
            drop_collation(&mut arguments)?;
        }
        if arguments.len() < fewest {
            return Err(self.report.error(StaticError::TooFewArguments { function: function.to_string() }));
        } else if arguments.len() > most {
            return Err(self.lacking(
                function.name,
                arguments.len(),
                StaticError::TooManyArguments { function: function.to_string() },
            ));
        }
        let takes_context = arguments.is_empty() && function.arity == Arity::ContextIfMissing;
        let counts = matches!(function.returns, Returns::Count);
        if (takes_context || counts) && !self.focus.is_in_predicate && self.cx.applies(Rule::FOCUS_IN_PREDICATE) {
            return Err(self.report.error(StaticError::OutsidePredicate { function: function.to_string() }));
        }
        self.focus.is_counted |= counts;
        if takes_context {
            arguments.push(if function.parameters == [Accepts::Text] {
                string_of_context()
            } else {
                Expr::ContextItem
            });
        }
        let mut first = None;
        let parameters = function.parameters.iter().chain(function.parameters.last().into_iter().cycle());
        for (argument, &accepts) in arguments.iter_mut().zip(parameters) {
            first.get_or_insert(self.argument(argument, accepts, function)?);
        }
        let ty = self.result(function, first.unwrap_or_else(StaticType::empty))?;
        let result = ty.atomics().next().unwrap_or(Type::AnyAtomic);
        Ok((Expr::Apply { function, arguments, result }, ty))
    }

    fn argument(&mut self, argument: &mut Expr, accepts: Accepts, function: &Function) -> Result<StaticType> {
        use Accepts::*;

        if accepts == Condition {
            return self.condition(argument).map(|()| StaticType::boolean());
        }
        let mut ty = self.check(argument)?;
        if matches!(accepts, Items | Item | Node | NodeValue) {
            self.refuse_constructed(&ty, function)?;
        }
        if accepts == NodeValue && ty.has_atomics() && self.cx.applies(Rule::NUMBER_OF_NODE) {
            return Err(self.report.error(StaticError::NodeRequired { operation: function.to_string() }));
        }
        if !matches!(accepts, Items | Item | Node) {
            ty = self.atomize(ty)?;
        }
        if !matches!(accepts, Items | Values | Numbers | Ordered | IdRefs) {
            self.require_single(&ty, function)?;
        }
        let is_text = |ty: Type| matches!(ty.primitive(), Type::String | Type::Untyped);
        match accepts {
            Items | NodeValue | Condition | Values => {}
            Item => self.require_printable(&ty)?,
            Node => self.require_nodes(&ty, function)?,
            Text => self.require_implicit(&ty, Type::String, Rule::OPERAND_TYPES, is_text)?,
            TextOnly => self.require_implicit(&ty, Type::String, Rule::CONCAT_STRINGS, is_text)?,
            Position => {
                self.require_implicit(&ty, Type::Decimal, Rule::OPERAND_TYPES, |ty| {
                    ty.is_numeric() || ty == Type::Untyped
                })?;
                self.require_implicit(&ty, Type::Decimal, Rule::SUBSTRING_DECIMALS, |ty| {
                    !matches!(ty, Type::Float | Type::Double)
                })?;
            }
            Number | Numbers => self.require_numbers(&ty, function)?,
            Ordered => self.require_ordered(&ty, function)?,
            QName => self.require_implicit(&ty, Type::QName, Rule::OPERAND_TYPES, |ty| ty == Type::QName)?,
            IdRefs if !ty.atomics().all(|ty| ty == Type::IdRef) && self.cx.applies(Rule::OPERAND_TYPES) => {
                return Err(self.report.error(StaticError::IdArgument));
            }
            IdRefs => {}
        }
        Ok(ty)
    }

    fn result(&self, function: &Function, argument: StaticType) -> Result<StaticType> {
        let numbers = || as_numbers(&argument, Type::Double);
        let untyped_as = |other| argument.atomics().map(move |ty| if ty == Type::Untyped { other } else { ty });
        let at_most_one = argument.occurrence.at_most_one();
        let ty = match function.returns {
            Returns::One(ty) => StaticType::atomic(ty, Occurrence::ONE),
            Returns::Optional(ty) => StaticType::atomic(ty, Occurrence::OPTIONAL),
            Returns::Count => StaticType::atomic(Type::Integer, Occurrence::ONE),
            Returns::Uri => {
                let ty = if self.cx.is_on(Rule::NAMESPACE_URI_STRING) { Type::String } else { Type::AnyUri };
                StaticType::atomic(ty, Occurrence::ONE)
            }
            Returns::Elements => {
                let content = if self.report.site.input.schema.is_some() { Content::Unknown } else { Content::Untyped };
                StaticType::node(NodeType::any(Kind::Element, content)).times(Occurrence::ANY)
            }
            Returns::Values => return Ok(argument),
            Returns::Distinct => {
                let untyped = if self.cx.is_on(Rule::DISTINCT_UNTYPED) { Type::String } else { Type::Untyped };
                choice(untyped_as(untyped), argument.occurrence)
            }
            Returns::Rounded => choice(numbers(), at_most_one),
            Returns::Sum if argument.is_empty() => StaticType::atomic(Type::Integer, Occurrence::ONE),
            Returns::Sum => choice(numbers(), Occurrence::ONE),
            Returns::Average => choice(numbers().map(Type::primitive), at_most_one),
            Returns::Extreme => choice(untyped_as(Type::Double), at_most_one),
        };
        self.refuse_empty(&ty, function)?;
        Ok(ty)
    }
}

/// Takes a literal collation off the end of the arguments. A processor need know only the default one.
fn drop_collation(arguments: &mut Vec<Expr>) -> Result<()> {
    match arguments.pop_if(|last| matches!(last, Expr::Literal(_))) {
        Some(Expr::Literal(uri)) if uri.as_str() != Some(CODE_POINT_COLLATION) => {
            Err(standard_error("FOCH0002: unknown collation"))
        }
        _ => Ok(()),
    }
}

/// `string(.)`
fn string_of_context() -> Expr {
    match functions::named("string") {
        Some(function) => Expr::Apply { function, arguments: vec![Expr::ContextItem], result: Type::String },
        None => Expr::ContextItem,
    }
}
